import { toid } from '../stellar/toid.ts';
import type { RecordTable } from '../subjects/subject.ts';
import type { Queryable } from './database.ts';
import type { HistoryTableName } from './history-rows.ts';
import type { LedgerRange } from './ranges.ts';

/** Raised when history gains a table or a column. Older partitions get those when they are next written to. */
export const LAYOUT = 2;

export interface HistoryTable {
  name: HistoryTableName;
  /** The layout that brought it. */
  since: number;
  primaryKey: string;
  partitionedBy: string;
  /** The least value of the partitioning column in a ledger. */
  lowestIn(ledger: number): number | bigint;
  storage: string;
}

/** A value stays in its row unless it fills a page. */
const WHOLE_ROWS = 'WITH (toast_tuple_target = 8160)';

function recordTable(name: RecordTable, primaryKey: string): HistoryTable & { name: RecordTable } {
  // The key's first column lies within the transaction's TOIDs, so a transaction's rows are one range of the index.
  return {
    name,
    since: 2,
    primaryKey,
    partitionedBy: primaryKey.split(',')[0]!,
    lowestIn: toid,
    storage: '',
  };
}

export const RECORD_HISTORY_TABLES = [
  recordTable('operations', 'id'),
  recordTable('effects', 'operation_id, index'),
  recordTable('trades', 'operation_id, index'),
  recordTable('events', 'transaction_id, toid, index'),
  recordTable('transfers', 'transaction_id, toid, index'),
];

export const HISTORY_TABLES: readonly HistoryTable[] = [
  {
    name: 'ledgers',
    since: 1,
    primaryKey: 'sequence',
    partitionedBy: 'sequence',
    lowestIn: (ledger) => ledger,
    storage: '',
  },
  {
    name: 'transactions',
    since: 1,
    primaryKey: 'id',
    partitionedBy: 'id',
    lowestIn: toid,
    storage: WHOLE_ROWS,
  },
  {
    name: 'postings',
    since: 1,
    primaryKey: 'key, ledger',
    partitionedBy: 'ledger',
    lowestIn: (ledger) => ledger,
    storage: WHOLE_ROWS,
  },
  ...RECORD_HISTORY_TABLES,
];

export function partitionHolding(ledger: number, partitionLedgers: number): LedgerRange {
  const first = ledger - (ledger % partitionLedgers);
  return { first, last: first + partitionLedgers - 1 };
}

export function partitionName(table: HistoryTable, { first }: LedgerRange): string {
  return `${table.name}_${first}`;
}

export function attachPartition(table: HistoryTable, partition: LedgerRange): string {
  const bounds = `FROM (${table.lowestIn(partition.first)}) TO (${table.lowestIn(partition.last + 1)})`;
  return `ALTER TABLE ${table.name} ATTACH PARTITION ${partitionName(table, partition)} FOR VALUES ${bounds}`;
}

/** The Prisma model of the same name explains each field. */
export interface Partition extends LedgerRange {
  layout: number;
  writes: number;
  thinned: boolean;
  summarized: boolean;
  remoteSchema: string | null;
  /** The foreign server that holds it; null for this one. */
  server: string | null;
}

export function tablesOf({ layout }: Partition): HistoryTable[] {
  return HISTORY_TABLES.filter(({ since }) => since <= layout);
}

const LIST_PARTITIONS = {
  name: 'partitions',
  text: `
    SELECT first_ledger AS first, last_ledger AS last, layout, writes, thinned, summarized,
      remote_schema AS "remoteSchema", server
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

/** All but postings are written in the order of their keys, so their indexes need no room to spare. */
function primaryKeyOf({ name, primaryKey }: HistoryTable): string {
  return `PRIMARY KEY (${primaryKey})${name === 'postings' ? '' : ' WITH (fillfactor = 100)'}`;
}

/** A table that can become a partition with nothing left to build. */
export function createTableLike(table: HistoryTable, name: string): string {
  return `CREATE TABLE ${name} (
    LIKE ${table.name} INCLUDING STORAGE INCLUDING INDEXES, ${primaryKeyOf(table)}
  ) ${table.storage}`;
}
