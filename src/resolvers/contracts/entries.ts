// Single entries of contracts, as the database has them.
import type pg from 'pg';
import { hashOfDataKey, hashOfKey } from '../../soroban/executables.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Statement } from '../../store/database.ts';
import { sortKey } from '../../store/state/sort-key.ts';
import { batched, inOrderOf, type Session } from '../session.ts';
import { asOfHead, stateUnavailable } from '../state/read.ts';

/** How long an entry lasts. */
export interface Lifetime {
  lastModified: number;
  archived: boolean;
  /** Null where the TTL is unknown, or was evicted. */
  liveUntil: bigint | null;
}

export interface DataEntry extends Lifetime {
  data: xdr.ContractDataEntry;
}

export interface CodeEntry extends Lifetime {
  code: Buffer;
}

export type DataRow = Lifetime & { temporary: boolean; entry: Buffer };

/** The columns of a `DataRow`, from `contract_data d`. */
export const DATA_COLUMNS = `
  d.last_modified AS "lastModified", d.archived, d.temporary, d.entry,
  (SELECT live_until FROM ttls WHERE key_hash = d.key_hash) AS "liveUntil"`;

const DATA = {
  name: 'contract-data',
  text: `
    SELECT place::int, d.* FROM unnest($1::text[], $2::boolean[], $3::bytea[]) WITH ORDINALITY AS k(c, t, s, place),
      LATERAL (SELECT ${DATA_COLUMNS} FROM contract_data d WHERE contract = c AND temporary = t AND sort_key = s LIMIT 1) d`,
};

const CODE = {
  name: 'contract-code',
  text: `
    SELECT encode(hash, 'hex') AS hash, last_modified AS "lastModified", archived, code,
      (SELECT live_until FROM ttls WHERE key_hash = c.key_hash) AS "liveUntil"
    FROM contract_code c WHERE hash = ANY($1::bytea[])`,
};

const REVEALED = {
  name: 'revealed-entries',
  text: `
    SELECT encode(key_hash, 'hex') AS hash, last_modified AS "lastModified", data
    FROM revealed_entries WHERE key_hash = ANY($1::bytea[])`,
};

/** The lifetime of an entry from outside the state tables. */
export function unknownLifetime(lastModified: number): Lifetime {
  return { lastModified, archived: false, liveUntil: null };
}

export function hexBytes(hashes: readonly string[]): Buffer[] {
  return hashes.map((hash) => Buffer.from(hash, 'hex'));
}

export function dataEntryOf({ entry, ...lifetime }: DataRow): DataEntry {
  return { ...lifetime, data: xdr.decode(xdr.ContractDataEntry, entry) };
}

/** While state is loading its tables lack their indexes, and decoding does without them. */
async function stateRows<Row extends pg.QueryResultRow>(
  session: Session,
  statement: Statement,
  values: unknown[],
): Promise<Row[]> {
  return stateUnavailable(asOfHead(session.reader.head), 'all') ? [] : session.rows<Row>(statement, values);
}

const loadData = batched<xdr.LedgerKeyContractData, DataEntry | null>(async (session, keys) => {
  const rows = await stateRows<DataRow & { place: number }>(session, DATA, [
    keys.map(({ contract }) => contract),
    keys.map(({ durability }) => durability === 'temporary'),
    keys.map(({ key }) => sortKey(key.bytes)),
  ]);
  const entries = keys.map((): DataEntry | null => null);
  for (const { place, ...row } of rows) entries[place - 1] = dataEntryOf(row);
  return entries;
});

const loadStateCode = batched<string, CodeEntry | null>(async (session, hashes) =>
  inOrderOf(
    hashes,
    await stateRows<CodeEntry & { hash: string }>(session, CODE, [hexBytes(hashes)]),
    ({ hash }) => hash,
  ),
);

const loadRevealed = batched(async (session, hashes: readonly string[]) => {
  const rows = await session.rows<{ hash: string; lastModified: number; data: Buffer }>(REVEALED, [
    hexBytes(hashes),
  ]);
  return inOrderOf(hashes, rows, ({ hash }) => hash).map(
    (row) =>
      row && { lifetime: unknownLifetime(row.lastModified), ...xdr.decode(xdr.LedgerEntryData, row.data) },
  );
});

/** The latest known version of an instance or a tag. State can be behind a range that was filled in later. */
export async function loadExecutableEntry(
  session: Session,
  key: xdr.LedgerKeyContractData,
): Promise<DataEntry | null> {
  const [state, revealed] = await Promise.all([
    loadData(session, key),
    loadRevealed(session, hashOfDataKey(key)),
  ]);
  const newer =
    revealed?.type === 'contractData' && revealed.lifetime.lastModified > (state?.lastModified ?? -1);
  return newer ? { ...revealed.lifetime, data: revealed.value } : state;
}

export async function loadCode(session: Session, hash: string): Promise<CodeEntry | null> {
  const state = await loadStateCode(session, hash);
  if (state) return state;
  const revealed = await loadRevealed(session, hashOfKey({ type: 'contractCode', value: { hash } }));
  return revealed?.type === 'contractCode' ? { ...revealed.lifetime, code: revealed.value.code } : null;
}

export type EntryStatus = 'LIVE' | 'EXPIRED' | 'ARCHIVED';

/** As of the ledger that state stands at. Null where the TTL is unknown. */
export function statusOf({ archived, liveUntil }: Lifetime, stateLedger: number): EntryStatus | null {
  if (archived) return 'ARCHIVED';
  if (liveUntil === null) return null;
  return liveUntil >= stateLedger ? 'LIVE' : 'EXPIRED';
}
