import type { Lease } from '../store/lease.ts';
import { Lock } from '../store/locks.ts';
import type { Ranges } from '../store/ranges.ts';

/** Processes that backfill one range together claim it in runs of this many ledgers. */
const CLAIM_LEDGERS = 256;

function runOf(ledger: number): number {
  return Math.floor(ledger / CLAIM_LEDGERS);
}

/** This process's share of a backfill. Claims only save work: the commit is what refuses a ledger twice. */
export class Claims {
  readonly #lease: Lease;
  readonly #held = new Set<number>();

  constructor(lease: Lease) {
    this.#lease = lease;
  }

  /** Claims the first of these ledgers that nobody else has. */
  async claimFirst(ranges: Ranges): Promise<number | null> {
    for (const { first, last } of ranges) {
      for (let ledger = first; ledger <= last; ledger = (runOf(ledger) + 1) * CLAIM_LEDGERS) {
        if (await this.claim(ledger)) return ledger;
      }
    }
    return null;
  }

  holds(ledger: number): boolean {
    return this.#held.has(runOf(ledger));
  }

  async claim(ledger: number): Promise<boolean> {
    const run = runOf(ledger);
    if (!this.#held.has(run) && (await this.#lease.tryLock(Lock.BACKFILL, run))) this.#held.add(run);
    return this.#held.has(run);
  }

  async releaseBefore(ledger: number): Promise<void> {
    for (const run of this.#held) {
      if (run >= runOf(ledger)) continue;
      this.#held.delete(run);
      await this.#lease.unlock(Lock.BACKFILL, run);
    }
  }
}
