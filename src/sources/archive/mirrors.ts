import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../../runtime/operator-error.ts';
import { TransientError } from '../http/retry.ts';
import { parseLocation } from '../objects/open-store.ts';
import { inRounds, ROUNDS_OF_FAULTS, ROUNDS_OF_REFUSALS } from '../rounds.ts';
import { DEFAULT_POLL_MS } from '../settings.ts';
import { SourceFault } from '../source-fault.ts';
import {
  type ArchiveOptions,
  type Checkpoint,
  CHECKPOINT_FREQUENCY,
  type HistoryArchive,
  openArchive,
} from './history-archive.ts';

export interface MirrorOptions extends Omit<ArchiveOptions, 'location'> {
  locations: string[];
  /** Whether to outlast every fault, rather than give up when all copies have failed repeatedly. */
  patient: boolean;
  pollMs?: number;
  signal: AbortSignal;
}

/** Retries for some minutes, since switching to another copy restarts the bucket's download. */
const ATTEMPTS_BEFORE_FAILOVER = 20;
/** Once one copy has told its latest checkpoint, the others get this long. */
const STRAGGLER_MS = 3000;

type Copy = () => Promise<HistoryArchive>;

/** Copies of one history archive, each used when the one before it fails. */
export class ArchiveMirrors {
  #copies: Copy[];
  readonly #options: MirrorOptions;
  #hasAnswered = false;

  constructor(options: MirrorOptions) {
    const attempts = options.attempts ?? ATTEMPTS_BEFORE_FAILOVER;
    this.#copies = options.locations.map((location) => {
      let opened: HistoryArchive | undefined;
      return async () => (opened ??= await openArchive({ ...options, location, attempts }));
    });
    this.#options = options;
  }

  /** Does the work with each copy in turn until it succeeds. It must leave nothing behind when it fails. */
  use<T>(work: (archive: HistoryArchive) => Promise<T>): Promise<T> {
    return this.#inRounds(async () => {
      const errors: OperatorError[] = [];
      for (const copy of this.#copies) {
        if (errors.length > 0) this.#options.log.warn(`${errors.at(-1)!.message}; trying the next archive`);
        try {
          const result = await work(await copy());
          this.#prefer(copy);
          return result;
        } catch (error) {
          if (this.#options.signal.aborted || !(error instanceof OperatorError)) throw error;
          errors.push(error);
        }
      }
      throw mostHopeful(errors);
    });
  }

  checkpoint(sequence: number): Promise<Checkpoint> {
    return this.use((archive) => archive.checkpoint(sequence, this.#options.signal));
  }

  /** The newest published checkpoint that is not after a ledger; null if the first one is. */
  async newestUpTo(ledger: number): Promise<number | null> {
    const latest = await this.#inRounds(() => this.#latestOfAll());
    const sequence = latest <= ledger ? latest : ledger - ((ledger + 1) % CHECKPOINT_FREQUENCY);
    return sequence > 0 ? sequence : null;
  }

  /** A copy that is no longer published to looks sound, so all are asked. */
  async #latestOfAll(): Promise<number> {
    const done = new AbortController();
    const signal = AbortSignal.any([this.#options.signal, done.signal]);
    const copies = this.#copies;
    const latest = copies.map(() => -1);
    const asking = copies.map(async (copy, i) => (latest[i] = await (await copy()).latestCheckpoint(signal)));
    try {
      await Promise.any(asking).catch(({ errors }: AggregateError) => Promise.reject(mostHopeful(errors)));
      await Promise.race([Promise.allSettled(asking), sleep(STRAGGLER_MS, null, { signal })]);
    } finally {
      done.abort();
    }
    const newest = Math.max(...latest);
    this.#prefer(copies[latest.indexOf(newest)]!);
    return newest;
  }

  #prefer(copy: Copy): void {
    this.#hasAnswered = true;
    const i = this.#copies.indexOf(copy);
    this.#copies = [...this.#copies.slice(i), ...this.#copies.slice(0, i)];
  }

  #inRounds<T>(work: () => Promise<T>): Promise<T> {
    const { patient, locations, pollMs = DEFAULT_POLL_MS } = this.#options;
    const most = (fault: SourceFault): number => {
      if (patient) return Infinity;
      if (locations.every((location) => parseLocation(location).kind === 'path')) return 1;
      if (this.#hasAnswered) return ROUNDS_OF_FAULTS;
      // It has been tried several times already, and the address may be wrong.
      return fault instanceof TransientError ? 1 : ROUNDS_OF_REFUSALS;
    };
    return inRounds(work, most, { ...this.#options, pollMs });
  }
}

/** Damage in one copy is no reason to stop while another may yet answer. */
function mostHopeful(errors: Error[]): Error {
  return errors.find((error) => error instanceof SourceFault) ?? errors.at(-1)!;
}
