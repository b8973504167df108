import pg from 'pg';
import { OperatorError } from '../../runtime/operator-error.ts';
import type { Bucket, Checkpoint, HistoryArchive } from '../../sources/archive/history-archive.ts';
import type { ArchiveMirrors } from '../../sources/archive/mirrors.ts';
import type { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { StateScope } from '../../store/head.ts';
import type { Lease } from '../../store/lease.ts';
import { type TableShape, tableShapes } from '../../store/state/loading.ts';
import { STATE_TABLES, StateRowsBuilder } from '../../store/state/rows.ts';
import { amongKeys } from '../../store/state/table.ts';
import { writeState } from '../../store/state/write.ts';

/** Records are written in runs of about this much XDR, which is all that is held in memory. */
const RUN_BYTES = 2 ** 20;
const UNIQUE_VIOLATION = '23505';

export interface BucketLoad {
  lease: Lease;
  mirrors: ArchiveMirrors;
  network: Network;
  scope: StateScope;
  signal: AbortSignal;
  /** In compressed bytes. The total is null if a server does not tell sizes. */
  onProgress(done: number, total: number | null): void;
}

/**
 * Applies a checkpoint's buckets from the oldest to the newest, as changes, so that no set of seen keys is
 * needed. Each is a transaction that commits, with `onBucket`'s writes, once its hash is known to be right.
 */
export async function loadBuckets(
  load: BucketLoad,
  checkpoint: Checkpoint,
  { skip = 0, onBucket }: { skip?: number; onBucket?: (client: pg.ClientBase) => Promise<void> } = {},
): Promise<void> {
  const oldestFirst = (wanted: Bucket['list']): Bucket[] =>
    checkpoint.buckets.filter(({ list }) => list === wanted).reverse();
  const buckets = [...oldestFirst('live'), ...(load.scope === 'all' ? oldestFirst('hot') : [])];
  const left = buckets.slice(skip);
  const sizes = left.map(({ compressedBytes }) => compressedBytes);
  const total = sizes.reduce((sum, size) => (sum === null || size === null ? null : sum + size), 0);
  let done = 0;
  for (const [i, bucket] of left.entries()) {
    done += await load.mirrors.use((archive) =>
      inSlowTransaction(load.lease, async () => {
        const intoEmptyTables = skip + i === 0;
        const onRead = (bytes: number): void => load.onProgress(done + bytes, total);
        const fill = (): Promise<number> => loadBucket(load, archive, bucket, intoEmptyTables, onRead);
        const read = await (intoEmptyTables ? inBulk(load, fill) : fill()).catch((error: unknown) => {
          throw explain(error, `The bucket ${bucket.hash} of ${archive.description}`);
        });
        if (onBucket) await load.lease.use(onBucket);
        return read;
      }),
    );
  }
}

/** The connection is given back between statements, so that the lease stays alive while a download stalls. */
async function inSlowTransaction<T>(lease: Lease, work: () => Promise<T>): Promise<T> {
  await lease.use((client) => client.query('BEGIN'));
  try {
    const result = await work();
    await lease.use((client) => client.query('COMMIT'));
    return result;
  } catch (error) {
    await lease.use((client) => client.query('ROLLBACK')).catch(() => {});
    throw error;
  }
}

/** The oldest bucket holds most entries and replaces none, so it is written with no index, to full pages. */
async function inBulk<T>({ lease, scope }: BucketLoad, fill: () => Promise<T>): Promise<T> {
  const shapes = await lease.use((client) => tableShapes(client, scope));
  const forEach = (statement: (shape: TableShape) => string): Promise<unknown> =>
    lease.use((client) => client.query(shapes.map(statement).join(';')));
  // PostgreSQL need not log what goes into a table that was truncated in the same transaction.
  await forEach(
    ({ table, keyName }) =>
      `ALTER TABLE ${table} DROP CONSTRAINT ${keyName}, RESET (fillfactor); TRUNCATE ${table}`,
  );
  const result = await fill();
  await forEach(
    ({ table, keyName, keyDefinition, fillFactor }) =>
      `ALTER TABLE ${table} ADD CONSTRAINT ${keyName} ${keyDefinition}, SET (fillfactor = ${fillFactor})`,
  );
  return result;
}

/** Returns the compressed size. One run is decoded while PostgreSQL takes in the one before. */
async function loadBucket(
  { lease, network, scope, signal }: BucketLoad,
  archive: HistoryArchive,
  bucket: Bucket,
  intoEmptyTables: boolean,
  onRead: (bytes: number) => void,
): Promise<number> {
  let builder = new StateRowsBuilder(network, scope);
  let bytes = 0;
  let read = 0;
  let writing = Promise.resolve();
  async function flush(): Promise<void> {
    const rows = builder.finish();
    builder = new StateRowsBuilder(network, scope);
    bytes = 0;
    await writing;
    writing = lease.use((client) => writeState(client, rows, { freeze: intoEmptyTables }));
    writing.catch(() => {});
    onRead(read);
  }

  try {
    for await (const { records, compressedBytesRead } of archive.readBucket(bucket, signal)) {
      read = compressedBytesRead;
      if (bucket.list === 'hot') await lease.use((client) => addHot(client, builder, records));
      else for (const record of records) addLive(builder, record, intoEmptyTables);
      for (const record of records) bytes += record.length;
      if (bytes >= RUN_BYTES) await flush();
    }
    await flush();
    await writing;
    return read;
  } catch (error) {
    // A failed write aborts the transaction, and so is the cause of whatever failed next.
    await writing;
    throw error;
  }
}

function explain(error: unknown, bucket: string): unknown {
  if (error instanceof xdr.UnknownArmError)
    return new OperatorError(
      `${bucket} is damaged, or of a newer protocol (${error.message}); if so, upgrade Sextant.`,
    );
  if (error instanceof xdr.XdrError) return new OperatorError(`${bucket} is damaged: ${error.message}`);
  const repeats = error instanceof pg.DatabaseError && error.code === UNIQUE_VIOLATION;
  return repeats ? new OperatorError(`${bucket} is damaged: it holds an entry twice`) : error;
}

function addLive(builder: StateRowsBuilder, record: Buffer, intoEmptyTables: boolean): void {
  const reader = new xdr.Reader(record);
  const type = xdr.BucketEntryType.read(reader);
  if (type === 'metaentry') return;
  if (type === 'deadentry') return intoEmptyTables ? undefined : builder.remove(xdr.LedgerKey.read(reader));
  const entry = new xdr.Encoded(xdr.LedgerEntry, record, reader.position, record.length, reader.view);
  // An entry's type follows its last-modified ledger.
  reader.uint32();
  if (!builder.keeps(xdr.LedgerEntryType.read(reader))) return;
  // CAP-20: no older bucket has a live version of an INITENTRY.
  if (intoEmptyTables || type === 'initentry') builder.add(entry);
  else builder.replace(entry);
}

/** An older hot bucket may speak of an entry that has been restored since: the live list has the last word. */
async function addHot(client: pg.ClientBase, builder: StateRowsBuilder, records: Buffer[]): Promise<void> {
  const items = records.flatMap((record) => {
    const { type, value } = xdr.decode(xdr.HotArchiveBucketEntry, record);
    if (type === 'hotArchiveMetaentry') return [];
    return type === 'hotArchiveLive'
      ? { key: value.value, entry: null }
      : { key: value.value.data, entry: value };
  });
  for (const table of STATE_TABLES.filter(({ entryType }) =>
    ['contractData', 'contractCode'].includes(entryType),
  )) {
    const own = items.filter(({ key }) => key.type === table.entryType);
    if (own.length === 0) continue;
    const keys = own.map(({ key }) => table.keyOf(key.value as xdr.LedgerKey['value']));
    const columns = Object.keys(table.keyColumns);
    const { rows } = await client.query<string[]>({
      text: `SELECT ${columns.map((name) => `${name}::text`).join()} FROM ${table.name} WHERE ${amongKeys(table)} AND NOT archived`,
      values: columns.map((_, i) => keys.map((key) => key[i])),
      rowMode: 'array',
    });
    const live = new Set(rows.map(String));
    for (const [i, { key, entry }] of own.entries()) {
      if (live.has(String(keys[i]))) continue;
      if (entry) builder.replace(entry, true);
      else builder.remove(key);
    }
  }
}
