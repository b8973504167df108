// A token's balances come from its storage if any entry of it has or had the usual layout, and otherwise from its events.
// That choice is a correlated subquery over a union, which Prisma cannot express.
import { tokenBalance } from '../../soroban/tokens.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import * as xdr from '../../stellar/xdr.ts';
import { transfers } from '../../subjects/transfers.ts';
import type { PageArguments } from '../paging.ts';
import { scan } from '../scan.ts';
import { batched, type Session } from '../session.ts';
import { balanceIn, findAccount } from '../state/accounts.ts';
import { isAuthorized } from '../state/balances.ts';
import { mapPage, type StatePage, statePage } from '../state/list.ts';
import { asOfHead, type Dated, readStateBySql } from '../state/read.ts';
import { sqlList } from '../state/sql-list.ts';
import type { Catalog } from './catalog.ts';
import { addressOfKind, checkedList } from './checked-list.ts';
import { DATA_COLUMNS, type DataRow, type Lifetime } from './entries.ts';
import type { TokenAnswers } from './token-answers.ts';
import { findToken, type Token } from './tokens.ts';

export type BalanceSource = 'STORAGE' | 'ACCOUNT' | 'EVENTS' | 'RPC';

export interface TokenBalance extends Dated {
  token: Address;
  holder: Address;
  units: bigint;
  source: BalanceSource;
  authorized: boolean | null;
  lifetime: Lifetime | null;
}

type Row = { token: Address; holder: Address; units: string } & (DataRow | { entry: null });

const STORED = `SELECT contract AS token, holder, units, ${DATA_COLUMNS} FROM contract_data d WHERE holder IS NOT NULL`;

/** The token is given again so that, where it is one value, its storage is looked at once. */
function summed(token: string): string {
  return `
    SELECT token, holder, units, NULL::int AS "lastModified", NULL::boolean AS archived, NULL::boolean AS temporary,
      NULL::bytea AS entry, NULL::bigint AS "liveUntil"
    FROM token_sums s
    WHERE (SELECT true FROM contract_data d WHERE d.contract = ${token} AND d.holder IS NOT NULL ORDER BY d.units LIMIT 1) IS NULL
      AND NOT EXISTS (SELECT FROM token_findings f WHERE f.token = ${token} AND kind = 'REMOVES_BALANCES')`;
}

const BALANCES = {
  name: 'token-balances',
  text: `
    SELECT found.* FROM unnest($1::text[], $2::text[]) AS wanted(t, h), LATERAL (
      ${STORED} AND contract = t AND holder = h UNION ALL ${summed('t')} AND token = t AND holder = h LIMIT 1
    ) found`,
};

function balanceOf(row: Row & Dated): TokenBalance {
  const { token, holder, asOf } = row;
  const balance = { token, holder, asOf, units: BigInt(row.units) };
  if (row.entry === null) return { ...balance, source: 'EVENTS', authorized: null, lifetime: null };
  const { key, val } = xdr.decode(xdr.ContractDataEntry, row.entry);
  return {
    ...balance,
    source: 'STORAGE',
    authorized: tokenBalance(key.value, val.value)!.authorized,
    lifetime: row,
  };
}

const loadBalance = batched<[token: Address, holder: Address], TokenBalance | null>(
  async (session, pairs) => {
    const { rows } = await readStateBySql<Row>(session, 'all', BALANCES, [
      pairs.map(([token]) => token),
      pairs.map(([, holder]) => holder),
    ]);
    const found = new Map(rows.map((row) => [row.token + row.holder, balanceOf(row)]));
    return pairs.map(([token, holder]) => found.get(token + holder) ?? null);
  },
);

/** Where storage has no entry, the token's own answer is better than a sum of events, or than nothing. */
async function keptBalance(
  session: Session,
  answers: TokenAnswers,
  token: Address,
  holder: Address,
): Promise<TokenBalance | null> {
  const found = await loadBalance(session, [token, holder]);
  const units = found?.source === 'STORAGE' ? null : await answers.balance(token, holder);
  if (units === null || (units === 0n && !found)) return found;
  return {
    token,
    holder,
    units,
    source: 'RPC',
    authorized: null,
    lifetime: null,
    asOf: asOfHead(session.reader.head),
  };
}

export async function isComplete(
  session: Session,
  answers: TokenAnswers,
  balance: TokenBalance,
): Promise<boolean> {
  if (balance.source === 'ACCOUNT' || balance.source === 'RPC') return true;
  const token = await findToken(session, answers.catalog, balance.token);
  // Only an asset's contract is listed without being known as a token.
  if (!token || token.asset !== null) return true;
  const holds = balance.source === 'STORAGE' ? token.storageHolds : token.sumsHold;
  return holds && balance.units >= 0n && !(await answers.contradicts(balance));
}

export async function findBalance(
  session: Session,
  answers: TokenAnswers,
  { contract, asset }: Token,
  address: Address,
): Promise<TokenBalance | null> {
  const holder = unmuxed(address);
  if (asset === null || holder[0] !== 'G') return keptBalance(session, answers, contract, holder);
  const held = balanceIn(await findAccount(session, holder), asset);
  if (!held) return null;
  return {
    token: contract,
    holder,
    units: held.balance,
    source: 'ACCOUNT',
    authorized: isAuthorized(held),
    lifetime: null,
    asOf: held.asOf,
  };
}

/** By balance. */
export async function holdersPage(
  session: Session,
  token: Address,
  page: PageArguments,
): Promise<StatePage<TokenBalance>> {
  const list = sqlList<Row>({
    scope: 'all',
    order: ['units', 'holder'],
    cursorParts: [(text) => (/^\d{1,78}$/.test(text) ? text : null), addressOfKind('GMCWBL')],
    branches(bind) {
      const id = bind(token);
      return [
        `${STORED} AND contract = ${id} AND units > 0`,
        `${summed(id)} AND token = ${id} AND units > 0`,
      ];
    },
  });
  return mapPage(await statePage(session, list, page), balanceOf);
}

/** By the token's id. A vault's or a lender's `Balance` entries look like a token's, and are left out. */
export async function holdingsPage(
  session: Session,
  catalog: Catalog,
  holder: Address,
  page: PageArguments,
): Promise<StatePage<TokenBalance>> {
  const candidates = sqlList<Row>({
    scope: 'all',
    order: ['token'],
    cursorParts: [addressOfKind('C')],
    branches(bind) {
      const held = `AND holder = ${bind(unmuxed(holder))} AND units > 0`;
      return [`${STORED} ${held}`, `${summed('s.token')} ${held}`];
    },
  });
  const list = checkedList(
    candidates,
    async (row) =>
      (await findToken(session, catalog, row.token)) !== null ||
      (balanceOf(row).authorized !== null && (await hasMovedAsset(session, row.token))),
  );
  return mapPage(await statePage(session, list, page), balanceOf);
}

/** Any contract can copy the layout with flags. Where an asset's instance predates the index, a transfer shows whose it is. */
async function hasMovedAsset(session: Session, token: Address): Promise<boolean> {
  const selection = transfers.select({ tokens: [token] }, session.network);
  const [latest] = await scan(session, transfers, selection, {
    above: null,
    below: null,
    descending: true,
    limit: 1,
  });
  return (latest?.asset ?? null) !== null;
}
