import { type AssetId, NATIVE } from '../stellar/asset.ts';

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export interface Pair {
  base: AssetId;
  counter: AssetId;
}

/** Counter for one of base, and the ledger in which it was paid. */
export interface TradedPrice {
  n: bigint;
  d: bigint;
  ledger: number;
}

/** One or more trades of a pair. */
export interface Candle {
  /** Unix seconds. */
  start: number;
  tradeCount: number;
  baseVolume: bigint;
  counterVolume: bigint;
  open: TradedPrice;
  high: TradedPrice;
  low: TradedPrice;
  close: TradedPrice;
  /** Its prices are those of dust swaps, and stand only until another trade joins it. */
  dustOnly: boolean;
}

/** Candles are `span` seconds long and begin `offset` seconds after a multiple of that. */
export interface Grid {
  span: number;
  offset: number;
}

export function startOf(time: number, { span, offset }: Grid): number {
  return Math.floor((time - offset) / span) * span + offset;
}

/** Whether a pair is the way round in which it is stored: XLM is always the counter. */
export function isUpright({ base, counter }: Pair): boolean {
  return counter === NATIVE || (base !== NATIVE && base < counter);
}

/** The same trades with base and counter exchanged. */
export function inverted(candle: Candle): Candle {
  const inverse = ({ n, d, ledger }: TradedPrice): TradedPrice => ({ n: d, d: n, ledger });
  return {
    start: candle.start,
    tradeCount: candle.tradeCount,
    baseVolume: candle.counterVolume,
    counterVolume: candle.baseVolume,
    open: inverse(candle.open),
    high: inverse(candle.low),
    low: inverse(candle.high),
    close: inverse(candle.close),
    dustOnly: candle.dustOnly,
  };
}

/** Adds later trades to the last of `candles`, or begins a new one if they belong to another `start`. */
export function append(candles: Candle[], later: Candle, start: number): void {
  const candle = candles.at(-1);
  if (candle?.start !== start) {
    candles.push({ ...later, start });
    return;
  }
  candle.tradeCount += later.tradeCount;
  candle.baseVolume += later.baseVolume;
  candle.counterVolume += later.counterVolume;
  if (candle.dustOnly !== later.dustOnly) {
    const { open, high, low, close, dustOnly } = later;
    if (!dustOnly) Object.assign(candle, { open, high, low, close, dustOnly });
    return;
  }
  // Of two equal prices in different terms, Horizon shows the later.
  if (later.high.n * candle.high.d >= candle.high.n * later.high.d) candle.high = later.high;
  if (later.low.n * candle.low.d <= candle.low.n * later.low.d) candle.low = later.low;
  candle.close = later.close;
}

/** Joins candles, given oldest first, into longer ones. */
export function coarsened(candles: readonly Candle[], grid: Grid): Candle[] {
  const joined: Candle[] = [];
  for (const candle of candles) append(joined, candle, startOf(candle.start, grid));
  return joined;
}
