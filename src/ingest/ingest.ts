import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { LedgerSource, RawLedger } from '../sources/source.ts';
import { pause } from '../runtime/waiting.ts';
import { type Batch, commitBatch, unlessOverlap } from '../store/commit.ts';
import type { Database } from '../store/database.ts';
import { derivedSets, tablesFor } from '../store/derived.ts';
import { announceFollower, leftToFollower } from '../store/follower.ts';
import { type Head, readHead } from '../store/head.ts';
import type { Lease } from '../store/lease.ts';
import { Lock } from '../store/locks.ts';
import {
  difference,
  holding,
  intersection,
  type LedgerRange,
  nextEdge,
  span,
  union,
} from '../store/ranges.ts';
import { filteredLedgers, keptNames, type Policy, storedLedgers } from '../store/retention/coverage.ts';
import { Claims } from './claims.ts';
import { createChainCheck } from './ledger-faults.ts';
import { RETRY_MS, withLeases } from './leases.ts';
import { runPipeline } from './pipeline.ts';
import { RewindableSource } from './rewindable-source.ts';
import { WorkerPool } from './worker-pool.ts';
import type { WorkerSettings } from './worker.ts';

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
  /** Whether the source waits for new ledgers even without `follow`, as a network does. */
  endless?: boolean;
  policy?: Policy;
  threads: number;
  log: Logger;
  /** Stops ingestion after the commit in hand, without an error. */
  signal: AbortSignal;
  onCommit: (committed: Committed) => void;
}

/** Processes that backfill one range together claim it in runs of this many ledgers. */
const CLAIM_LEDGERS = 256;

/** Indexes the ledgers asked for that the database lacks. It outlasts restarts of the database. */
export async function ingest(options: IngestOptions): Promise<void> {
  const run = new Ingestion(options);
  await withLeases(options.database, options.signal, (lease) => run.untilDone(lease)).finally(() =>
    run.close(),
  );
}

/** What lasts as long as one connection does. */
interface IngestSession {
  lease: Lease;
  /** Null for the follower, which is alone in its work. */
  claims: Claims | null;
  signal: AbortSignal;
}

class Ingestion {
  readonly #options: IngestOptions;
  readonly #policy: Policy;
  readonly #follows: boolean;
  readonly #reader: RewindableSource;
  #workers: { pool: WorkerPool; settings: WorkerSettings } | null = null;
  /** It only shrinks, so that what retention drops behind us is not fetched again and again. */
  #wanted: LedgerRange[] | null = null;

  constructor(options: IngestOptions) {
    const { source, to, follow, endless = false } = options;
    this.#options = options;
    this.#policy = options.policy ?? { only: false, restores: false };
    this.#follows = to === null && (follow || endless);
    this.#reader = new RewindableSource(source, { to, follow });
  }

