import { messageOf } from '../../runtime/operator-error.ts';
import { pause } from '../../runtime/waiting.ts';
import { type Database, isTransient } from '../../store/database.ts';
import { readHead } from '../../store/head.ts';
import { forgetSummaries } from '../../store/partition-summaries.ts';
import { listPartitions, type Partition } from '../../store/partitions.ts';
import { pruneBlocks } from '../../store/postings.ts';
import { dropMinuteCandles, raiseMinuteFloor } from '../../store/retention/derived-data.ts';
import { raiseFloor, type Retention } from '../../store/retention/floor.ts';
import { swapWhenFree, withMaintenance } from '../../store/retention/maintenance.ts';
import { UNUSED_SCHEMAS } from '../../store/servers/remote-schemas.ts';
import { Summarizer } from './summarize.ts';
import { Thinner } from './thin.ts';

const EVERY_MS = 1000;
const SELDOM_MS = 10_000;
const AFTER_FAILURE_MS = 30_000;
/** Gateways go by a head that may be a second old, so rows outlast the floor's passing by more than that. */
const GRACE_MS = 2500;

export interface RetainOptions {
  database: Database;
  /** With none the floor stays, and only what a backfill leaves below it is cleared. */
  retention: Retention | null;
  /** The age in seconds at which minute candles go. */
  minuteCandles?: number;
  signal: AbortSignal;
}

/** Applies retention and summarizes partitions while `ingest` runs, and once more when it has ended by itself. */
export async function retainDuring(options: RetainOptions, ingest: () => Promise<void>): Promise<void> {
  const { database, retention } = options;
  const ended = new AbortController();
  const signal = AbortSignal.any([options.signal, ended.signal]);
  const raise = async (): Promise<void> => {
    if (retention) await raiseFloor(database, retention);
  };

  let candlesDroppedBefore = 0;
  async function ageCandles(until: AbortSignal): Promise<void> {
    if (options.minuteCandles === undefined) return;
    const floor = await raiseMinuteFloor(database, options.minuteCandles);
    if (floor === candlesDroppedBefore) return;
    await pause(GRACE_MS, until);
    await dropMinuteCandles(database, floor);
    candlesDroppedBefore = floor;
  }

  async function repeat(step: () => Promise<unknown>, everyMs = EVERY_MS): Promise<void> {
    while (!signal.aborted) {
      let wait = everyMs;
      await step().catch((error: unknown) => {
        if (signal.aborted || isTransient(error)) return;
        database.log.warn(`The upkeep of partitions will be tried again: ${messageOf(error)}`);
        wait = AFTER_FAILURE_MS;
      });
      await pause(wait, signal).catch(() => {});
    }
  }

  const sweeps = retention !== null || (await readHead(database.pool)).retainedFrom > 0;
  const summarizer = new Summarizer(database);
  const tasks = [
    repeat(() => summarizer.settled(signal), SELDOM_MS),
    repeat(() => ageCandles(signal), SELDOM_MS),
    ...(sweeps ? [repeat(raise), repeat(() => sweep(database, signal))] : []),
  ];
  try {
    await ingest();
  } finally {
    ended.abort();
    await Promise.all(tasks);
  }
  if (options.signal.aborted) return;
  await ageCandles(options.signal);
  if (sweeps) {
    await raise();
    const hasLeftovers = (await database.rows(UNUSED_SCHEMAS)).length > 0;
    if (!(await sweep(database, options.signal)) && hasLeftovers)
      await withMaintenance(database, options.signal, async () => {});
  }
  await summarizer.all(options.signal).catch((error: unknown) => {
    if (!options.signal.aborted)
      database.log.warn(`The next run will summarize the partitions: ${messageOf(error)}`);
  });
}

async function expired(database: Database, floor: number): Promise<Partition[]> {
  const partitions = await listPartitions(database.pool, { first: 0, last: floor });
  return partitions.filter(({ last, thinned }) => last < floor && !thinned);
}

/** Drops the partitions below the floor, or thins them to the kept names. Returns whether there were any. */
async function sweep(database: Database, signal: AbortSignal): Promise<boolean> {
  const { retainedFrom: floor } = await readHead(database.pool);
  if ((await expired(database, floor)).length === 0) return false;
  await pause(GRACE_MS, signal);
  await withMaintenance(database, signal, async (lease) => {
    // In this order, a name that gains history in a partition is either known to us or spoils its swap.
    const partitions = await expired(database, floor);
    const head = await lease.use(readHead);
    let thinner: Thinner | undefined;
    try {
      for (const partition of partitions) {
        signal.throwIfAborted();
        const stays =
          Thinner.isNeeded(head, partition) &&
          (await (thinner ??= new Thinner(head)).writeSuccessors(lease, partition, signal));
        if (
          await swapWhenFree(lease, partition, stays ? { thinned: true, remoteSchema: null } : null, signal)
        ) {
          const except = stays ? ', except for the kept names' : '';
          database.log.info(
            `Dropped the history of ledgers ${partition.first} to ${partition.last}${except}`,
          );
        }
      }
    } finally {
      await thinner?.close();
    }
    await lease.use((client) => forgetSummaries(client, partitions, head));
    if (partitions.length > 0)
      await pruneBlocks(database, { first: partitions[0]!.first, last: partitions.at(-1)!.last });
  });
  return true;
}
