import type { Logger } from 'pino';
import { OperatorError } from '../../runtime/operator-error.ts';
import { TransientError } from '../http/retry.ts';
import {
  type ArchiveOptions,
  type Checkpoint,
  CHECKPOINT_FREQUENCY,
  type HistoryArchive,
  openArchive,
} from './history-archive.ts';

export interface MirrorOptions extends Omit<ArchiveOptions, 'location'> {
  locations: string[];
  /** Whether to wait for archives that are out of reach at the start. One that has answered is always waited for. */
  patient: boolean;
  signal: AbortSignal;
}

/** Retries for some minutes, since switching to another copy restarts the bucket's download. */
const ATTEMPTS_BEFORE_FAILOVER = 20;

/** Copies of one history archive, each used when the one before it fails. */
export class ArchiveMirrors {
  readonly #copies: (() => Promise<HistoryArchive>)[];
  readonly #log: Logger;
  readonly #signal: AbortSignal;
  #patient: boolean;

  constructor({ locations, patient, signal, ...options }: MirrorOptions) {
    const attempts = options.attempts ?? (locations.length > 1 ? ATTEMPTS_BEFORE_FAILOVER : Infinity);
    this.#copies = locations.map((location) => {
      let opened: HistoryArchive | undefined;
      return async () => (opened ??= await openArchive({ ...options, location, attempts }));
    });
    this.#log = options.log;
    this.#signal = signal;
    this.#patient = patient;
  }

  /** Does the work with each copy in turn until it succeeds. It must leave nothing behind when it fails. */
  async use<T>(work: (archive: HistoryArchive) => Promise<T>): Promise<T> {
    const untried = [...this.#copies];
    for (;;) {
      const copy = untried.shift()!;
      try {
        const result = await work(await copy());
        this.#patient = true;
        this.#copies.unshift(...this.#copies.splice(this.#copies.indexOf(copy)));
        return result;
      } catch (error) {
        if (this.#signal.aborted || !(error instanceof OperatorError)) throw error;
        if (this.#patient && error instanceof TransientError) untried.push(copy);
        if (untried.length === 0) throw error;
        this.#log.warn(`${error.message}; trying ${untried[0] === copy ? 'again' : 'the next archive'}`);
      }
    }
  }

  checkpoint(sequence: number): Promise<Checkpoint> {
    return this.use((archive) => archive.checkpoint(sequence, this.#signal));
  }

  /** The newest published checkpoint that is not after a ledger; null if the first one is. */
  async newestUpTo(ledger: number): Promise<number | null> {
    const latest = await this.use((archive) => archive.latestCheckpoint(this.#signal));
    const sequence = latest <= ledger ? latest : ledger - ((ledger + 1) % CHECKPOINT_FREQUENCY);
    return sequence > 0 ? sequence : null;
  }
}
