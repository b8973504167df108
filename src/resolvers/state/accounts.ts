import { type Address, unmuxed } from '../../stellar/address.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import * as xdr from '../../stellar/xdr.ts';
import { batched, type Session } from '../session.ts';
import {
  type Balance,
  nativeBalance,
  TRUSTLINE_COLUMNS,
  trustlineBalance,
  type TrustlineRow,
} from './balances.ts';
import { addressPart, type Bind, type StateList, where } from './list.ts';
import { type Dated, readState } from './read.ts';

export interface DataEntry {
  name: Buffer;
  value: Buffer;
  lastModified: number;
  sponsor: Address | null;
}

export interface AccountState extends Dated {
  entry: xdr.AccountEntry;
  lastModified: number;
  sponsor: Address | null;
  minimumBalance: bigint;
  /** XLM comes last, as in Horizon. */
  balances: Balance[];
  data: DataEntry[];
}

export interface FoundAccount extends Dated {
  state: AccountState | null;
  /** Partial state may know trustlines of an account that it does not know. */
  balances: Balance[];
}

/** An account and its trustlines, data and the base reserve come from one statement, and so from one ledger. */
const ACCOUNTS = {
  name: 'state-accounts',
  text: `
    SELECT 'trustline' AS kind, ${TRUSTLINE_COLUMNS}, NULL::bytea AS name, NULL::bytea AS value
    FROM trustlines WHERE account = ANY ($1)
    UNION ALL SELECT 'data', account, NULL, NULL, NULL, NULL, NULL, NULL, last_modified, sponsor, name, value
    FROM account_data WHERE account = ANY ($1)
    UNION ALL SELECT 'account', id, NULL, NULL, NULL, NULL, NULL, NULL, NULL, sponsor, NULL, entry
    FROM accounts WHERE id = ANY ($1)
    UNION ALL SELECT 'header', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, coalesce(
      (SELECT header FROM ledgers WHERE sequence = head.state_ledger LIMIT 1), (SELECT header FROM bootstrap))`,
};

type Row = TrustlineRow & DataEntry & Dated & { kind: 'trustline' | 'data' | 'account' | 'header' };

const loadAccount = batched<Address, FoundAccount>(async (session, ids) => {
  const { rows, ...asOf } = await readState<Row>(session, 'all', ACCOUNTS, [ids]);
  const byAccount = Map.groupBy(rows, ({ account }) => account);
  const header = rows.find(({ kind }) => kind === 'header')!;
  let baseReserve: bigint | undefined;
  return ids.map((id) => {
    const {
      account = [],
      trustline = [],
      data = [],
    } = Object.groupBy(byAccount.get(id) ?? [], ({ kind }) => kind);
    const balances = trustline.sort((a, b) => (a.asset < b.asset ? -1 : 1)).map(trustlineBalance);
    if (!account[0]) return { asOf, state: null, balances };
    baseReserve ??= BigInt(xdr.decode(xdr.LedgerHeader, header.value).baseReserve);
    const stored = xdr.decode(xdr.LedgerEntry, account[0].value);
    const entry = stored.data.value as xdr.AccountEntry;
    const state = {
      entry,
      lastModified: stored.lastModifiedLedgerSeq,
      sponsor: account[0].sponsor,
      minimumBalance: baseReserve * BigInt(reservesOf(entry)),
      balances,
      data: data
        .map(({ name, value, lastModified, sponsor }) => ({ name, value, lastModified, sponsor }))
        .sort((a, b) => a.name.compare(b.name)),
      asOf,
    };
    balances.push(nativeBalance(entry, state));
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

export function balanceIn({ balances }: FoundAccount, held: xdr.TrustLineAsset): Balance | null {
  return balances.find(({ asset, pool }) => (asset ?? pool) === held) ?? null;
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

export function accountList(filter: AccountFilter): StateList<{ id: Address }> {
  return {
    scope: 'all',
    order: ['id'],
    cursorParts: [addressPart('G')],
    repeats: true,
    branches(bind) {
      const [leading = ['SELECT id FROM accounts'], ...others] = accountQueries(filter, bind);
      const alsoMeets = where(...others.map((queries) => `id IN (${queries.join(' UNION ALL ')})`));
      return leading.map((query) => `SELECT id FROM (${query}) found ${alsoMeets}`);
    },
  };
}
