import type { Lease } from '../store/lease.ts';
import type { LedgerRange, Ranges } from '../store/ranges.ts';

/** This process's share of a backfill or a reindex, in runs of ledgers. Claims only save work: the commit is what refuses a ledger twice. */
export class Claims {
  readonly #lease: Lease;
  readonly #lock: number;
  readonly #runLedgers: number;
  readonly #held = new Set<number>();

  constructor(lease: Lease, lock: number, runLedgers: number) {
    this.#lease = lease;
    this.#lock = lock;
    this.#runLedgers = runLedgers;
  }

  #runOf(ledger: number): number {
    return Math.floor(ledger / this.#runLedgers);
  }

  runHolding(ledger: number): LedgerRange {
    const first = this.#runOf(ledger) * this.#runLedgers;
    return { first, last: first + this.#runLedgers - 1 };
  }

  /** Claims the first of these ledgers that nobody else has. */
  async claimFirst(ranges: Ranges): Promise<number | null> {
    for (const { first, last } of ranges) {
      for (let ledger = first; ledger <= last; ledger = this.runHolding(ledger).last + 1) {
        if (await this.claim(ledger)) return ledger;
      }
    }
    return null;
  }

  holds(ledger: number): boolean {
    return this.#held.has(this.#runOf(ledger));
  }

  async claim(ledger: number): Promise<boolean> {
    const run = this.#runOf(ledger);
    if (!this.#held.has(run) && (await this.#lease.tryLock(this.#lock, run))) this.#held.add(run);
    return this.#held.has(run);
  }

  async releaseBefore(ledger: number): Promise<void> {
    for (const run of this.#held) {
      if (run >= this.#runOf(ledger)) continue;
      this.#held.delete(run);
      await this.#lease.unlock(this.#lock, run);
    }
  }
}
