// What tells a look-up by hash or by time which partition to read, so that it need not ask them all.
//
// A row of `partitions_by_hash` has the hashes that begin with the same 20 bits, in a run of 32 partitions. An
// entry is the hash's next 26 bits and the partition's place in the run: four bytes for a transaction, where an
// index over all history would take sixty and be written to at random with every ledger.
import { LAST_OPERATION, LAST_TRANSACTION, toid } from '../stellar/toid.ts';
import type { Queryable } from './database.ts';
import { type Head, latestLedger } from './head.ts';
import { type Partition, partitionHolding } from './partitions.ts';
import type { LedgerRange } from './ranges.ts';

const PLACE_BITS = 5;
const BUCKET = '(key >> 44)::int';
const FINGERPRINT = `((key >> 18) & ${2 ** 26 - 1})::int`;

function runHolding(ledger: number, { partitionLedgers }: Head): LedgerRange {
  return partitionHolding(ledger, partitionLedgers * 2 ** PLACE_BITS);
}

/** The partitions from this ledger on are always searched, and so need no summary: the newest two, if they are here. */
export function recentFrom(head: Head): number {
  const { partitionLedgers, moved } = head;
  const newest = partitionHolding(latestLedger(head) ?? 0, partitionLedgers).first;
  return Math.max(newest - partitionLedgers, (moved.at(-1)?.last ?? -1) + 1);
}

/** SQL for the first ledgers of the partitions before `before` that may hold one of an array of hash keys. */
export function partitionsWithHashes(keys: string, before: number, { partitionLedgers }: Head): string {
  return `
    SELECT first FROM (
      SELECT first_ledger AS first FROM partitions WHERE NOT summarized
      UNION ALL SELECT first FROM unnest(${keys}) AS key, LATERAL (
        SELECT first_ledger + (entry & ${2 ** PLACE_BITS - 1}) * ${partitionLedgers} AS first
        FROM partitions_by_hash, unnest(entries) AS entry
        WHERE bucket = ${BUCKET} AND entry >> ${PLACE_BITS} = ${FINGERPRINT} OFFSET 0
      ) listed
    ) possible WHERE first < ${before}`;
}

const LIST_HASHES = `
  INSERT INTO partitions_by_hash AS listed
  SELECT ${BUCKET}, $3, array_agg((${FINGERPRINT} << ${PLACE_BITS}) | $4)
  FROM transactions, LATERAL (VALUES (hash_key), (inner_hash_key)) AS keys(key)
  WHERE id BETWEEN $1 AND $2 AND key IS NOT NULL GROUP BY 1 ORDER BY 1
  ON CONFLICT (bucket, first_ledger) DO UPDATE SET entries = listed.entries || excluded.entries
  WHERE NOT listed.entries @> excluded.entries`;

const MARK_SUMMARIZED = `
  UPDATE partitions
  SET summarized = true, last_close_time = (SELECT max(close_time) FROM ledgers WHERE sequence BETWEEN $1 AND $2)
  WHERE first_ledger = $1 AND writes = $3`;

/** Needs the retention lock. It does not count if ledgers have been stored in the partition since that was listed. */
export async function summarize(
  client: Queryable,
  { first, last, writes }: Partition,
  head: Head,
): Promise<void> {
  const run = runHolding(first, head).first;
  const ids = [toid(first), toid(last, LAST_TRANSACTION, LAST_OPERATION)];
  await client.query(LIST_HASHES, [...ids, run, (first - run) / head.partitionLedgers]);
  await client.query(MARK_SUMMARIZED, [first, last, writes]);
}

const FORGET_RUN = `
  WITH unmarked AS (UPDATE partitions SET summarized = false WHERE first_ledger BETWEEN $1 AND $2)
  DELETE FROM partitions_by_hash WHERE first_ledger = $1`;

/**
 * Needs the retention lock. The entries of what retention has cleared only cost space, and go once the floor has
 * passed their whole run. What is left of it is then summarized again.
 */
export async function forgetSummaries(client: Queryable, cleared: LedgerRange[], head: Head): Promise<void> {
  const runs = new Map(
    cleared.map(({ first }) => runHolding(first, head)).map(({ first, last }) => [first, last]),
  );
  for (const [first, last] of runs)
    if (last < head.retainedFrom) await client.query(FORGET_RUN, [first, last]);
}
