const REMEMBERED = 8;
/** Whatever was seen before, the first poll for a ledger waits no longer than this many. */
const MOST_POLLS_SKIPPED = 12;

/**
 * When to ask for the next ledger. Ledgers come at a steady pace, so polling begins just before the next is
 * due: it is found as soon as by polling all along, with two or three requests in place of ten.
 */
export class PollSchedule {
  readonly #pollMs: number;
  #intervals: number[] = [];
  #lastArrival: number | null = null;

  constructor(pollMs: number) {
    this.#pollMs = pollMs;
  }

  /** One new ledger was found by waiting for it. `guessMs` serves until an interval has been seen. */
  arrived(now: number, guessMs: number | null): void {
    const interval = this.#lastArrival === null ? guessMs : now - this.#lastArrival;
    if (interval !== null) this.#intervals = [...this.#intervals, interval].slice(-REMEMBERED);
    this.#lastArrival = now;
  }

  /** Ledgers were there already, so nothing is known of when they came. */
  reset(): void {
    this.#intervals = [];
    this.#lastArrival = null;
  }

  /** How long to wait before the first poll. */
  quietMs(now: number): number {
    const short = this.#intervals.toSorted((a, b) => a - b)[Math.floor(this.#intervals.length / 4)];
    if (short === undefined || this.#lastArrival === null) return 0;
    const quiet = Math.min(short - this.#pollMs, MOST_POLLS_SKIPPED * this.#pollMs);
    return Math.max(0, this.#lastArrival + quiet - now);
  }
}
