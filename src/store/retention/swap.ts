import type pg from 'pg';
import { copyInto } from '../copy.ts';
import { inTransaction } from '../database.ts';
import { lockHead } from '../head.ts';
import { copyTarget, type HistoryRows } from '../history-rows.ts';
import {
  attachPartition,
  createTableLike,
  HISTORY_TABLES,
  type HistoryTable,
  LAYOUT,
  listPartitions,
  type Partition,
  partitionName,
  tablesOf,
} from '../partitions.ts';

/** The longest that writers, and then readers too, queue behind a swap that cannot get its locks. */
const PATIENCE_MS = { writers: 2000, readers: 100 };

/** The name of a table that is to take a partition's place. Whoever holds the retention lock owns these. */
export function successorName(table: HistoryTable, partition: Partition): string {
  return `${partitionName(table, partition)}_next`;
}

export async function createSuccessors(client: pg.ClientBase, partition: Partition): Promise<void> {
  for (const table of HISTORY_TABLES) {
    const { partitionedBy: column } = table;
    const name = successorName(table, partition);
    // With its bounds as a constraint, attaching the table does not have to read it.
    const bounds = `${column} >= ${table.lowestIn(partition.first)} AND ${column} < ${table.lowestIn(partition.last + 1)}`;
    await client.query(`${createTableLike(table, name)}; ALTER TABLE ${name} ADD CHECK (${bounds})`);
  }
}

export async function copyIntoSuccessors(
  client: pg.ClientBase,
  partition: Partition,
  rows: HistoryRows,
): Promise<void> {
  for (const table of HISTORY_TABLES)
    await copyInto(client, copyTarget(table.name, successorName(table, partition)), rows[table.name]);
}

export interface Successor {
  thinned: boolean;
  /** Set where the successors are foreign tables. */
  remoteSchema: string | null;
}

/**
 * Puts the successors in a partition's place in one step, or with none drops it. Returns false if ledgers were
 * stored in it since it was listed. Where a long statement is in the way, it fails with a transient error.
 */
export function swapPartition(
  client: pg.ClientBase,
  partition: Partition,
  successor: Successor | null,
): Promise<boolean> {
  const names = tablesOf(partition).map((table) => partitionName(table, partition));
  return inTransaction(client, async () => {
    // The locks come in the order of how many they hold up: autovacuum, then writers, who begin with `ledgers`.
    if (partition.server === null) await client.query(`LOCK ${names.join()} IN SHARE UPDATE EXCLUSIVE MODE`);
    await client.query(
      `SET LOCAL lock_timeout = ${PATIENCE_MS.writers}; LOCK ONLY ledgers IN SHARE ROW EXCLUSIVE MODE`,
    );
    const head = await lockHead(client);
    const [current] = await listPartitions(client, partition);
    if (current?.writes !== partition.writes || current.remoteSchema !== partition.remoteSchema) return false;
    if ((successor?.remoteSchema ?? null) === null && partition.last >= head.retainedFrom) return false;

    await client.query(`
      SET LOCAL lock_timeout = ${PATIENCE_MS.readers};
      DROP ${partition.server === null ? '' : 'FOREIGN'} TABLE ${names.join()}`);
    if (!successor) {
      await client.query('DELETE FROM partitions WHERE first_ledger = $1', [partition.first]);
      return true;
    }
    for (const table of HISTORY_TABLES) {
      await client.query(`
        ALTER TABLE ${successorName(table, partition)} RENAME TO ${partitionName(table, partition)};
        ${attachPartition(table, partition)}`);
    }
    await client.query(
      'UPDATE partitions SET thinned = $2, remote_schema = $3, layout = $4 WHERE first_ledger = $1',
      [partition.first, successor.thinned, successor.remoteSchema, LAYOUT],
    );
    return true;
  });
}

/** Clears away the successors of a swap that never came. */
export async function dropSuccessors(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ statement: string }>(
    `SELECT format('DROP %s TABLE %I', CASE relkind WHEN 'f' THEN 'FOREIGN' END, relname) AS statement
     FROM pg_class WHERE relkind IN ('r', 'f') AND pg_table_is_visible(oid) AND relname ~ $1`,
    [`^(${HISTORY_TABLES.map(({ name }) => name).join('|')})_\\d+_next$`],
  );
  for (const { statement } of rows) await client.query(statement);
}
