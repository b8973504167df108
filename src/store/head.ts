import { OperatorError } from '../runtime/operator-error.ts';
import type { Database, Queryable } from './database.ts';
import { type Derivations, trimmed } from './derived.ts';
import { difference, holding, type LedgerRange } from './ranges.ts';

export type { LedgerRange };

export type StateScope = 'all' | 'markets' | 'none';
export type StateCoverage = 'PARTIAL' | 'LOADING' | 'COMPLETE';

/** What the database holds at one moment. The Prisma model of the same name explains each field. */
export interface Head extends Derivations {
  passphrase: string;
  partitionLedgers: number;
  sourceTip: number | null;
  ingestionError: string | null;
  ingestionWait: string | null;
  stateLedger: number;
  stateScope: StateScope;
  stateCoverage: StateCoverage;
  derivedFor: string[] | null;
  minuteCandlesFrom: number;
  /** Whether it was read from a streaming replica, which may lag. */
  replica: boolean;
  /** The runs of partitions on other servers, in order. Each is on one server. */
  moved: LedgerRange[];
}

/** Notified, with no payload, whenever the head changes. */
export const HEAD_CHANNEL = 'sextant_head';

/** About a day of mainnet, which keeps the index that is being written small enough to stay in memory. */
const DEFAULT_PARTITION_LEDGERS = 16_384;

const READ_HEAD = {
  name: 'head',
  text: `
    SELECT passphrase, partition_ledgers AS "partitionLedgers", retained_from AS "retainedFrom",
      source_tip AS "sourceTip", ingestion_error AS "ingestionError", ingestion_wait AS "ingestionWait",
      state_ledger AS "stateLedger",
      state_scope AS "stateScope", state_coverage AS "stateCoverage", pg_is_in_recovery() AS replica, tables, derived,
      derived_for AS "derivedFor", minute_candles_from::float8 AS "minuteCandlesFrom",
      coverage->'whole' AS whole, coverage->'kept' AS kept, coverage->'ingested' AS ingested, coverage->'projected' AS projected,
      (SELECT coalesce(json_agg(json_build_object('first', first_ledger, 'last', last_ledger) ORDER BY first_ledger), '[]')
       FROM ledger_ranges) AS ranges,
      (SELECT coalesce(json_agg(json_build_object('first', lower(run), 'last', upper(run) - 1) ORDER BY run), '[]') FROM (
         SELECT unnest(range_agg(int4range(first_ledger, last_ledger, '[]'))) AS run
         FROM partitions JOIN remote_schemas ON name = remote_schema GROUP BY server) runs) AS moved
    FROM head`,
};

export async function findHead(client: Queryable): Promise<Head | null> {
  return (await client.query<Head>(READ_HEAD)).rows[0] ?? null;
}

export async function readHead(client: Queryable): Promise<Head> {
  const head = await findHead(client);
  if (!head)
    throw new OperatorError('This database has no network yet. Name one with --network or --passphrase.');
  return head;
}

/** Waits for other writers, and keeps them waiting until the transaction ends. */
export async function lockHead(client: Queryable): Promise<Head> {
  await client.query('SELECT FROM head FOR UPDATE');
  // A statement of its own, so that it sees the ranges that the last holder of the lock committed.
  return readHead(client);
}

const WRITE_COVERAGE = {
  name: 'write-coverage',
  text: `
    WITH held AS (SELECT * FROM jsonb_to_recordset($3) AS r(first int, last int)),
      gone AS (DELETE FROM ledger_ranges WHERE first_ledger NOT IN (SELECT first FROM held)),
      put AS (
        INSERT INTO ledger_ranges SELECT first, last FROM held
        ON CONFLICT (first_ledger) DO UPDATE SET last_ledger = excluded.last_ledger
        WHERE ledger_ranges.last_ledger <> excluded.last_ledger)
    UPDATE head SET retained_from = $1, coverage = $2, tables = $4, derived = $5`,
};

/** The head must be locked. */
export async function writeCoverage(client: Queryable, head: Derivations): Promise<void> {
  const { retainedFrom, ranges, whole, kept, ingested, projected, tables } = head;
  const values = [
    retainedFrom,
    { whole, kept, ingested, projected },
    JSON.stringify(ranges),
    tables,
    trimmed(head),
  ];
  await client.query({ ...WRITE_COVERAGE, values });
}

/** Changes the record of what the database holds, in a transaction of its own. */
export function changeHead(
  database: Database,
  change: (head: Head, client: Queryable) => Derivations | Promise<Derivations>,
): Promise<void> {
  return database.transaction(async (client) => {
    await writeCoverage(client, await change(await lockHead(client), client));
    await announceHead(client);
  });
}

export async function announceHead(client: Queryable): Promise<void> {
  await client.query(`NOTIFY ${HEAD_CHANNEL}`);
}

/** Records the network in a new database, and refuses a database of another one. */
export async function claimNetwork(
  client: Queryable,
  passphrase: string,
  partitionLedgers: number = DEFAULT_PARTITION_LEDGERS,
): Promise<Head> {
  if (!(await findHead(client))) {
    await client.query(
      'INSERT INTO head (passphrase, partition_ledgers) VALUES ($1, $2) ON CONFLICT DO NOTHING',
      [passphrase, partitionLedgers],
    );
  }
  const head = await readHead(client);
  if (head.passphrase !== passphrase) {
    throw new OperatorError(
      `This database holds the network "${head.passphrase}", not "${passphrase}". Give each network its own.`,
    );
  }
  return head;
}

export async function recordIngestionError(client: Queryable, message: string): Promise<void> {
  await client.query('UPDATE head SET ingestion_error = $1, ingestion_wait = NULL', [
    message.replaceAll('\0', ''),
  ]);
  await announceHead(client);
}

/** It replaces the error of an earlier run: whoever waits has not stopped. */
export async function recordIngestionWait(client: Queryable, reason: string): Promise<void> {
  const { rowCount } = await client.query(
    'UPDATE head SET ingestion_wait = $1, ingestion_error = NULL WHERE ingestion_wait IS DISTINCT FROM $1',
    [reason.replaceAll('\0', '')],
  );
  if (rowCount) await announceHead(client);
}

export async function clearIngestionWait(client: Queryable, reason: string): Promise<void> {
  await client.query('UPDATE head SET ingestion_wait = NULL WHERE ingestion_wait = $1', [reason]);
}

export function latestLedger({ ranges }: Head): number | null {
  return ranges.at(-1)?.last ?? null;
}

export function oldestLedger({ ranges }: Head): number | null {
  return ranges[0]?.first ?? null;
}

export function rangeHolding({ ranges }: Head, sequence: number): LedgerRange | undefined {
  return holding(ranges, sequence);
}

/** The parts of a range that are not indexed, in order. */
export function missingRanges({ ranges }: Head, wanted: LedgerRange): LedgerRange[] {
  return difference([wanted], ranges);
}
