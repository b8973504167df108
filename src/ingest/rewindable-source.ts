import type { LedgerSource, RawLedger, ReadRange } from '../sources/source.ts';
import { abortable, ahead } from '../runtime/waiting.ts';
import type { LedgerRange } from '../store/ranges.ts';

interface Reading {
  ledgers: AsyncIterator<RawLedger>;
  stop: AbortController;
  /** The ledger that follows those already taken. */
  next: number;
  upcoming: Promise<IteratorResult<RawLedger>> | null;
}

/**
 * Reads a source so that an attempt can be given up and made again. Ledgers stay in memory until they are
 * released, since a pipe will not give them a second time.
 */
export class RewindableSource {
  readonly #source: LedgerSource;
  readonly #ending: Pick<ReadRange, 'to' | 'follow'>;
  #unreleased: RawLedger[] = [];
  #reading: Reading | null = null;

  constructor(source: LedgerSource, ending: Pick<ReadRange, 'to' | 'follow'>) {
    this.#source = source;
    this.#ending = ending;
  }

  async *read({ first, last }: LedgerRange, signal: AbortSignal): AsyncGenerator<RawLedger> {
    signal.throwIfAborted();
    this.release(first - 1);
    if ((this.#unreleased[0]?.sequence ?? this.#reading?.next) !== first) this.#open(first);
    for (let next = first; next <= last;) {
      signal.throwIfAborted();
      const ledger =
        (this.#reading!.next > next && this.#unreleased.find(({ sequence }) => sequence >= next)) ||
        (await this.#take(this.#reading!, signal));
      if (!ledger) return;
      next = ledger.sequence + 1;
      yield ledger;
    }
  }

  release(through: number): void {
    this.#unreleased = this.#unreleased.filter(({ sequence }) => sequence > through);
  }

  close(): void {
    this.#reading?.stop.abort();
    this.#reading?.ledgers.return?.().catch(() => {});
  }

  #open(from: number): void {
    this.close();
    const stop = new AbortController();
    const ledgers = this.#source.read({ from, ...this.#ending, signal: stop.signal })[Symbol.asyncIterator]();
    this.#reading = { ledgers, stop, next: from, upcoming: null };
    this.#unreleased = [];
  }

  /** A wait that is given up leaves its ledger to the next one. */
  async #take(reading: Reading, signal: AbortSignal): Promise<RawLedger | null> {
    const result = await abortable((reading.upcoming ??= ahead(reading.ledgers.next())), signal);
    if (result.done) return null;
    signal.throwIfAborted();
    reading.upcoming = null;
    reading.next = result.value.sequence + 1;
    this.#unreleased.push(result.value);
    return result.value;
  }
}
