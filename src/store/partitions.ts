import type pg from 'pg';
import { toid } from '../stellar/toid.ts';
import { inTransaction } from './database.ts';
import type { LedgerRange } from './head.ts';
import { Lock } from './locks.ts';

export interface HistoryTable {
  name: string;
  primaryKey: string;
  /** The least value of the partitioning column in a ledger. */
  lowestIn(ledger: number): number | bigint;
  storage: string;
}

export const HISTORY_TABLES: readonly HistoryTable[] = [
  { name: 'ledgers', primaryKey: 'sequence', lowestIn: (ledger) => ledger, storage: '' },
  // A body stays in its row unless it fills a page.
  { name: 'transactions', primaryKey: 'id', lowestIn: toid, storage: 'WITH (toast_tuple_target = 8160)' },
  { name: 'postings', primaryKey: 'term, ledger', lowestIn: (ledger) => ledger, storage: '' },
];

export function partitionHolding(ledger: number, partitionLedgers: number): LedgerRange {
  const first = ledger - (ledger % partitionLedgers);
  return { first, last: first + partitionLedgers - 1 };
}

export function partitionName(table: HistoryTable, { first }: LedgerRange): string {
  return `${table.name}_${first}`;
}

export function partitionBounds(table: HistoryTable, { first, last }: LedgerRange): string {
  return `FOR VALUES FROM (${table.lowestIn(first)}) TO (${table.lowestIn(last + 1)})`;
}

/** Makes the partitions that a range needs, each in a short transaction of its own. */
export async function ensurePartitions(
  client: pg.ClientBase,
  range: LedgerRange,
  partitionLedgers: number,
): Promise<void> {
  for (let ledger = range.first; ledger <= range.last;) {
    const partition = partitionHolding(ledger, partitionLedgers);
    ledger = partition.last + 1;
    const known = await client.query('SELECT FROM partitions WHERE first_ledger = $1', [partition.first]);
    if (known.rowCount === 0) await inTransaction(client, () => createPartition(client, partition));
  }
}

async function createPartition(client: pg.ClientBase, partition: LedgerRange): Promise<void> {
  await client.query('SELECT pg_advisory_xact_lock($1, 0)', [Lock.PARTITIONS]);
  const added = await client.query('INSERT INTO partitions VALUES ($1, $2) ON CONFLICT DO NOTHING', [
    partition.first,
    partition.last,
  ]);
  if (added.rowCount === 0) return;
  for (const table of HISTORY_TABLES) {
    const name = partitionName(table, partition);
    // Unlike CREATE TABLE … PARTITION OF, attaching does not wait for readers or make them wait.
    await client.query(`
      CREATE TABLE ${name} (LIKE ${table.name} INCLUDING STORAGE, PRIMARY KEY (${table.primaryKey})) ${table.storage};
      ALTER TABLE ${table.name} ATTACH PARTITION ${name} ${partitionBounds(table, partition)}`);
  }
}
