import { isTransient } from '../store/database.ts';
import type { Feed } from './feed.ts';

export interface Watched<Value> {
  read(): Promise<Value>;
  /** Equal for two values that the subscriber need not tell apart. */
  fingerprint(value: Value): string;
}

/** A value now, and again whenever a ledger has changed it. A slow reader skips to the newest value. */
export async function* watch<Value>(
  feed: Feed,
  watched: Watched<Value>,
  signal: AbortSignal,
): AsyncGenerator<Value, void> {
  let told: string | undefined;
  for (;;) {
    const { head } = feed;
    let value: Value;
    try {
      value = await watched.read();
    } catch (error) {
      if (!isTransient(error)) throw error;
      await feed.changed(signal);
      continue;
    }
    const fingerprint = watched.fingerprint(value);
    if (fingerprint !== told) {
      told = fingerprint;
      yield value;
    }
    while (head === feed.head) await feed.changed(signal);
  }
}
