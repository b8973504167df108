import type { Logger } from 'pino';
import { OperatorError } from '../../runtime/operator-error.ts';
import { type Checkpoint, CHECKPOINT_FREQUENCY, type HistoryArchive } from './history-archive.ts';

/** Copies of one history archive, each standing in for the one before it. */
export class ArchiveMirrors {
  readonly #openers: (() => Promise<HistoryArchive>)[];
  readonly #opened: HistoryArchive[] = [];
  readonly #log: Logger;
  readonly #signal: AbortSignal;
  #current = 0;

  constructor(openers: (() => Promise<HistoryArchive>)[], log: Logger, signal: AbortSignal) {
    this.#openers = openers;
    this.#log = log;
    this.#signal = signal;
  }

  /** Does the work with each copy in turn until it succeeds. It must leave nothing behind when it fails. */
  async use<T>(work: (archive: HistoryArchive) => Promise<T>): Promise<T> {
    for (let left = this.#openers.length - 1; ; left--) {
      try {
        return await work((this.#opened[this.#current] ??= await this.#openers[this.#current]!()));
      } catch (error) {
        if (left === 0 || this.#signal.aborted || !(error instanceof OperatorError)) throw error;
        this.#log.warn(`${error.message}; trying the next archive`);
        this.#current = (this.#current + 1) % this.#openers.length;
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
