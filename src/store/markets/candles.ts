import { type Trade, tradesOf } from '../../normalize/trades.ts';
import {
  append,
  type Candle,
  coarsened,
  DAY,
  HOUR,
  inverted,
  isUpright,
  MINUTE,
  type Pair,
  startOf,
} from '../../markets/candle.ts';
import { sha256 } from '../../stellar/network.ts';
import type { Projection } from '../projection.ts';
import { weightOf } from './dust.ts';

/** The lengths of stored candles, from which every other is put together. */
export const STORED_SPANS = [MINUTE, HOUR, DAY];

const MINUTES = { span: MINUTE, offset: 0 };

/** The same for either direction. */
export function pairName(pair: Pair): string {
  return isUpright(pair) ? `${pair.base}/${pair.counter}` : `${pair.counter}/${pair.base}`;
}

export function pairKey(name: string): string {
  return sha256(name).toString('hex', 0, 16);
}

/** Positive if price `a` is above price `b`. */
function excess(a: string, b: string): string {
  return `${a}_n::numeric * ${b}_d - ${b}_n::numeric * ${a}_d`;
}

/** The rules of `append`. No ledger is in two batches, so ledgers alone put the prices in chain order. */
const REPLACED_WHEN = {
  open: 'excluded.open_ledger < c.open_ledger',
  high: `(${excess('excluded.high', 'c.high')}, excluded.high_ledger) > (0, c.high_ledger)`,
  low: `(${excess('c.low', 'excluded.low')}, excluded.low_ledger) > (0, c.low_ledger)`,
  close: 'excluded.close_ledger > c.close_ledger',
};

const PRICE_UPDATES = Object.entries(REPLACED_WHEN).flatMap(([price, replaced]) =>
  [`${price}_n`, `${price}_d`, `${price}_ledger`].map(
    (column) => `${column} = CASE
      WHEN c.dust_only > excluded.dust_only OR c.dust_only = excluded.dust_only AND ${replaced}
      THEN excluded.${column} ELSE c.${column} END`,
  ),
);

const MERGE = {
  name: 'merge-candles',
  text: `
    INSERT INTO candles AS c SELECT * FROM json_populate_recordset(NULL::candles, $1)
    WHERE ($2::text[] IS NULL OR base_asset = ANY($2) OR counter_asset = ANY($2)) AND (span > ${MINUTE} OR start >= $3)
    ON CONFLICT (pair, span, start) DO UPDATE SET
      dust_only = c.dust_only AND excluded.dust_only,
      trade_count = c.trade_count + excluded.trade_count,
      base_volume = c.base_volume + excluded.base_volume,
      counter_volume = c.counter_volume + excluded.counter_volume,
      ${PRICE_UPDATES.join(', ')}`,
};

function candleOf({ operation, base, counter, price: { n, d } }: Trade, dustOnly: boolean): Candle {
  const { sequence, closedAt } = operation.transaction.ledger;
  const price = { n: BigInt(n), d: BigInt(d), ledger: sequence };
  return {
    start: startOf(closedAt, MINUTES),
    tradeCount: 1,
    baseVolume: base.amount,
    counterVolume: counter.amount,
    open: price,
    high: price,
    low: price,
    close: price,
    dustOnly,
  };
}

/** A row of `candles` as JSON, by column. Integers that may pass 2^53 are strings. */
function rowOf(pair: string, span: number, candle: Candle, assets: string): object {
  const [base, counter] = assets.split('/');
  const { open, high, low, close } = candle;
  return {
    pair,
    start: candle.start,
    span,
    trade_count: candle.tradeCount,
    open_n: String(open.n),
    open_d: String(open.d),
    open_ledger: open.ledger,
    high_n: String(high.n),
    high_d: String(high.d),
    high_ledger: high.ledger,
    low_n: String(low.n),
    low_d: String(low.d),
    low_ledger: low.ledger,
    close_n: String(close.n),
    close_d: String(close.d),
    close_ledger: close.ledger,
    dust_only: candle.dustOnly,
    base_volume: String(candle.baseVolume),
    counter_volume: String(candle.counterVolume),
    assets: span === HOUR ? assets : null,
    started_at: new Date(1000 * candle.start),
    base_asset: base,
    counter_asset: counter,
  };
}

/** Its rows are one JSON array, or null for a batch without trades. */
export const candlesProjection: Projection<string | null> = {
  collect() {
    const minutesByPair = new Map<string, Candle[]>();
    return {
      addTransaction({ successful, operations }) {
        if (!successful) return;
        for (const operation of operations) {
          for (const trade of tradesOf(operation)) {
            const weight = weightOf(trade);
            if (weight === 'none') continue;
            const pair = { base: trade.base.asset, counter: trade.counter.asset };
            const name = pairName(pair);
            let minutes = minutesByPair.get(name);
            if (!minutes) minutesByPair.set(name, (minutes = []));
            const candle = candleOf(trade, weight === 'dust');
            append(minutes, isUpright(pair) ? candle : inverted(candle), candle.start);
          }
        }
      },
      finish() {
        const rows: object[] = [];
        for (const [name, minutes] of minutesByPair) {
          const key = pairKey(name);
          for (const span of STORED_SPANS) {
            for (const candle of coarsened(minutes, { span, offset: 0 })) {
              rows.push(rowOf(key, span, candle, name));
            }
          }
        }
        return rows.length === 0 ? null : JSON.stringify(rows);
      },
    };
  },
  async write(client, rows, { head }) {
    if (rows !== null)
      await client.query({ ...MERGE, values: [rows, head.derivedFor, head.minuteCandlesFrom] });
  },
};
