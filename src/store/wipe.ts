import { TABLES } from '../models/generated/tables.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import { type Database, inTransaction, type Queryable } from './database.ts';
import { announceHead, lockHead } from './head.ts';
import { Lock } from './locks.ts';
import { HISTORY_TABLES } from './partitions.ts';
import { schemaOf } from './processor-tables.ts';
import { keptNames } from './retention/coverage.ts';
import { addKeptNames } from './retention/floor.ts';
import { withMaintenance } from './retention/maintenance.ts';
import { changeScope } from './state/loading.ts';

/** What the operator set up. Every other model holds something of the chain, and tables that are no model are not ours. */
const SPARED = [
  'head',
  'migrations',
  'api_keys',
  'webhooks',
  'webhook_deliveries',
  'remote_schemas',
  'read_only_role',
];

/** Removes all that came from a chain that has been reset. Webhooks and processors begin again with the new one. */
export async function wipeIndex(database: Database, signal: AbortSignal): Promise<void> {
  const names = await withMaintenance(database, signal, async (lease) => {
    if (!(await lease.tryLock(Lock.FOLLOWER)))
      throw new OperatorError(
        'Another process is following the network. Stop it before the index is emptied.',
      );
    return lease.use((connection) =>
      inTransaction(connection, async (client) => {
        await client.query('SET LOCAL statement_timeout = 0');
        const head = await lockHead(client);
        // This also puts back the indexes that an interrupted load of state had dropped.
        await changeScope(client, 'none');
        await dropPartitions(client);
        const processors = await client.query<{ name: string; version: number }>('SELECT * FROM processors');
        for (const row of processors.rows)
          await client.query(`DROP SCHEMA IF EXISTS ${schemaOf(row)} CASCADE`);
        await client.query(
          `TRUNCATE ${Object.keys(TABLES)
            .filter((name) => !SPARED.includes(name))
            .join()}`,
        );
        await client.query(`UPDATE webhooks SET cursor = '0', revision = revision + 1; DELETE FROM head`);
        await client.query(
          'INSERT INTO head (passphrase, partition_ledgers, tables, state_scope) VALUES ($1, $2, $3, $4)',
          [head.passphrase, head.partitionLedgers, head.tables, head.stateScope],
        );
        await announceHead(client);
        return keptNames(head);
      }),
    );
  });
  if (names.length > 0) await addKeptNames(database, names);
}

async function dropPartitions(client: Queryable): Promise<void> {
  const { rows } = await client.query<{ name: string; remote: boolean }>(
    `SELECT oid::regclass::text AS name, relkind = 'f' AS remote
     FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = ANY ($1::regclass[])`,
    [HISTORY_TABLES.map(({ name }) => name)],
  );
  for (const { name, remote } of rows) await client.query(`DROP ${remote ? 'FOREIGN ' : ''}TABLE ${name}`);
}
