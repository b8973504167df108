import type pg from 'pg';
import { toid } from '../stellar/toid.ts';
import { inTransaction, type Queryable } from './database.ts';
import type { HistoryRows } from './history-rows.ts';
import { Lock } from './locks.ts';
import { difference, type LedgerRange } from './ranges.ts';

export interface HistoryTable {
  name: keyof HistoryRows;
  primaryKey: string;
  partitionedBy: string;
  /** The least value of the partitioning column in a ledger. */
  lowestIn(ledger: number): number | bigint;
  storage: string;
}

/** A value stays in its row unless it fills a page. */
const WHOLE_ROWS = 'WITH (toast_tuple_target = 8160)';

export const HISTORY_TABLES: readonly HistoryTable[] = [
  {
    name: 'ledgers',
    primaryKey: 'sequence',
    partitionedBy: 'sequence',
    lowestIn: (ledger) => ledger,
    storage: '',
  },
  {
    name: 'transactions',
    primaryKey: 'id',
    partitionedBy: 'id',
    lowestIn: toid,
    storage: WHOLE_ROWS,
  },
  {
    name: 'postings',
    primaryKey: 'key, ledger',
    partitionedBy: 'ledger',
    lowestIn: (ledger) => ledger,
    storage: WHOLE_ROWS,
  },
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

/** The Prisma model of the same name explains each field. */
export interface Partition extends LedgerRange {
  writes: number;
  thinned: boolean;
  remoteSchema: string | null;
  /** The foreign server that holds it; null for this one. */
  server: string | null;
}

const LIST_PARTITIONS = {
  name: 'partitions',
  text: `
    SELECT first_ledger AS first, last_ledger AS last, writes, thinned, remote_schema AS "remoteSchema", server
    FROM partitions LEFT JOIN remote_schemas ON name = remote_schema
    WHERE last_ledger >= $1 AND first_ledger <= $2 ORDER BY first_ledger`,
};

/** The partitions that overlap a range, or all of them. */
export async function listPartitions(
  client: Queryable,
  { first, last }: LedgerRange = { first: 0, last: 2 ** 31 - 1 },
): Promise<Partition[]> {
  return (await client.query<Partition>({ ...LIST_PARTITIONS, values: [first, last] })).rows;
}

/** The partitions that a range needs. Any that is missing is made in a short transaction of its own. */
export async function ensurePartitions(
  client: pg.ClientBase,
  range: LedgerRange,
  partitionLedgers: number,
): Promise<Partition[]> {
  for (;;) {
    const known = await listPartitions(client, range);
    const missing = difference([range], known);
    if (missing.length === 0) return known;
    const partition = partitionHolding(missing[0]!.first, partitionLedgers);
    await inTransaction(client, () => createPartition(client, partition));
  }
}

/** A table that can become a partition with nothing left to build. */
export function createTableLike(table: HistoryTable, name: string): string {
  return `CREATE TABLE ${name} (
    LIKE ${table.name} INCLUDING STORAGE INCLUDING INDEXES, PRIMARY KEY (${table.primaryKey})
  ) ${table.storage}`;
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
      ${createTableLike(table, name)};
      ALTER TABLE ${table.name} ATTACH PARTITION ${name} ${partitionBounds(table, partition)}`);
  }
}
