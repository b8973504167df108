import type pg from 'pg';
import { inTransaction } from './database.ts';
import { Lock } from './locks.ts';
import {
  attachPartition,
  createTableLike,
  HISTORY_TABLES,
  LAYOUT,
  listPartitions,
  type Partition,
  partitionHolding,
  partitionName,
  tablesOf,
} from './partitions.ts';
import { difference, type LedgerRange } from './ranges.ts';
import { completeRemoteTables } from './servers/remote-tables.ts';

/** The partitions that a range needs. Any that is missing is made in a short transaction of its own. */
export async function ensurePartitions(
  client: pg.ClientBase,
  range: LedgerRange,
  partitionLedgers: number,
): Promise<Partition[]> {
  for (;;) {
    const known = await completePartitions(client, range);
    const missing = difference([range], known);
    if (missing.length === 0) return known;
    const { first, last } = partitionHolding(missing[0]!.first, partitionLedgers);
    await inTransaction(client, async () => {
      await lockPartitions(client);
      const added = await client.query(
        'INSERT INTO partitions (first_ledger, last_ledger, layout) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
        [first, last, LAYOUT],
      );
      if (added.rowCount === 1) await createTables(client, { first, last }, HISTORY_TABLES);
    });
  }
}

/** The partitions that exist in a range, each with the tables and columns that an earlier release did not give it. */
export async function completePartitions(client: pg.ClientBase, range: LedgerRange): Promise<Partition[]> {
  for (;;) {
    const known = await listPartitions(client, range);
    const outdated = known.find(({ layout }) => layout < LAYOUT);
    if (!outdated) return known;
    await inTransaction(client, () => complete(client, outdated));
  }
}

async function complete(client: pg.ClientBase, range: LedgerRange): Promise<void> {
  await lockPartitions(client);
  const [partition] = await listPartitions(client, range);
  if (!partition || partition.layout === LAYOUT) return;
  const missing = HISTORY_TABLES.filter((table) => !tablesOf(partition).includes(table));
  if (partition.server === null) await createTables(client, partition, missing);
  else await completeRemoteTables(client, partition);
  await client.query('UPDATE partitions SET layout = $2, writes = writes + 1 WHERE first_ledger = $1', [
    partition.first,
    LAYOUT,
  ]);
}

/** Like any writer it begins with `ledgers`, which keeps a swap out. */
async function lockPartitions(client: pg.ClientBase): Promise<void> {
  await client.query('LOCK ONLY ledgers IN ROW EXCLUSIVE MODE');
  await client.query('SELECT pg_advisory_xact_lock($1, 0)', [Lock.PARTITIONS]);
}

async function createTables(
  client: pg.ClientBase,
  partition: LedgerRange,
  tables: typeof HISTORY_TABLES,
): Promise<void> {
  for (const table of tables) {
    // Unlike CREATE TABLE … PARTITION OF, attaching does not wait for readers or make them wait.
    await client.query(
      `${createTableLike(table, partitionName(table, partition))}; ${attachPartition(table, partition)}`,
    );
  }
}
