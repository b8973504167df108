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
  #guessMs: number | null = null;
  #pollsAhead = 1;

  constructor(pollMs: number) {
    this.#pollMs = pollMs;
  }

  /**
   * One new ledger was found by waiting for it. If the first poll found it, it may have come long before, and
   * says only that polling must begin sooner. `guessMs` serves until an interval has been seen.
   */
  arrived(now: number, { atFirstPoll, guessMs }: { atFirstPoll: boolean; guessMs: number | null }): void {
    if (!atFirstPoll && this.#lastArrival !== null)
      this.#intervals = [...this.#intervals, now - this.#lastArrival].slice(-REMEMBERED);
    this.#pollsAhead = atFirstPoll ? 2 * this.#pollsAhead : 1;
    this.#guessMs = guessMs;
    this.#lastArrival = now;
  }

  /** Ledgers were there already, so nothing is known of when they came. */
  reset(): void {
    this.#intervals = [];
    this.#lastArrival = null;
  }

  /** How long to wait before the first poll. */
  quietMs(now: number): number {
    const sorted = this.#intervals.toSorted((a, b) => a - b);
    const short = sorted[Math.floor(sorted.length / 4)] ?? this.#guessMs;
    if (short === null || this.#lastArrival === null) return 0;
    const quiet = Math.min(short - this.#pollsAhead * this.#pollMs, MOST_POLLS_SKIPPED * this.#pollMs);
    return Math.max(0, this.#lastArrival + quiet - now);
  }
}
