import type { Context } from './context.ts';

/**
 * A subscription's stream. A generator that is waiting does not see `return` until it next yields, so
 * unsubscribing aborts the signal that it waits with. The first value is fetched here, so that a bad request
 * fails before the stream opens and a stream's starting point is fixed by the time it has.
 */
export async function stream<Value>(
  { session }: Context,
  start: (signal: AbortSignal) => AsyncGenerator<Value, void>,
): Promise<AsyncIterableIterator<Value, void>> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  session.signal.addEventListener('abort', abort, { once: true, signal: stop.signal });
  if (session.signal.aborted) abort();
  const values = start(stop.signal);
  const done = { done: true, value: undefined } as const;

  async function pull(): Promise<IteratorResult<Value, void>> {
    try {
      return await values.next();
    } catch (error) {
      if (stop.signal.aborted) return done;
      abort();
      throw error;
    }
  }

  let first: IteratorResult<Value, void> | null = await pull();
  const iterator: AsyncIterableIterator<Value, void> = {
    async next() {
      const result = first ?? (await pull());
      first = null;
      return result;
    },
    async return() {
      abort();
      await values.return();
      return done;
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}
