import { RequestError } from '../../runtime/request-error.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Account, AccountData, Trustline } from '../../models/generated/client.ts';
import { readableAccount } from '../../store/state/readable.ts';
import { sinceLedger } from '../partition-groups.ts';
import { batched, type Session } from '../session.ts';
import { type Balance, nativeBalance } from './balances.ts';
import { addressPart, type StateList } from './list.ts';
import { type Dated, readStateBySql } from './read.ts';
import { type Bind, sqlList, where } from './sql-list.ts';

/** An account's row, with all that belongs to it in the same ledger. */
export interface AccountState extends Account, Dated {
  decoded: xdr.LedgerEntry;
  minimumBalance: bigint;
  /** XLM comes last, as in Horizon. */
  balances: (Balance & Dated)[];
  data: AccountData[];
}

export interface FoundAccount extends Dated {
  state: AccountState | null;
  /** Partial state may know trustlines of an account that it does not know. */
  balances: (Balance & Dated)[];
}

/**
 * An account and its trustlines, data and the base reserve come from one statement, and so from one ledger.
 * In SQL, since wallets ask for it most: 1.1 ms an account, against 3.0 ms for five queries through Prisma.
 */
const accountsSince = (since: number): string => `
    SELECT 'trustline' AS kind, account, asset, balance, trust_limit AS "trustLimit",
      buying_liabilities AS "buyingLiabilities", selling_liabilities AS "sellingLiabilities", flags,
      last_modified AS "lastModified", sponsor, NULL::bytea AS name, NULL::bytea AS value
    FROM trustlines WHERE account = ANY ($1)
    UNION ALL SELECT 'data', account, NULL, NULL, NULL, NULL, NULL, NULL, last_modified, sponsor, name, value
    FROM account_data WHERE account = ANY ($1)
    UNION ALL SELECT 'account', id, NULL, NULL, NULL, NULL, NULL, NULL, NULL, sponsor, NULL, entry
    FROM accounts WHERE id = ANY ($1)
    UNION ALL SELECT 'header', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, coalesce(
      (SELECT header FROM ledgers WHERE sequence = head.state_ledger AND sequence >= ${since} LIMIT 1),
      (SELECT header FROM bootstrap))`;

type Row = Trustline & AccountData & { kind: 'trustline' | 'data' | 'account' | 'header' };

const loadAccount = batched<Address, FoundAccount>(async (session, ids) => {
  const { head } = session.reader;
  const statement = sinceLedger(head, head.stateLedger, 'state-accounts', accountsSince);
  const { rows, asOf } = await readStateBySql<Row>(session, 'all', statement, [ids]);
  const byAccount = Map.groupBy(rows, ({ account }) => account);
  const header = rows.find(({ kind }) => kind === 'header')!;
  let baseReserve: bigint | undefined;
  return ids.map((id) => {
    const {
      account = [],
      trustline = [],
      data = [],
    } = Object.groupBy(byAccount.get(id) ?? [], ({ kind }) => kind);
    const balances: (Balance & Dated)[] = trustline.sort((a, b) => (a.asset < b.asset ? -1 : 1));
    if (!account[0]) return { asOf, state: null, balances };
    baseReserve ??= BigInt(xdr.decode(xdr.LedgerHeader, header.value).baseReserve);
    const { sponsor, value: entry } = account[0];
    const decoded = xdr.decode(xdr.LedgerEntry, entry);
    const own = decoded.data.value as xdr.AccountEntry;
    const state = {
      id,
      sponsor,
      masterSigns: own.thresholds[0]! > 0,
      entry,
      ...readableAccount(decoded),
      decoded,
      minimumBalance: baseReserve * BigInt(reservesOf(own)),
      balances,
      data: data.sort((a, b) => Buffer.compare(a.name, b.name)),
      asOf,
    };
    balances.push(nativeBalance(own, state));
    return { asOf, state, balances };
  });
});

/** Two for the account itself and one for each subentry, whoever sponsors them paying instead (CAP-33). */
function reservesOf({ numSubEntries, ext }: xdr.AccountEntry): number {
  const sponsorship = ext.value?.ext.value;
  return 2 + numSubEntries + (sponsorship?.numSponsoring ?? 0) - (sponsorship?.numSponsored ?? 0);
}

/** Accounts that are asked for together are answered from one ledger. */
export function findAccount(session: Session, address: Address): Promise<FoundAccount> {
  return loadAccount(session, unmuxed(address));
}

/** A row straight from Prisma Client lacks what is in other tables, so its account is read again. */
export async function wholeAccount(session: Session, row: Account | AccountState): Promise<AccountState> {
  const state = 'decoded' in row ? row : (await findAccount(session, row.id)).state;
  if (!state) throw new RequestError('NOT_FOUND', `The account ${row.id} no longer exists.`);
  return state;
}

export function ledgerEntryOf(row: Account | AccountState): xdr.LedgerEntry {
  return 'decoded' in row ? row.decoded : xdr.decode(xdr.LedgerEntry, row.entry);
}

export function accountEntryOf(row: Account): xdr.AccountEntry {
  return ledgerEntryOf(row).data.value as xdr.AccountEntry;
}

export function balanceIn({ balances }: FoundAccount, held: xdr.TrustLineAsset): (Balance & Dated) | null {
  return balances.find(({ asset }) => asset === held) ?? null;
}

export interface AccountFilter {
  ids?: readonly Address[] | null;
  signer?: string | null;
  sponsor?: Address | null;
  asset?: AssetId | null;
  liquidityPoolId?: Address | null;
}

/** For each field that was given, queries of the ids that meet it. The likeliest to be few come first. */
function accountQueries(
  { ids, signer, sponsor, asset, liquidityPoolId }: AccountFilter,
  bind: Bind,
): string[][] {
  const owners = (table: string, column: string, value: string): string =>
    `SELECT account AS id FROM ${table} WHERE ${column} = ${bind(value)}`;
  return [
    ids && [`SELECT id FROM accounts WHERE id = ANY (${bind(ids.map(unmuxed))})`],
    signer && [
      owners('signers', 'signer', signer),
      `SELECT id FROM accounts WHERE id = ${bind(signer)} AND master_signs`,
    ],
    liquidityPoolId && [owners('trustlines', 'asset', liquidityPoolId)],
    sponsor && [
      `SELECT id FROM accounts WHERE sponsor = ${bind(sponsor)}`,
      ...['signers', 'account_data', 'trustlines'].map((table) => owners(table, 'sponsor', sponsor)),
    ],
    asset && asset !== NATIVE && [owners('trustlines', 'asset', asset)],
  ].filter((queries) => Array.isArray(queries));
}

/** In SQL: Prisma joins two tables only through `accounts`, which in partial state may lack a trustline's holder. */
export function accountList(filter: AccountFilter): StateList<{ id: Address }> {
  return sqlList<{ id: Address }>({
    scope: 'all',
    order: ['id'],
    cursorParts: [addressPart('G')],
    repeats: true,
    branches(bind) {
      const [leading = ['SELECT id FROM accounts'], ...others] = accountQueries(filter, bind);
      const alsoMeets = where(...others.map((queries) => `id IN (${queries.join(' UNION ALL ')})`));
      return leading.map((query) => `SELECT id FROM (${query}) found ${alsoMeets}`);
    },
  });
}
