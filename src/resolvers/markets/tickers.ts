import {
  append,
  type Candle,
  DAY,
  HOUR,
  inverted,
  isUpright,
  MINUTE,
  type Pair,
  startOf,
} from '../../markets/candle.ts';
import type { Candle as CandleRow } from '../../models/generated/client.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { Database } from '../../store/database.ts';
import { latestLedger } from '../../store/head.ts';
import { pairKey, pairName } from '../../store/markets/candles.ts';
import { type Page, type PageArguments, paginate, sliceOf } from '../paging.ts';
import { sinceLedger } from '../partition-groups.ts';
import { batched, type Session } from '../session.ts';
import { candleOfRow, rowOfCandle } from './candles.ts';

/** A pair's last 24 hours, as one candle. */
export interface Ticker extends Pair, CandleRow {}

interface RankedPair extends Pair {
  key: string;
  tradeCount: number;
}

/** Whole hours from `firstHour`, and the minutes from `start` that lead up to it. */
interface Window {
  start: number;
  firstHour: number;
  /** Of the head's row, which every commit rewrites. */
  version: string;
}

/** In SQL, since Prisma cannot read `xmin`. */
const latestCloseSince = (since: number): string => `
  SELECT xmin::text AS version, (
    SELECT close_time FROM ledgers
    WHERE sequence = (SELECT max(last_ledger) FROM ledger_ranges) AND sequence >= ${since} LIMIT 1
  ) AS "closedAt" FROM head`;

/** In SQL, since Prisma has no correlated sum. */
const TRADE_COUNTS = {
  name: 'ticker-ranking',
  text: `
    SELECT replace(pair::text, '-', '') AS key, min(assets COLLATE "C") AS assets, sum(
      CASE WHEN start >= $2 THEN trade_count ELSE (
        SELECT coalesce(sum(m.trade_count), 0) FROM candles m
        WHERE m.pair = h.pair AND m.span = ${MINUTE} AND m.start >= $1 AND m.start < $2
      ) END
    )::int AS "tradeCount"
    FROM candles h WHERE span = ${HOUR} AND start > $1::bigint - ${HOUR}
    GROUP BY pair ORDER BY 3, pair`,
};

/** The 1,440 minutes that end with the newest ledger's: the chain's time, which a clock's may be far from. */
async function readWindow(session: Session): Promise<Window> {
  const { head } = session.reader;
  const statement = sinceLedger(head, latestLedger(head) ?? 0, 'ticker-window', latestCloseSince);
  const [latest] = await session.rows<{ closedAt: bigint | null; version: string }>(statement);
  const start = startOf(Number(latest!.closedAt), { span: MINUTE, offset: 0 }) + MINUTE - DAY;
  return { start, firstHour: Math.ceil(start / HOUR) * HOUR, version: latest!.version };
}

async function readTickers(
  session: Session,
  pairs: readonly Pair[],
  window: Window,
): Promise<(Ticker | null)[]> {
  const keys = pairs.map((pair) => pairKey(pairName(pair)));
  const rows = await session.prisma.candle.findMany({
    where: {
      OR: [
        { pair: { in: keys }, span: MINUTE, start: { gte: window.start, lt: window.firstHour } },
        { pair: { in: keys }, span: HOUR, start: { gte: window.firstHour } },
      ],
    },
    orderBy: { start: 'asc' },
  });
  const byKey = Map.groupBy(rows, ({ pair }) => pair.replaceAll('-', ''));
  return pairs.map((pair, i) => {
    const days: Candle[] = [];
    for (const row of byKey.get(keys[i]!) ?? []) append(days, candleOfRow(row), window.start);
    const [day] = days;
    return day
      ? {
          base: pair.base,
          counter: pair.counter,
          ...rowOfCandle({ ...pair, span: DAY }, isUpright(pair) ? day : inverted(day)),
        }
      : null;
  });
}

export const loadTicker = batched<Pair, Ticker | null>(async (session, pairs) =>
  readTickers(session, pairs, await readWindow(session)),
);

/** Counting reads every pair that traded, so a process does it once for each commit at most. */
const rankings = new WeakMap<Database, { version: string; pairs: Promise<RankedPair[]> }>();

/** Quietest first. */
function rankedPairs(database: Database, { start, firstHour, version }: Window): Promise<RankedPair[]> {
  const known = rankings.get(database);
  if (known?.version === version) return known.pairs;
  const pairs = database
    .rows<{ key: string; assets: string; tradeCount: number }>(TRADE_COUNTS, [start, firstHour])
    .then((rows) =>
      rows.flatMap(({ key, assets, tradeCount }) => {
        const [base, counter] = assets.split('/') as [AssetId, AssetId];
        return tradeCount > 0 ? { key, base, counter, tradeCount } : [];
      }),
    );
  rankings.set(database, { version, pairs });
  pairs.catch(() => rankings.delete(database));
  return pairs;
}

/** Sorts as text in the order of the ranking. */
function cursorOf({ tradeCount, key }: Pick<RankedPair, 'tradeCount' | 'key'>): string {
  return `${String(tradeCount).padStart(10, '0')}-${key}`;
}

/** The pairs that traded, by their number of trades. Only those that have the sides given, turned that way. */
export async function tickerPage(
  session: Session,
  { base, counter }: { base?: AssetId | null; counter?: AssetId | null },
  args: PageArguments,
): Promise<Page<Ticker & RankedPair>> {
  if ([args.after, args.before].some((cursor) => cursor && !/^\d{10}-[0-9a-f]{32}$/.test(cursor))) {
    throw new RequestError('INVALID_CURSOR', 'This is not a cursor of `tickers`.');
  }
  const window = await readWindow(session);
  const ranked = (await rankedPairs(session.reader.database, window)).flatMap((pair) => {
    const ways = [pair, { ...pair, base: pair.counter, counter: pair.base }];
    return (
      ways.find((way) => way.base === (base ?? way.base) && way.counter === (counter ?? way.counter)) ?? []
    );
  });
  const places = new Map<string, string>();
  return paginate(
    args,
    ({ key }) => places.get(key)!,
    async (slice) => {
      const pairs = sliceOf(ranked, slice, (pair, cursor) => {
        const own = cursorOf(pair);
        return own === cursor ? 0 : own < cursor ? -1 : 1;
      });
      // A ledger may have come since the ranking, so a cursor is not made from the ticker's own count.
      for (const pair of pairs) places.set(pair.key, cursorOf(pair));
      const tickers = await readTickers(session, pairs, window);
      return pairs.map(({ key }, i) => ({ ...tickers[i]!, key }));
    },
  );
}
