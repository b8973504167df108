const LANES = 64;
/** Some work rightly waits for long, such as for a transaction to be indexed. */
const LONGEST_TURN_MS = 100;

/** Lets a crowd start a few at a time. Subscribers that all return at once would time out in the database's pool. */
export class Lanes {
  readonly #ends = Array.from({ length: LANES }, () => Promise.resolve());
  #entered = 0;

  async inTurn<T>(work: () => Promise<T>): Promise<T> {
    const lane = this.#entered++ % LANES;
    const ahead = this.#ends[lane];
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#ends[lane] = promise;
    await ahead;
    const timer = setTimeout(resolve, LONGEST_TURN_MS);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      resolve();
    }
  }
}
