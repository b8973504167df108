// State is right only if ledgers reach it in order. So a backfill that runs ahead of a live follower stores
// history alone, and the follower passes those ledgers through the projections when it gets there.
import type { Queryable } from './database.ts';
import type { Head } from './head.ts';
import { Lock } from './locks.ts';
import { type LedgerRange, span } from './ranges.ts';

/** Tells other writers, for as long as this connection lasts, that it will go through every ledger from `first`. */
export async function announceFollower(client: Queryable, first: number): Promise<void> {
  await client.query('SELECT pg_advisory_lock($1, $2)', [Lock.FOLLOWING_FROM, first]);
}

/** The ledgers that another process, which is following the network, will project when it reaches them. */
export async function leftToFollower(client: Queryable, { projected }: Head): Promise<LedgerRange[]> {
  const { rows } = await client.query<{ first: number }>(
    `SELECT objid::int AS first FROM pg_locks
     WHERE locktype = 'advisory' AND classid = $1 AND pid <> pg_backend_pid()
       AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
    [Lock.FOLLOWING_FROM],
  );
  return rows[0] ? span(Math.max(rows[0].first, (projected.at(-1)?.last ?? 0) + 1)) : [];
}
