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
import { decimalOf, wholeOf } from '../../models/decimal.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { Candle as CandleRow } from '../../models/generated/client.ts';
import { pairKey, pairName, STORED_SPANS } from '../../store/markets/candles.ts';
import { checkDerivedFor } from '../derived-for.ts';
import { type Page, type PageArguments, paginate, type Slice } from '../paging.ts';
import type { Session } from '../session.ts';

/** A pair's candles of one length. */
export interface Series extends Pair, Grid {}

/** Unix seconds. Only candles that lie wholly between the two are meant. */
export interface Period {
  from?: number | null;
  to?: number | null;
}

export function candleOfRow(row: CandleRow): Candle {
  return {
    start: Number(row.start),
    tradeCount: row.tradeCount,
    baseVolume: wholeOf(row.baseVolume),
    counterVolume: wholeOf(row.counterVolume),
    open: { n: row.openN, d: row.openD, ledger: row.openLedger },
    high: { n: row.highN, d: row.highD, ledger: row.highLedger },
    low: { n: row.lowN, d: row.lowD, ledger: row.lowLedger },
    close: { n: row.closeN, d: row.closeD, ledger: row.closeLedger },
    dustOnly: row.dustOnly,
  };
}

/** A candle of any length and direction, as the row that would hold it. */
export function rowOfCandle(series: Pair & { span: number }, candle: Candle): CandleRow {
  const { start, open, high, low, close } = candle;
  return {
    pair: pairKey(pairName(series)),
    assets: null,
    baseAsset: series.base,
    counterAsset: series.counter,
    span: series.span,
    start: BigInt(start),
    startedAt: new Date(1000 * start),
    tradeCount: candle.tradeCount,
    baseVolume: decimalOf(candle.baseVolume),
    counterVolume: decimalOf(candle.counterVolume),
    dustOnly: candle.dustOnly,
    openN: open.n,
    openD: open.d,
    openLedger: open.ledger,
    highN: high.n,
    highD: high.d,
    highLedger: high.ledger,
    lowN: low.n,
    lowD: low.d,
    lowLedger: low.ledger,
    closeN: close.n,
    closeD: close.d,
    closeLedger: close.ledger,
  };
}

export function checkPair({ base, counter }: Pair): void {
  if (base === counter) throw new RequestError('BAD_USER_INPUT', 'A market needs two different assets.');
}

export function checkSeries(series: Series): void {
  checkPair(series);
  const { span, offset } = series;
  // Horizon lets hourly candles be an hour late, which changes nothing.
  const most = span >= DAY ? span / HOUR - 1 : Math.floor(span / HOUR);
  if (offset < 0 || offset > most * HOUR) {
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
): Promise<Page<CandleRow>> {
  checkSeries(series);
  if ((period.from ?? -Infinity) > (period.to ?? Infinity)) {
    throw new RequestError('BAD_USER_INPUT', '`from` must not be after `to`.');
  }
  return paginate<CandleRow>(
    args,
    ({ start }) => String(start * 1000n),
    async (slice) =>
      (await readCandles(session, series, slice, period)).map((candle) => rowOfCandle(series, candle)),
  );
}

/** A cursor is Horizon's `timestamp`: the candle's start in milliseconds. */
function secondsOf(cursor: string): number {
  if (/^-?\d{1,15}$/.test(cursor)) return Number(cursor) / 1000;
  throw new RequestError('INVALID_CURSOR', "A candle's cursor is its start in Unix milliseconds.");
}

/** Refuses a pair or a period whose candles are not kept. A list with no lower bound begins at the oldest. */
function heldFrom(session: Session, series: Series, lower: number, upper: number): number {
  checkDerivedFor(session, 'candles', [series.base, series.counter]);
  const oldest = session.reader.head.minuteCandlesFrom;
  if (oldest === 0 || storedSpan(series) >= HOUR || lower >= oldest) return lower;
  if (lower === Number.MIN_SAFE_INTEGER && upper >= oldest) return oldest;
  const since = new Date(1000 * oldest).toISOString();
  throw new RequestError(
    'HISTORY_UNAVAILABLE',
    `Candles of under an hour are kept from ${since}. Begin there, or ask for longer ones.`,
    { oldestTime: since },
  );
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
  const start = { gte: heldFrom(session, series, lower, upper), lt: upper };
  const rows = await session.prisma.candle.findMany({
    where: { pair: pairKey(pairName(series)), span: storedSpan(series), start },
    orderBy: { start: descending ? 'desc' : 'asc' },
    // With this many rows, any candle that lacks some of its own is past the limit.
    take: limit * rowsPerCandle(series),
  });
  const joined = coarsened((descending ? rows.reverse() : rows).map(candleOfRow), series);
  const candles = (descending ? joined.reverse() : joined).slice(0, limit);
  return isUpright(series) ? candles : candles.map(inverted);
}
