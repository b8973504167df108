import { OperatorError } from '../runtime/operator-error.ts';
import type { Queryable } from './database.ts';

export type StateScope = 'all' | 'markets' | 'none';
export type StateCoverage = 'PARTIAL' | 'LOADING' | 'COMPLETE';

export interface LedgerRange {
  first: number;
  last: number;
}

/** What the database holds at one moment. The Prisma model of the same name explains each field. */
export interface Head {
  passphrase: string;
  partitionLedgers: number;
  retainedFrom: number;
  sourceTip: number | null;
  ingestionError: string | null;
  stateLedger: number;
  stateScope: StateScope;
  stateCoverage: StateCoverage;
  /** Ascending, with gaps between them. */
  ranges: LedgerRange[];
}

/** Notified, with no payload, whenever the head changes. */
export const HEAD_CHANNEL = 'sextant_head';

/** About a day of mainnet, which keeps the index that is being written small enough to stay in memory. */
const DEFAULT_PARTITION_LEDGERS = 16_384;

const READ_HEAD = {
  name: 'head',
  text: `
    SELECT passphrase, partition_ledgers AS "partitionLedgers", retained_from AS "retainedFrom",
      source_tip AS "sourceTip", ingestion_error AS "ingestionError", state_ledger AS "stateLedger",
      state_scope AS "stateScope", state_coverage AS "stateCoverage",
      (SELECT coalesce(json_agg(json_build_object('first', first_ledger, 'last', last_ledger) ORDER BY first_ledger), '[]')
       FROM ledger_ranges) AS ranges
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
  await client.query('UPDATE head SET ingestion_error = $1', [message.replaceAll('\0', '')]);
  await announceHead(client);
}

export function latestLedger({ ranges }: Head): number | null {
  return ranges.at(-1)?.last ?? null;
}

export function oldestLedger({ ranges }: Head): number | null {
  return ranges[0]?.first ?? null;
}

export function rangeHolding({ ranges }: Head, sequence: number): LedgerRange | undefined {
  return ranges.find(({ first, last }) => first <= sequence && sequence <= last);
}

/** The parts of a range that are not indexed, in order. */
export function missingRanges({ ranges }: Head, wanted: LedgerRange): LedgerRange[] {
  const missing: LedgerRange[] = [];
  let next = wanted.first;
  for (const { first, last } of ranges) {
    if (first > next) missing.push({ first: next, last: Math.min(first - 1, wanted.last) });
    next = Math.max(next, last + 1);
  }
  return [...missing, { first: next, last: wanted.last }].filter(({ first, last }) => first <= last);
}
