/** Lets any number of tasks wait until something changes. A waiter checks for itself what did. */
export class Wakeup {
  /** Those who wait with one signal share a promise. */
  #waiters = new Map<AbortSignal | undefined, PromiseWithResolvers<void>>();
  /** A signal gets one listener for good: adding and removing one costs more than the rest of a wait. */
  readonly #watched = new WeakSet<AbortSignal>();

  /** Rejects with the signal's reason if it aborts first. */
  wait(signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.reject(signal.reason as Error);
    if (signal && !this.#watched.has(signal)) this.#watch(signal);
    let waiter = this.#waiters.get(signal);
    if (!waiter) this.#waiters.set(signal, (waiter = Promise.withResolvers()));
    return waiter.promise;
  }

  wakeAll(): void {
    const waiters = this.#waiters;
    this.#waiters = new Map();
    for (const { resolve } of waiters.values()) resolve();
  }

  #watch(signal: AbortSignal): void {
    this.#watched.add(signal);
    signal.addEventListener(
      'abort',
      () => {
        this.#waiters.get(signal)?.reject(signal.reason);
        this.#waiters.delete(signal);
      },
      { once: true },
    );
  }
}
