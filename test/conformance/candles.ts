import type { Loose } from '../support/graphql-client.ts';
import { type Check, type Run, unknownFields } from './check.ts';
import { type PricedTrade, pricesWithoutDust, tradesByPair } from './dust.ts';
import { differences } from './fields.ts';
import { decimalOf, stroopsOf } from './market-entries.ts';

export const RESOLUTIONS: Record<number, string> = {
  60_000: 'ONE_MINUTE',
  300_000: 'FIVE_MINUTES',
  900_000: 'FIFTEEN_MINUTES',
  3_600_000: 'ONE_HOUR',
  86_400_000: 'ONE_DAY',
  604_800_000: 'ONE_WEEK',
};
const PRICES = ['open', 'high', 'low', 'close'];

const CANDLES = `query ($base: AssetId!, $counter: AssetId!, $resolution: Resolution!, $offset: Int, $after: String) {
  candles(base: $base, counter: $counter, resolution: $resolution, offset: $offset, order: ASC, first: 100, after: $after) {
    nodes { timestamp tradeCount baseVolume counterVolume avg ${PRICES.map((name) => `${name} ${name}R { n d }`).join(' ')} }
    pageInfo { hasNextPage endCursor }
  }
}`;

/** Horizon prints a 64-bit float. Ours must then be the quotient of its own volumes, to the last place. */
function isExactAverage(ours: Loose, theirs: Loose) {
  const [base, counter] = [stroopsOf(theirs.base_volume), stroopsOf(theirs.counter_volume)];
  const error = stroopsOf(ours.avg) * base - counter * 10_000_000n;
  const isNear = Math.abs(ours.avg - theirs.avg) <= 1.5e-7 + ours.avg * 1e-15;
  return isNear && 2n * error <= base && -2n * error <= base;
}

/** The reference's candle, with the deliberate differences. `trades` are those within it. */
function corrected(run: Run, trades: PricedTrade[], theirs: Loose, ours: Loose) {
  const candle = { ...theirs };
  if (ours && ours.avg !== theirs.avg && isExactAverage(ours, theirs)) {
    run.rule('exact-average');
    candle.avg = ours.avg;
  }
  for (const [name, { n, d }] of Object.entries(pricesWithoutDust(trades) ?? {})) {
    const price = theirs[`${name}_r`];
    const isSetByDust = trades.some(
      (trade) => trade.isDust && trade.n === BigInt(price.n) && trade.d === BigInt(price.d),
    );
    if (!isSetByDust) continue;
    run.rule('dust-prices');
    candle[name] = decimalOf((20_000_000n * n + d) / (2n * d));
    candle[`${name}_r`] = { n: String(n), d: String(d) };
  }
  return candle;
}

export const candlesCheck: Check = {
  covers: ['candles'],
  async run(run) {
    const pairs = tradesByPair(run.expected);
    for (const series of run.expected.candles ?? []) {
      const { base, counter, resolution, offset = 0, records, ...rest } = series;
      const variables = { base, counter, resolution: RESOLUTIONS[resolution], offset: offset / 3_600_000 };
      const ours = await run.sextant.all(CANDLES, variables);
      const trades = pairs.get(`${base}/${counter}`) ?? [];
      const wanted = (records ?? []).map((theirs: Loose, i: number) => {
        const start = Number(theirs.timestamp);
        const within = trades.filter(({ time }) => time >= start && time < start + resolution);
        return corrected(run, within, theirs, ours[i]);
      });
      const candles = ours.map((candle) => ({ ...candle, timestamp: Date.parse(candle.timestamp) }));
      run.record('candles', `${base}/${counter} ${resolution}`, [
        ...unknownFields(rest),
        ...differences(wanted, candles),
      ]);
    }
  },
};
