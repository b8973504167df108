import { availableParallelism } from 'node:os';
import { type Committed, ingest } from '../ingest/ingest.ts';
import type { LedgerSource } from '../sources/source.ts';
import type { Database } from '../store/database.ts';
import type { ProgressReport } from './environment.ts';
import type { Installation } from './installation.ts';
import { newestStored, type RejoinOptions, skippingGaps } from './rejoin.ts';
import { type RetentionOptions, withRetention } from './retention.ts';
import { openLedgerSource, readsNetwork, type SourceOptions } from './sources.ts';
import { isStateOnly, prepareState, type StateOptions, withState } from './state.ts';
import { waitRecorder } from './wait-recorder.ts';

export interface IngestionOptions extends SourceOptions, StateOptions, RetentionOptions, RejoinOptions {
  threads: number;
}

/** One connection does the writing, and it cannot keep up with more threads than this. */
const MOST_USEFUL_THREADS = 4;
/** Writing takes about a core, and each thread that has none to itself only adds the cost of warming it up. */
const SPARE_CORES = Math.max(1, availableParallelism() - 1);
export const DEFAULT_THREADS = Math.min(SPARE_CORES, MOST_USEFUL_THREADS);

export interface IngestionHooks {
  onSource?(source: LedgerSource): void;
  onCommit?(committed: Committed): void;
}

/** Loads state if need be, then indexes ledgers until the source or the range ends. */
export function runIngestion(
  installation: Installation,
  options: IngestionOptions,
  follow: boolean,
  hooks: IngestionHooks = {},
): Promise<void> {
  return skippingGaps(installation, options, (moved) => ingestUpToGap(installation, moved, follow, hooks));
}

async function ingestUpToGap(
  installation: Installation,
  options: IngestionOptions,
  follow: boolean,
  hooks: IngestionHooks,
): Promise<void> {
  const { database } = installation;
  if (isStateOnly(installation, options, follow)) {
    await prepareState(installation, options, follow);
    return;
  }
  // Before state, so that a wrong source shows at once.
  const recordedCloseTimes = (from: number, to: number): Promise<number[]> => closeTimes(database, from, to);
  const source = await openLedgerSource(options, {
    ...installation,
    follow,
    recordedCloseTimes,
    skipsGap: options.skipGap ?? false,
    newestStored: await newestStored(database).catch(() => null),
    onWait: waitRecorder(installation, options),
  });
  hooks.onSource?.(source);
  const endless = readsNetwork(options);
  await withState(installation, options, { follow, endless }, () =>
    indexLedgers(installation, options, { source, follow, endless }, hooks),
  );
}

async function indexLedgers(
  installation: Installation,
  options: IngestionOptions,
  { source, follow, endless }: { source: LedgerSource; follow: boolean; endless: boolean },
  hooks: IngestionHooks,
): Promise<void> {
  const { database, log, signal } = installation;
  log.info(`Indexing ${source.description}`);

  const report = new Report(installation, () => options.to ?? source.knownTip());
  try {
    await withRetention(installation, options, (policy) =>
      ingest({
        database,
        source,
        from: options.from ?? null,
        to: options.to ?? null,
        follow,
        endless,
        policy,
        threads: options.threads,
        log,
        signal,
        onCommit(committed) {
          report.add(committed);
          hooks.onCommit?.(committed);
        },
      }),
    );
  } finally {
    report.finish();
  }
}

async function closeTimes(database: Database, from: number, to: number): Promise<number[]> {
  const rows = await database.rows<{ close_time: bigint }>(
    'SELECT close_time FROM ledgers WHERE sequence BETWEEN $1 AND $2 ORDER BY sequence',
    [from, to],
  );
  return rows.map((row) => Number(row.close_time));
}

/** Within this many ledgers of the source's tip, ingestion is following rather than catching up. */
const CAUGHT_UP_LEDGERS = 2;

/** Tells the operator how far ingestion has come. */
class Report {
  readonly #installation: Installation;
  readonly #target: () => number | null;
  readonly #progress: ProgressReport;
  readonly #startedAt = Date.now();
  #ledgers = 0;
  #transactions = 0;
  #caughtUp = false;

  constructor(installation: Installation, target: () => number | null) {
    this.#installation = installation;
    this.#target = target;
    this.#progress = installation.startProgress('Indexing', 'ledgers');
  }

  add({ batch: { range, transactionCount } }: Committed): void {
    const { log } = this.#installation;
    this.#ledgers += range.last - range.first + 1;
    this.#transactions += transactionCount;
    log.debug({ ...range, transactions: transactionCount }, 'Stored ledgers');
    const target = this.#target();
    const caughtUp =
      target !== null && target - range.last <= (this.#caughtUp ? 10 * CAUGHT_UP_LEDGERS : CAUGHT_UP_LEDGERS);
    if (!caughtUp) {
      this.#progress.update(
        this.#ledgers,
        target && this.#ledgers + target - range.last,
        `at ledger ${range.last}`,
      );
    } else if (!this.#caughtUp) {
      this.#progress.finish();
      log.info(`Caught up at ledger ${range.last}`);
    }
    this.#caughtUp = caughtUp;
  }

  finish(): void {
    this.#progress.finish();
    const seconds = ((Date.now() - this.#startedAt) / 1000).toFixed(1);
    this.#installation.log.info(
      `Indexed ${this.#ledgers} new ledgers with ${this.#transactions} transactions in ${seconds} s`,
    );
  }
}
