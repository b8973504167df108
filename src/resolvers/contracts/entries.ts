// Single entries of contracts, as the database has them.
import { hashOfDataKey, hashOfKey } from '../../soroban/executables.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Prisma, Ttl } from '../../models/generated/client.ts';
import { sortKey } from '../../store/state/sort-key.ts';
import { batched, inOrderOf, type Session } from '../session.ts';
import { asOfHead, ONE_SNAPSHOT, stateUnavailable } from '../state/read.ts';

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

/** The lifetime of an entry from outside the state tables. */
export function unknownLifetime(lastModified: number): Lifetime {
  return { lastModified, archived: false, liveUntil: null };
}

export function hexBytes(hashes: readonly string[]): Buffer<ArrayBuffer>[] {
  return hashes.map((hash) => Buffer.from(hash, 'hex'));
}

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}

export function dataEntryOf({ entry, ...lifetime }: DataRow): DataEntry {
  return { ...lifetime, data: xdr.decode(xdr.ContractDataEntry, entry) };
}

function lifetimeOf({
  lastModified,
  archived,
  ttl,
}: Omit<Lifetime, 'liveUntil'> & { ttl: Ttl | null }): Lifetime {
  return { lastModified, archived, liveUntil: ttl?.liveUntil ?? null };
}

/** Entries with the TTLs of the same ledger. While state is loading its tables lack their indexes, and decoding does without them. */
async function stateRows<Row>(session: Session, query: Prisma.PrismaPromise<Row[]>): Promise<Row[]> {
  if (stateUnavailable(asOfHead(session.reader.head), 'all')) return [];
  return (await session.prisma.$transaction([query], ONE_SNAPSHOT))[0];
}

function nameOf(key: { contract: string; temporary: boolean; sortKey: Uint8Array }): string {
  return `${key.contract} ${key.temporary} ${hexOf(key.sortKey)}`;
}

const loadData = batched<xdr.LedgerKeyContractData, DataEntry | null>(async (session, keys) => {
  const wanted = keys.map(({ contract, durability, key }) => ({
    contract,
    temporary: durability === 'temporary',
    sortKey: new Uint8Array(sortKey(key.bytes)),
  }));
  // One condition for all the instances, which have the same key, is cheaper to plan than one for each.
  const byKey = Map.groupBy(wanted, (key) => nameOf({ ...key, contract: '' }));
  const OR = Array.from(byKey.values(), (same) => ({
    ...same[0],
    contract: { in: same.map(({ contract }) => contract) },
  }));
  const rows = await stateRows(
    session,
    session.prisma.contractData.findMany({ where: { OR }, include: { ttl: true } }),
  );
  return inOrderOf(wanted.map(nameOf), rows, nameOf).map(
    (row) => row && { ...lifetimeOf(row), data: xdr.decode(xdr.ContractDataEntry, row.entry) },
  );
});

const loadStateCode = batched<string, CodeEntry | null>(async (session, hashes) => {
  const where = { hash: { in: hexBytes(hashes) } };
  const rows = await stateRows(
    session,
    session.prisma.contractCode.findMany({ where, include: { ttl: true } }),
  );
  return inOrderOf(hashes, rows, ({ hash }) => hexOf(hash)).map(
    (row) => row && { ...lifetimeOf(row), code: Buffer.from(row.code) },
  );
});

const loadRevealed = batched(async ({ prisma }, hashes: readonly string[]) => {
  const rows = await prisma.revealedEntry.findMany({ where: { keyHash: { in: hexBytes(hashes) } } });
  return inOrderOf(hashes, rows, ({ keyHash }) => hexOf(keyHash)).map(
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
