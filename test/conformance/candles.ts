import type { Loose } from '../support/graphql-client.ts';
import { type Check, type Run, unknownFields } from './check.ts';
import { differences } from './fields.ts';
import { stroopsOf } from './market-entries.ts';

const RESOLUTIONS: Record<number, string> = {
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

interface DustSwap {
  time: number;
  /** Stroops, by asset. */
  amounts: Record<string, bigint>;
}

/** The reference's swaps that cost at least twice the unrounded amount. Its trades lack the reserves; its effects have them. */
function dustSwaps({ effects = [] }: Run['expected']): DustSwap[] {
  return effects.flatMap(({ type, liquidity_pool: pool, sold, bought, created_at: time }: Loose) => {
    if (type !== 'liquidity_pool_trade') return [];
    const after = (asset: string) =>
      stroopsOf(pool.reserves.find((held: Loose) => held.asset === asset).amount);
    const [paid, received] = [stroopsOf(bought.amount), stroopsOf(sold.amount)];
    const unrounded =
      (10n ** 8n * (after(bought.asset) - paid) * received) /
      (after(sold.asset) * BigInt(10_000 - pool.fee_bp));
    if (10_000n * paid < 2n * unrounded) return [];
    return { time: Date.parse(time), amounts: { [bought.asset]: paid, [sold.asset]: received } };
  });
}

/** Horizon prints a 64-bit float. Ours must then be the quotient of its own volumes, to the last place. */
function isExactAverage(ours: Loose, theirs: Loose) {
  const [base, counter] = [stroopsOf(theirs.base_volume), stroopsOf(theirs.counter_volume)];
  const error = stroopsOf(ours.avg) * base - counter * 10_000_000n;
  const isNear = Math.abs(ours.avg - theirs.avg) <= 1.5e-7 + ours.avg * 1e-15;
  return isNear && 2n * error <= base && -2n * error <= base;
}

/** Our candle as the reference would give it, but for the deliberate differences. */
function asTheirs(run: Run, series: Loose, dust: DustSwap[], ours: Loose, theirs: Loose) {
  const start = Date.parse(ours.timestamp);
  const candle = { ...ours, timestamp: start };
  if (!theirs) return candle;
  if (ours.avg !== theirs.avg && isExactAverage(ours, theirs)) {
    run.rule('exact-average');
    candle.avg = theirs.avg;
  }
  const within = dust.filter(({ time }) => time >= start && time < start + series.resolution);
  for (const name of PRICES) {
    const { n, d } = theirs[`${name}_r`];
    const isDust = within.some(
      ({ amounts }) => amounts[series.counter] === BigInt(n) && amounts[series.base] === BigInt(d),
    );
    if (!isDust || differences({ n, d }, ours[`${name}R`]).length === 0) continue;
    run.rule('dust-prices');
    Object.assign(candle, { [name]: theirs[name], [`${name}R`]: { n, d } });
  }
  return candle;
}

export const candlesCheck: Check = {
  covers: ['candles'],
  async run(run) {
    const dust = dustSwaps(run.expected);
    for (const series of run.expected.candles ?? []) {
      const { base, counter, resolution, offset = 0, records, ...rest } = series;
      const variables = { base, counter, resolution: RESOLUTIONS[resolution], offset: offset / 3_600_000 };
      const ours = await run.sextant.all(CANDLES, variables);
      const candles = ours.map((candle, i) => asTheirs(run, series, dust, candle, records[i]));
      run.record('candles', `${base}/${counter} ${resolution}`, [
        ...unknownFields(rest),
        ...differences(records, candles),
      ]);
    }
  },
};
