const AT_ONCE = 64;
/** Some work rightly waits for long, such as for a transaction to be indexed. */
const LONGEST_HOLD_MS = 100;

/** At most 64 subscriptions open at once, so that reconnects cannot exhaust the pool. */
export class StartLimiter {
  readonly #ends = Array.from({ length: AT_ONCE }, () => Promise.resolve());
  #entered = 0;

  async run<T>(work: () => Promise<T>): Promise<T> {
    const queue = this.#entered++ % AT_ONCE;
    const ahead = this.#ends[queue];
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#ends[queue] = promise;
    await ahead;
    const timer = setTimeout(resolve, LONGEST_HOLD_MS);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      resolve();
    }
  }
}
