import type pg from 'pg';
import { OperatorError } from '../runtime/operator-error.ts';
import { type Database, inTransaction, type Queryable } from './database.ts';
import type { Processor as ProcessorRow } from '../models/generated/client.ts';
import { Lock } from './locks.ts';
import { type ProcessorSpec, ProcessorTable, schemaOf, type TableWrites } from './processor-tables.ts';
import { grantReads } from './read-only-role.ts';

export type { ProcessorRow };

/** A version of a processor whose tables exist. */
export interface StoredProcessor extends Omit<ProcessorSpec, 'tables'> {
  serial: number;
  tables: Map<string, ProcessorTable>;
}

/** By table. */
export type Writes = Map<string, TableWrites>;

/** All that decides how the tables are stored. Descriptions and the order of declarations can change freely. */
function layoutOf({ tables }: ProcessorSpec): string {
  const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);
  return JSON.stringify(
    tables.toSorted(byName).map(({ name, columns, key, indexes }) => ({
      name,
      columns: columns.toSorted(byName).map(({ name, type, nullable }) => ({ name, type, nullable })),
      key,
      indexes: indexes.toSorted(),
    })),
  );
}

export async function listProcessors(client: Queryable): Promise<ProcessorRow[]> {
  return (await client.query<ProcessorRow>('SELECT * FROM processors ORDER BY name, version')).rows;
}

/** Creates a new version's tables. Nothing is written for one that is known, so a replica passes. */
export async function registerProcessor(database: Database, spec: ProcessorSpec): Promise<StoredProcessor> {
  const { name, version } = spec;
  const tables = new Map(spec.tables.map((table) => [table.name, new ProcessorTable(spec, table)]));
  const find = async (client: Queryable): Promise<ProcessorRow | undefined> =>
    (await listProcessors(client)).find((row) => row.name === name && row.version === version);

  async function create(client: Queryable): Promise<ProcessorRow> {
    await client.query('SELECT pg_advisory_xact_lock($1, 0)', [Lock.PROCESSORS]);
    const made = await find(client);
    if (made) return made;
    const definitions = Array.from(tables.values(), ({ definition }) => definition);
    await client.query(
      [
        `CREATE SCHEMA ${schemaOf(spec)}`,
        ...definitions.map(({ create }) => create),
        ...definitions.flatMap(({ complete }) => complete),
      ].join(';'),
    );
    const { rows } = await client.query<ProcessorRow>(
      'INSERT INTO processors (name, version, tables) VALUES ($1, $2, $3) RETURNING *',
      [name, version, layoutOf(spec)],
    );
    await grantReads(client);
    return rows[0]!;
  }

  const row = (await find(database.pool)) ?? (await database.transaction(create));
  if (row.tables !== layoutOf(spec)) {
    throw new OperatorError(
      `The tables of the processor "${name}" have changed since its version ${version} first ran. Raise its version.`,
    );
  }
  return { serial: row.serial, name, version, tables };
}

/** Stores the writes of the ledgers after `from` and up to `to`, with the cursor: so each ledger counts once. */
export function commitLedgers(
  client: pg.ClientBase,
  processor: StoredProcessor,
  { from, to }: { from: number | null; to: number },
  writes: Writes,
): Promise<void> {
  return inTransaction(client, async () => {
    const moved = await client.query(
      'UPDATE processors SET ledger = $3 WHERE serial = $1 AND ledger IS NOT DISTINCT FROM $2',
      [processor.serial, from, to],
    );
    if (moved.rowCount === 0)
      throw new OperatorError('Its row in the table `processors` was changed by hand.');
    for (const [table, tableWrites] of writes) await processor.tables.get(table)!.write(client, tableWrites);
  });
}

/** Null clears it. */
export async function recordProcessorError(
  client: Queryable,
  { serial }: StoredProcessor,
  error: string | null,
): Promise<void> {
  await client.query('UPDATE processors SET error = $2 WHERE serial = $1', [
    serial,
    error?.replaceAll('\0', '').slice(0, 2000) ?? null,
  ]);
}

/** Drops the earlier versions that no process is running, and returns their numbers. */
export function dropEarlierVersions(client: pg.ClientBase, current: StoredProcessor): Promise<number[]> {
  return inTransaction(client, async () => {
    const dropped: number[] = [];
    for (const row of await listProcessors(client)) {
      if (row.name !== current.name || row.version >= current.version) continue;
      const idle = await client.query('SELECT WHERE pg_try_advisory_xact_lock($1, $2)', [
        Lock.PROCESSORS,
        row.serial,
      ]);
      if (idle.rowCount === 0) continue;
      await client.query(`DROP SCHEMA IF EXISTS ${schemaOf(row)} CASCADE`);
      await client.query('DELETE FROM processors WHERE serial = $1', [row.serial]);
      dropped.push(row.version);
    }
    return dropped;
  });
}
