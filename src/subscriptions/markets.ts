import type { Candle } from '../markets/candle.ts';
import { readCandles, type Series } from '../resolvers/markets/candles.ts';
import type { LiveMarket } from '../resolvers/markets/live-market.ts';
import { Session } from '../resolvers/session.ts';
import type { Head } from '../store/head.ts';
import type { Feed } from './feed.ts';
import { watch } from './watch.ts';

interface Reading<Value> {
  value: Value;
  fingerprint: string;
}

/** What the subscribers to one question have in common. */
interface Shared<Value> {
  subscribers: number;
  /** Aborts when the last of them has left. */
  deserted: AbortController;
  latest?: { head: Head; reading: Promise<Reading<Value>> };
}

export interface Question<Value> {
  /** Equal for questions that have the same answer. */
  key: unknown;
  read(session: Session): Promise<Value>;
}

const MISSED_AT_ONCE = 50;

const sharedByFeed = new WeakMap<Feed, Map<string, Shared<unknown>>>();

/** The ledger of an answer is left out: that it has moved on is no news. */
function describe(value: unknown): string {
  return JSON.stringify(value, (name, part: unknown) => {
    if (name === 'ledger') return undefined;
    return typeof part === 'bigint' ? part.toString() : part;
  });
}

/** Like `watch`, but all who ask the same question share one read for each change of the head. */
export async function* watchTogether<Value>(
  feed: Feed,
  question: Question<Value>,
  signal: AbortSignal,
): AsyncGenerator<Value, void> {
  if (!sharedByFeed.has(feed)) sharedByFeed.set(feed, new Map());
  const all = sharedByFeed.get(feed) as Map<string, Shared<Value>>;
  const key = describe(question.key);
  const shared = all.get(key) ?? { subscribers: 0, deserted: new AbortController() };
  all.set(key, shared);
  shared.subscribers++;

  function read(): Promise<Reading<Value>> {
    if (shared.latest?.head === feed.head) return shared.latest.reading;
    const reading = question
      .read(new Session(feed, shared.deserted.signal))
      .then((value) => ({ value, fingerprint: describe(value) }));
    shared.latest = { head: feed.head, reading };
    reading.catch(() => (shared.latest = undefined));
    return reading;
  }

  try {
    for await (const { value } of watch(feed, { read, fingerprint: (told) => told.fingerprint }, signal)) {
      yield value;
    }
  } finally {
    if (--shared.subscribers === 0) {
      shared.deserted.abort();
      all.delete(key);
    }
  }
}

/** The newest candle. One commit can finish a candle and begin others, and then all of them are sent. */
export async function* watchCandle(
  feed: Feed,
  series: Series,
  signal: AbortSignal,
): AsyncGenerator<Candle | null, void> {
  const lastTwo = { above: null, below: null, descending: true, limit: 2 };
  const question: Question<Candle[]> = {
    key: ['candle', series],
    read: (session) => readCandles(session, series, lastTwo),
  };
  let told = undefined as Candle | null | undefined;
  function* news(oldestFirst: Candle[]): Generator<Candle> {
    for (const candle of oldestFirst) {
      const hasGrown = candle.start === told?.start && candle.tradeCount > told.tradeCount;
      if (hasGrown || candle.start > (told?.start ?? -Infinity)) yield (told = candle);
    }
  }

  for await (const candles of watchTogether(feed, question, signal)) {
    if (told === undefined) yield (told = candles[0] ?? null);
    // After a backfill or a slow read there are more than the two that are shared.
    while (candles[1] && (told?.start ?? -Infinity) < candles[1].start) {
      const missed = {
        above: told && String(told.start * 1000 - 1),
        below: null,
        descending: false,
        limit: MISSED_AT_ONCE,
      };
      yield* news(await readCandles(new Session(feed, signal), series, missed));
    }
    yield* news(candles.toReversed());
  }
}

/** Brings a loaded graph along with each ledger, so that it neither falls behind the log nor keeps a query waiting. */
export async function keepCurrent(feed: Feed, market: LiveMarket, signal: AbortSignal): Promise<void> {
  for (let seen = feed.head; !signal.aborted;) {
    await feed.changed(signal).catch(() => {});
    if (seen === feed.head || signal.aborted) continue;
    seen = feed.head;
    // The next query meets the same fault, and reports it.
    await market.current().catch(() => {});
  }
}
