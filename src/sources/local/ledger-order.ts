import { OperatorError } from '../../runtime/operator-error.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { RecentHashes } from '../recent-hashes.ts';
import type { ReadRange } from '../source.ts';

/** Lets each wanted ledger through once. Core writes a ledger before committing it, so a crash repeats some. */
export class LedgerOrder {
  /** The lowest ledger that is still wanted. */
  next: number;
  readonly #from: number;
  readonly #to: number;
  readonly #hashes = new RecentHashes();
  /** Ranges that were jumped over. A ledger from one of them is late, not a repeat. */
  readonly #gaps: Array<{ from: number; to: number }> = [];

  constructor(range: ReadRange) {
    this.next = this.#from = range.from;
    this.#to = range.to ?? Infinity;
  }

  get finished(): boolean {
    return this.next > this.#to;
  }

  admit({ sequence, hash, origin }: IdentifiedLedger): boolean {
    if (sequence < this.#from) return false;
    if (sequence >= this.next) {
      if (sequence > this.next) this.#gaps.push({ from: this.next, to: sequence - 1 });
      this.#hashes.add(sequence, hash);
      this.next = sequence + 1;
      return sequence <= this.#to;
    }
    if (this.#hashes.contradicts(sequence, hash)) {
      throw new OperatorError(`${origin}: ledger ${sequence} comes a second time with another hash`);
    }
    if (this.#gaps.some((gap) => sequence >= gap.from && sequence <= gap.to)) {
      throw outOfOrder(origin, sequence, this.next - 1);
    }
    return false;
  }
}

export function outOfOrder(origin: string, sequence: number, after: number): OperatorError {
  return new OperatorError(`${origin}: ledger ${sequence} comes after ledger ${after}; ledgers must ascend`);
}
