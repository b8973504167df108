// A stretch of simulated traffic, and what a database must hold after it however it got there.
import pg from 'pg';
import { expect, vi } from 'vitest';
import { Chain, Traffic } from '../../src/simulator/index.ts';
import type { RawLedger } from '../../src/sources/source.ts';
import { createDatabase, queryOnce } from './postgres.ts';
import { ingestLedgers } from './sextant.ts';

// The tests that use this start many processes, each of which can take seconds on a busy machine.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

const FIRST_CLOSE = 1_800_000_000;
export const CLOSE_SECONDS = 5;

export function closeTimeOf(sequence: number) {
  return FIRST_CLOSE + CLOSE_SECONDS * sequence;
}

/** The demo's traffic in ledgers 2 to `last`. */
export function trafficUpTo(last: number, { seed = 1, transactionsPerLedger = 4 } = {}) {
  const chain = new Chain();
  const traffic = new Traffic(chain, { seed, transactionsPerLedger });
  while (chain.sequence < last) traffic.close(closeTimeOf(chain.sequence + 1));
  const { passphrase } = chain.network;
  const between = (first: number, end = last) => chain.ledgers.slice(first - 2, end - 1);
  return {
    chain,
    passphrase,
    last,
    between,
    /** The hashes of the transactions, failed ones included, in chain order. */
    hashes: (first = 2, end = last) =>
      between(first, end).flatMap(({ transactions }) => transactions.map(({ hash }) => hash)),
    flags: (databaseUrl: string) => [
      '--database-url',
      databaseUrl,
      '--passphrase',
      passphrase,
      '--partition-ledgers',
      '8',
    ],
    ingest: (databaseUrl: string, ledgers: readonly RawLedger[], ...flags: string[]) =>
      ingestLedgers(databaseUrl, passphrase, ledgers, '--partition-ledgers', '8', ...flags),
    async cleanRun() {
      const url = await createDatabase();
      await this.ingest(url, chain.ledgers);
      return url;
    },
  };
}

/** Records of the work itself, which depend on how it was cut into batches and on who asked for what. */
const BOOKKEEPING = /^(head|migrations|partitions|remote_schemas|market_changes|api_keys|webhook|processor)/;
export const HISTORY =
  /^(ledgers|transactions|operations|effects|trades|events|transfers|postings|posting_blocks|ledger_ranges)$/;

/** The count and digest of the rows of each table that `wanted` accepts. */
export async function rowsOf(url: string, wanted = (_table: string) => true) {
  const tables = await queryOnce<{ name: string }>(
    url,
    `SELECT relname AS name FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`,
  );
  const digests = tables
    .filter(({ name }) => !BOOKKEEPING.test(name) && !name.endsWith('_next') && wanted(name))
    .map(
      ({ name }) =>
        `(SELECT count(*) || ' ' || md5(coalesce(string_agg(md5(t::text), '' ORDER BY md5(t::text)), '')) FROM ${name} t) AS ${name}`,
    );
  const [rows] = await queryOnce<Record<string, string>>(url, `SELECT ${digests.join()}`);
  return rows!;
}

export const PATIENCE = { timeout: 50_000, interval: 50 };

/** The first column of a statement's first row. */
export async function valueOf(url: string, sql: string) {
  return Object.values((await queryOnce(url, sql))[0] ?? {})[0];
}

/** Waits until a condition in SQL holds. A database that is down, or not yet migrated, is waited for too. */
export async function untilSql(url: string, condition: string) {
  await vi.waitFor(
    async () => expect(await valueOf(url, `SELECT ${condition}`), condition).toBe(true),
    PATIENCE,
  );
}

export function untilStored(url: string, ledger: number) {
  return untilSql(
    url,
    `EXISTS (SELECT FROM ledger_ranges WHERE ${ledger} BETWEEN first_ledger AND last_ledger)`,
  );
}

/** Runs a statement in a transaction that stays open, with its locks, until the result is disposed of. */
export async function holdLocks(url: string, sql: string) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  await client.query(`BEGIN; ${sql}`);
  const release = () => client.end();
  return { release, [Symbol.asyncDispose]: release };
}

/** A condition for `untilSql`: a statement that begins so is waiting for a lock. */
export function blocked(statement: string) {
  return `EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock' AND query ~ '^\\s*${statement}')`;
}