  async untilDone(lease: Lease): Promise<void> {
    const { source, from, to } = this.#options;
    const signal = AbortSignal.any([this.#options.signal, lease.signal]);
    const session = {
      lease,
      claims: this.#follows ? null : new Claims(lease, Lock.BACKFILL, CLAIM_LEDGERS),
      signal,
    };
    if (this.#follows) await this.#standBy(session);
    this.#wanted ??= span(
      from ?? resumePoint(await lease.use(readHead)) ?? (await source.defaultStart(signal)),
      to ?? Infinity,
    );
    if (this.#follows) await lease.use((client) => announceFollower(client, this.#wanted![0]!.first));

    for (;;) {
      const head = await this.#review(lease);
      if (this.#wanted.length === 0) return;
      const first = session.claims ? await session.claims.claimFirst(this.#wanted) : this.#wanted[0]!.first;
      // Where the rest is claimed by others, stay in case one of them dies.
      if (first === null) await pause(RETRY_MS, signal);
      else await this.#ingestFrom(first, head, session).catch(unlessOverlap);
      await session.claims?.releaseBefore(Infinity);
    }
  }

  async close(): Promise<void> {
    this.#reader.close();
    await this.#workers?.pool.close();
  }

  async #standBy({ lease, signal }: IngestSession): Promise<void> {
    const { log } = this.#options;
    if (await lease.tryLock(Lock.FOLLOWER)) return;
    log.info('Another process is following the network; standing by to take over.');
    while (!(await lease.tryLock(Lock.FOLLOWER))) await pause(RETRY_MS, signal);
    log.info('Taking over as the follower.');
  }

  /** Crosses off the ledgers that need nothing more from us. */
  async #review(lease: Lease): Promise<Head> {
    const head = await lease.use(readHead);
    const left = await lease.use((client) => leftToFollower(client, head));
    const done = intersection(storedLedgers(head, this.#policy), union(head.projected, left));
    this.#wanted = difference(this.#wanted!, done);
    return head;
  }

  /** Goes on for as long as ledgers need the same treatment, the source lasts, and nobody else claims them. */
  async #ingestFrom(first: number, head: Head, { lease, claims, signal }: IngestSession): Promise<void> {
    const { source, to, onCommit } = this.#options;
    const range = {
      first,
      last: Math.min(holding(this.#wanted!, first)!.last, this.#nextChange(head, first) - 1),
    };
    const only = holding(filteredLedgers(head, this.#policy), first) ? keptNames(head) : null;
    const workers = await this.#workersFor({
      passphrase: head.passphrase,
      stateScope: head.stateScope,
      only,
      trimsClosings: head.derivedFor !== null,
      tables: tablesFor(head, { first, last: first }),
    });
    const done = new AbortController();
    const reading = AbortSignal.any([signal, done.signal]);
    const ledgers = this.#reader.read(range, reading);
    const check = createChainCheck(first);
    let sourceEndedAt = Infinity;

    /** Someone may have stored a run, and let go of it, since we last looked. */
    const isOurs = async (ledger: number): Promise<boolean> => {
      if (!claims || (claims.holds(ledger) && ledger > first)) return true;
      if (!(await claims.claim(ledger))) return false;
      await this.#review(lease);
      return holding(this.#wanted!, ledger) !== undefined;
    };

    async function* claimed(): AsyncGenerator<RawLedger> {
      for (let next = first; next <= range.last && (await isOurs(next)); next++) {
        const taken = await ledgers.next();
        if (taken.done) {
          sourceEndedAt = next;
          return;
        }
        check(taken.value);
        yield taken.value;
      }
    }

    const commit = async (batch: Batch, buildSeconds: number): Promise<void> => {
      const started = performance.now();
      const settings = { planned: head, policy: this.#policy, sourceTip: source.knownTip() };
      await lease.use((client) => commitBatch(client, batch, settings));
      this.#wanted = difference(this.#wanted!, [batch.range]);
      this.#reader.release(batch.range.last);
      onCommit({ batch, buildSeconds, writeSeconds: (performance.now() - started) / 1000 });
      await claims?.releaseBefore(batch.range.last + 1);
    };

    await runPipeline(claimed(), { workers, signal: reading, commit }).finally(() => done.abort());
    if (sourceEndedAt === Infinity) return;
    if (to !== null) {
      throw new OperatorError(
        `${source.description} ends before ledger ${sourceEndedAt}, and --to is ${to}.`,
      );
    }
    this.#wanted = difference(this.#wanted!, span(sourceEndedAt));
  }

  /** The first later ledger that may need another treatment than this one. */
  #nextChange(head: Head, ledger: number): number {
    const sets = [
      head.ingested,
      head.projected,
      storedLedgers(head, this.#policy),
      filteredLedgers(head, this.#policy),
      ...derivedSets(head),
    ];
    return nextEdge(sets, ledger);
  }

  async #workersFor(settings: WorkerSettings): Promise<WorkerPool> {
    if (this.#workers && isDeepStrictEqual(this.#workers.settings, settings)) return this.#workers.pool;
    await this.#workers?.pool.close();
    this.#workers = { pool: new WorkerPool(this.#options.threads, settings), settings };
    return this.#workers.pool;
  }
}

/** History may end before the ledger at which state was loaded, or there may be state alone. */
function resumePoint({ projected, stateLedger }: Head): number | null {
  const last = projected.at(-1)?.last ?? stateLedger;
  return last === 0 ? null : last + 1;
}
