import { pause } from '../runtime/waiting.ts';
import { unlessOverlap } from '../store/commit.ts';
import { completePartitions } from '../store/create-partitions.ts';
import type { Database } from '../store/database.ts';
import { derivedSets, pendingLedgers, tablesFor } from '../store/derived.ts';
import { readHead } from '../store/head.ts';
import type { Lease } from '../store/lease.ts';
import { Lock } from '../store/locks.ts';
import { listPartitions } from '../store/partitions.ts';
import { intersection, type LedgerRange, nextEdge, type Ranges } from '../store/ranges.ts';
import { commitRebuilt } from '../store/reindex/commit-rebuilt.ts';
import { settleSums } from '../store/reindex/requests.ts';
import { findSumRebuild } from '../store/reindex/sums.ts';
import { countableIn } from '../store/statistics/uncounted.ts';
import { readSlice } from '../store/stored-ledgers.ts';
import { Claims } from './claims.ts';
import { RETRY_MS, withLeases } from './leases.ts';
import { Rebuilder } from './rebuilder.ts';

/** Threads and processes share the work in runs of this many ledgers. */
const CLAIM_LEDGERS = 64;

export interface ReindexOptions {
  database: Database;
  range: LedgerRange;
  threads: number;
  /** Stops the work after the commits in hand, without an error. */
  signal: AbortSignal;
  /** Told what is still pending in the range, at the start and after each commit. */
  onProgress: (pending: Ranges) => void;
}

/** Rebuilds the pending ledgers of a range from their stored bodies, until none is left. */
export async function reindex(options: ReindexOptions): Promise<void> {
  const { database, range, threads } = options;
  const failed = new AbortController();
  const signal = AbortSignal.any([options.signal, failed.signal]);
  await settleSums(database);
  // SQL over `transactions` fails for as long as any other server lacks the readable columns.
  await withLeases(database, signal, async (lease) => {
    const moved = (await lease.use(listPartitions)).filter(({ server }) => server !== null);
    for (const partition of intersection(moved, [range]))
      await lease.use((client) => completePartitions(client, partition));
  });

  const { passphrase } = await readHead(database.pool);
  async function work(): Promise<void> {
    const rebuilder = new Rebuilder({ passphrase });
    await withLeases(database, signal, (lease) => rebuildPending(lease, rebuilder, { ...options, signal }))
      .catch((error: unknown) => failed.abort(error))
      .finally(() => rebuilder.close());
  }
  await Promise.all(Array.from({ length: threads }, work));
  failed.signal.throwIfAborted();
  if (!signal.aborted) await settleSums(database);
}

async function rebuildPending(
  lease: Lease,
  rebuilder: Rebuilder,
  { range: wanted, signal, onProgress }: ReindexOptions,
): Promise<void> {
  const claims = new Claims(lease, Lock.REINDEX, CLAIM_LEDGERS);
  for (let claimed: number | null = null; !signal.aborted;) {
    // Read after claiming, since another thread may have finished the run just before.
    const head = await lease.use(readHead);
    const pending = intersection(pendingLedgers(head), [wanted]);
    onProgress(pending);
    if (pending.length === 0) return;
    const [ours] = claimed === null ? [] : intersection(pending, [claims.runHolding(claimed)]);
    if (!ours) {
      await claims.releaseBefore(Infinity);
      claimed = await claims.claimFirst(pending);
      // Where the rest is claimed by others, stay in case one of them dies.
      if (claimed === null) await pause(RETRY_MS, signal);
      continue;
    }

    const unsummed = (await lease.use(findSumRebuild))?.unsummed ?? [];
    const { first } = ours;
    const end = Math.min(ours.last, nextEdge([...derivedSets(head), unsummed], first) - 1);
    const ledgers = await lease.use((client) => readSlice(client, { first, last: end }));
    const range = { first, last: ledgers.at(-1)?.sequence ?? end };
    const countable = await lease.use((client) => countableIn(client, head, range));
    const rebuilding = { range, ledgers, tables: tablesFor(head, range), countable };
    const rebuilt = await rebuilder.rebuild(rebuilding);
    await lease.use((client) => commitRebuilt(client, rebuilding, rebuilt)).catch(unlessOverlap);
  }
}
