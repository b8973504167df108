// The steps that take the state tables from one scope or coverage to another. Each runs in a transaction.
import { OperatorError } from '../../runtime/operator-error.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Queryable } from '../database.ts';
import { announceHead, latestLedger, lockHead, type StateCoverage, type StateScope } from '../head.ts';
import { STATE_TABLES, tablesInScope } from './rows.ts';
import { ALL_TOTALS } from './totals.ts';

/** The Prisma model `Bootstrap` explains each field. */
export interface Bootstrap {
  checkpoint: number;
  header: Buffer;
  bucketsLoaded: number;
  deferredIndexes: string[];
}

const ALL_TABLES = [...STATE_TABLES.map(({ name }) => name), 'asset_totals'];

export async function findBootstrap(client: Queryable): Promise<Bootstrap | null> {
  const { rows } = await client.query<Bootstrap>(
    'SELECT checkpoint, header, buckets_loaded AS "bucketsLoaded", deferred_indexes AS "deferredIndexes" FROM bootstrap',
  );
  return rows[0] ?? null;
}

export async function setState(client: Queryable, ledger: number, coverage: StateCoverage): Promise<void> {
  await client.query('UPDATE head SET state_ledger = $1, state_coverage = $2', [ledger, coverage]);
  await announceHead(client);
}

/** Empties the tables, and drops all but their primary keys: an index is built faster than it is kept up. */
export async function beginLoad(client: Queryable, header: xdr.Encoded<xdr.LedgerHeader>): Promise<void> {
  const { stateScope } = await lockHead(client);
  const checkpoint = header.value.ledgerSeq;
  const { rows: indexes } = await client.query<{ name: string; definition: string }>(
    `SELECT indexrelid::regclass::text AS name, pg_get_indexdef(indexrelid) AS definition
     FROM pg_index WHERE indrelid = ANY ($1::regclass[]) AND NOT indisunique`,
    [tablesInScope(stateScope).map(({ name }) => name)],
  );
  if (indexes.length > 0) await client.query(`DROP INDEX ${indexes.map(({ name }) => name).join()}`);
  await empty(client, ALL_TABLES);
  await client.query('DELETE FROM state_upgrades WHERE name = ANY ($1)', [ALL_TABLES]);
  await client.query(
    `INSERT INTO bootstrap (checkpoint, header, buckets_loaded, deferred_indexes) VALUES ($1, $2, 0, $3)
     ON CONFLICT (singleton) DO UPDATE
     SET checkpoint = $1, header = $2, buckets_loaded = 0, deferred_indexes = bootstrap.deferred_indexes || $3`,
    [checkpoint, header.bytes, indexes.map(({ definition }) => definition)],
  );
  await setState(client, checkpoint, 'LOADING');
}

/** Truncating makes new files even for a table that has no rows. */
async function empty(client: Queryable, tables: string[]): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    'SELECT name FROM unnest($1::text[]) AS name WHERE pg_relation_size(name::regclass) > 0',
    [tables],
  );
  if (rows.length > 0) await client.query(`TRUNCATE ${rows.map(({ name }) => name).join()}`);
}

export async function countBucket(client: Queryable): Promise<void> {
  await client.query('UPDATE bootstrap SET buckets_loaded = buckets_loaded + 1');
}

/** Takes one of `Bootstrap.deferredIndexes`. Several can be built side by side. */
export async function buildDeferredIndex(client: Queryable, definition: string): Promise<void> {
  await client.query(definition);
  await client.query('UPDATE bootstrap SET deferred_indexes = array_remove(deferred_indexes, $1)', [
    definition,
  ]);
}

export interface TableShape {
  schema: string;
  table: string;
  keyName: string;
  keyDefinition: string;
  fillFactor: string;
}

export async function tableShapes(client: Queryable, scope: StateScope): Promise<TableShape[]> {
  const { rows } = await client.query<TableShape>(
    `SELECT connamespace::regnamespace::text AS schema, conrelid::regclass::text AS table, conname AS "keyName",
       pg_get_constraintdef(pg_constraint.oid) AS "keyDefinition",
       coalesce(substring(reloptions::text FROM 'fillfactor=([0-9]+)'), '100') AS "fillFactor"
     FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
     WHERE contype = 'p' AND conrelid = ANY ($1::regclass[])`,
    [tablesInScope(scope).map(({ name }) => name)],
  );
  return rows;
}

export async function recountTotals(client: Queryable): Promise<void> {
  await empty(client, ['asset_totals']);
  await client.query(`INSERT INTO asset_totals ${ALL_TOTALS}`);
}

/** A narrower scope loses nothing of what it keeps. A wider one is partial until state is loaded again. */
export async function changeScope(client: Queryable, scope: StateScope): Promise<void> {
  const head = await lockHead(client);
  const kept = tablesInScope(scope).map(({ name }) => name);
  const narrows = kept.length < tablesInScope(head.stateScope).length;
  const keepsRows = scope !== 'none' && head.stateScope !== 'none' && head.stateCoverage !== 'LOADING';
  await empty(client, keepsRows ? ALL_TABLES.filter((name) => !kept.includes(name)) : ALL_TABLES);
  await client.query('UPDATE head SET state_scope = $1', [scope]);
  if (keepsRows) {
    if (scope === 'all') await recountTotals(client);
    return setState(client, head.stateLedger, narrows ? head.stateCoverage : 'PARTIAL');
  }
  for (const index of (await findBootstrap(client))?.deferredIndexes ?? []) await client.query(index);
  await client.query('DELETE FROM bootstrap');
  // Ledgers older than the newest must not pass for current state.
  await setState(client, scope === 'none' ? 0 : (latestLedger(head) ?? 0), 'PARTIAL');
}

/** Refuses the stored ledger after `sequence` if state was loaded there, and from another chain. */
export async function checkLinkToCheckpoint(client: Queryable, sequence: number): Promise<void> {
  const { rows } = await client.query<{ checkpoint: Buffer; next: Buffer }>(
    `SELECT bootstrap.header AS checkpoint, ledgers.header AS next
     FROM bootstrap, ledgers WHERE checkpoint = $1 AND sequence = $1 + 1`,
    [sequence],
  );
  for (const { checkpoint, next } of rows) {
    if (xdr.decode(xdr.LedgerHeader, next).previousLedgerHash !== sha256(checkpoint).toString('hex'))
      throw otherChain(sequence);
  }
}

export function otherChain(checkpoint: number): OperatorError {
  return new OperatorError(
    `There is a broken hash link between the archive's checkpoint ${checkpoint} and the ledgers: they are of ` +
      'different chains. If the network was reset, start a new database, or pass --wipe-after-reset.',
  );
}
