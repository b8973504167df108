import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import type { LedgerSource, RawLedger } from '../sources/source.ts';
import { type Batch, commitBatch, OverlapError } from '../store/commit.ts';
import { type Database, isTransient } from '../store/database.ts';
import { type Head, latestLedger, type LedgerRange, missingRanges, readHead } from '../store/head.ts';
import { Lease } from '../store/lease.ts';
import { Lock } from '../store/locks.ts';
import { createChainCheck } from './ledger-faults.ts';
import { runPipeline } from './pipeline.ts';
import { WorkerPool } from './worker-pool.ts';

export interface Committed {
  batch: Batch;
  buildSeconds: number;
  writeSeconds: number;
}

export interface IngestOptions {
  database: Database;
  source: LedgerSource;
  /** Null resumes after the head. */
  from: number | null;
  to: number | null;
  follow: boolean;
  threads: number;
  log: Logger;
  /** Stops ingestion after the commit in hand, without an error. */
  signal: AbortSignal;
  onCommit(committed: Committed): void;
}

/** Processes that backfill one range together claim it in runs of this many ledgers. */
const CLAIM_LEDGERS = 256;
const RETRY_MS = 500;

/** Indexes the ledgers asked for that the database lacks. It outlasts restarts of the database. */
export async function ingest(options: IngestOptions): Promise<void> {
  const { database, log, signal } = options;
  const { passphrase, stateScope } = await readHead(database.pool);
  const workers = new WorkerPool(options.threads, { passphrase, stateScope });
  const run = new Ingestion(options, workers);
  let unreachable = false;
  try {
    for (;;) {
      let lease: Lease | undefined;
      try {
        lease = await Lease.open(database);
        unreachable = false;
        return await run.untilDone(lease);
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof OverlapError || isTransient(error) || lease?.signal.aborted)) throw error;
        if (!unreachable && !(error instanceof OverlapError))
          log.warn(`Waiting for the database: ${messageOf(error)}`);
        unreachable = true;
      } finally {
        await lease?.close();
      }
      await sleep(RETRY_MS);
    }
  } finally {
    await workers.close();
  }
}

class Ingestion {
  readonly #options: IngestOptions;
  readonly #workers: WorkerPool;
  #first: number | null;

  constructor(options: IngestOptions, workers: WorkerPool) {
    this.#options = options;
    this.#workers = workers;
    this.#first = options.from;
  }

  async untilDone(lease: Lease): Promise<void> {
    const { source, to, log } = this.#options;
    const signal = AbortSignal.any([this.#options.signal, lease.signal]);
    if (to === null && !(await lease.tryLock(Lock.FOLLOWER))) {
      log.info('Another process is following the network; standing by to take over.');
      while (!(await lease.tryLock(Lock.FOLLOWER))) await sleep(RETRY_MS, null, { signal });
    }
    for (;;) {
      const head = await lease.use(readHead);
      this.#first ??= resumePoint(head) ?? (await source.defaultStart(signal));
      const missing = missingRanges(head, {
        first: Math.max(this.#first, head.retainedFrom),
        last: to ?? Infinity,
      });
      if (missing.length === 0) return;
      const claims = new Claims(lease, to !== null);
      const range = await claims.claimFirst(missing);
      if (!range) {
        // The rest is claimed by others. Stay, in case one of them dies.
        await sleep(RETRY_MS, null, { signal });
        continue;
      }
      const sourceEnded = await this.#ingestRange(range, head, lease, claims, signal);
      await claims.releaseBefore(Infinity);
      if (sourceEnded) return;
    }
  }

  /** Returns whether the source ended, as opposed to the range or our claim on it. */
  async #ingestRange(
    range: LedgerRange,
    head: Head,
    lease: Lease,
    claims: Claims,
    signal: AbortSignal,
  ): Promise<boolean> {
    const { source, follow, onCommit } = this.#options;
    const done = new AbortController();
    const reading = AbortSignal.any([signal, done.signal]);
    const to = range.last === Infinity ? null : range.last;
    const check = createChainCheck(range.first);
    let next = range.first;
    let displaced = false;

    async function* claimed(): AsyncGenerator<RawLedger> {
      for await (const ledger of source.read({ from: range.first, to, follow, signal: reading })) {
        check(ledger);
        displaced = !(await claims.covers(ledger.sequence));
        if (displaced) return;
        next = ledger.sequence + 1;
        yield ledger;
      }
    }

    try {
      await runPipeline(claimed(), {
        workers: this.#workers,
        signal: reading,
        async commit(batch, buildSeconds) {
          const started = performance.now();
          const settings = { partitionLedgers: head.partitionLedgers, sourceTip: source.knownTip() };
          await lease.use((client) => commitBatch(client, batch, settings));
          onCommit({ batch, buildSeconds, writeSeconds: (performance.now() - started) / 1000 });
          await claims.releaseBefore(batch.range.last + 1);
        },
      });
    } finally {
      done.abort();
    }
    if (displaced || next > range.last) return false;
    if (this.#options.to === null) return true;
    throw new OperatorError(
      `${source.description} ends before ledger ${next}, and --to is ${this.#options.to}.`,
    );
  }
}

/** History may end before the ledger at which state was loaded, or there may be state alone. */
function resumePoint(head: Head): number | null {
  const last = latestLedger(head) ?? head.stateLedger;
  return last === 0 ? null : last + 1;
}

/** This process's share of a bounded range. A follower has the database to itself and claims nothing. */
class Claims {
  readonly #lease: Lease;
  readonly #shared: boolean;
  readonly #held = new Set<number>();

  constructor(lease: Lease, shared: boolean) {
    this.#lease = lease;
    this.#shared = shared;
  }

  /** The first missing range, from its first ledger that nobody else has claimed. */
  async claimFirst(missing: LedgerRange[]): Promise<LedgerRange | null> {
    for (const { first, last } of missing) {
      for (let ledger = first; ledger <= last; ledger += CLAIM_LEDGERS - (ledger % CLAIM_LEDGERS)) {
        if (await this.covers(ledger)) return { first: ledger, last };
      }
    }
    return null;
  }

  async covers(ledger: number): Promise<boolean> {
    const claim = Math.floor(ledger / CLAIM_LEDGERS);
    if (!this.#shared || this.#held.has(claim)) return true;
    if (await this.#lease.tryLock(Lock.BACKFILL, claim)) this.#held.add(claim);
    return this.#held.has(claim);
  }

  async releaseBefore(ledger: number): Promise<void> {
    for (const claim of this.#held) {
      if ((claim + 1) * CLAIM_LEDGERS > ledger) continue;
      this.#held.delete(claim);
      await this.#lease.unlock(Lock.BACKFILL, claim);
    }
  }
}
