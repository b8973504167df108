import {
  type Candle,
  coarsened,
  DAY,
  type Grid,
  HOUR,
  inverted,
  isUpright,
  type Pair,
  startOf,
} from '../../markets/candle.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { pairKey, pairName, STORED_SPANS } from '../../store/markets/candles.ts';
import { type Page, type PageArguments, paginate, type Slice } from '../paging.ts';
import type { Session } from '../session.ts';

/** A pair's candles of one length. */
export interface Series extends Pair, Grid {}

/** Unix seconds. Only candles that lie wholly between the two are meant. */
export interface Period {
  from?: number | null;
  to?: number | null;
}

type PriceName = 'open' | 'high' | 'low' | 'close';

export type CandleRow = Record<`${PriceName}_${'n' | 'd'}` | 'start', bigint> &
  Record<`${PriceName}_ledger` | 'trade_count', number> &
  Record<'base_volume' | 'counter_volume', string> & { dust_only: boolean };

const [OLDEST_FIRST, NEWEST_FIRST] = ['ASC', 'DESC'].map((order) => ({
  name: `candles-${order}`,
  text: `
    SELECT * FROM candles WHERE pair = $1 AND span = $2 AND start >= $3 AND start < $4
    ORDER BY start ${order} LIMIT $5`,
}));

export function candleOfRow(row: CandleRow): Candle {
  return {
    start: Number(row.start),
    tradeCount: row.trade_count,
    baseVolume: BigInt(row.base_volume),
    counterVolume: BigInt(row.counter_volume),
    open: { n: row.open_n, d: row.open_d, ledger: row.open_ledger },
    high: { n: row.high_n, d: row.high_d, ledger: row.high_ledger },
    low: { n: row.low_n, d: row.low_d, ledger: row.low_ledger },
    close: { n: row.close_n, d: row.close_d, ledger: row.close_ledger },
    dustOnly: row.dust_only,
  };
}

export function checkPair({ base, counter }: Pair): void {
  if (base === counter) throw new RequestError('BAD_USER_INPUT', 'A market needs two different assets.');
}

export function checkSeries(series: Series): void {
  checkPair(series);
  const { span, offset } = series;
  if (offset < 0 || offset >= DAY || offset > span) {
    const most = Math.min(23, Math.floor(span / HOUR));
    throw new RequestError(
      'BAD_USER_INPUT',
      `At this resolution \`offset\` must be from 0 to ${most} hours.`,
    );
  }
}

/** The most stored rows that make one candle. */
export function rowsPerCandle(grid: Grid): number {
  return grid.span / storedSpan(grid);
}

function storedSpan({ span, offset }: Grid): number {
  return STORED_SPANS.findLast((stored) => span % stored === 0 && offset % stored === 0)!;
}

export function candlePage(
  session: Session,
  series: Series,
  period: Period,
  args: PageArguments,
): Promise<Page<Candle>> {
  checkSeries(series);
  if ((period.from ?? -Infinity) > (period.to ?? Infinity)) {
    throw new RequestError('BAD_USER_INPUT', '`from` must not be after `to`.');
  }
  return paginate(
    args,
    ({ start }) => String(start * 1000),
    (slice) => readCandles(session, series, slice, period),
  );
}

/** A cursor is Horizon's `timestamp`: the candle's start in milliseconds. */
function secondsOf(cursor: string): number {
  if (/^-?\d{1,15}$/.test(cursor)) return Number(cursor) / 1000;
  throw new RequestError('INVALID_CURSOR', "A candle's cursor is its start in Unix milliseconds.");
}

export async function readCandles(
  session: Session,
  series: Series,
  { above, below, descending, limit }: Slice,
  { from, to }: Period = {},
): Promise<Candle[]> {
  const startAfter = (time: number): number => startOf(time, series) + series.span;
  const startFrom = (time: number): number => startAfter(Math.ceil(time) - 1);
  const lower = Math.max(
    above === null ? Number.MIN_SAFE_INTEGER : startAfter(secondsOf(above)),
    from == null ? -Infinity : startFrom(from),
  );
  const upper = Math.min(
    below === null ? Number.MAX_SAFE_INTEGER : startFrom(secondsOf(below)),
    to == null ? Infinity : startOf(to, series),
  );
  const rows = await session.rows<CandleRow>(descending ? NEWEST_FIRST! : OLDEST_FIRST!, [
    pairKey(pairName(series)),
    storedSpan(series),
    lower,
    upper,
    // With this many rows, any candle that lacks some of its own is past the limit.
    limit * rowsPerCandle(series),
  ]);
  const joined = coarsened((descending ? rows.reverse() : rows).map(candleOfRow), series);
  const candles = (descending ? joined.reverse() : joined).slice(0, limit);
  return isUpright(series) ? candles : candles.map(inverted);
}
