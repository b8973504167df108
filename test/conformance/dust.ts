// The rule `dust-prices`: a candle's prices, worked out from Horizon's trades without the dust swaps.
import type { Loose } from '../support/graphql-client.ts';
import type { Run } from './check.ts';
import { assetOf, stroopsOf } from './market-entries.ts';
import { operationOf } from './revocations.ts';

export interface PricedTrade {
  time: number;
  n: bigint;
  d: bigint;
  isDust: boolean;
}

function swapName(id: string, pool: string, ...amounts: string[]) {
  return [operationOf(id), pool, ...amounts.sort()].join();
}

/** The swaps that paid out nothing, or cost twice the unrounded amount. Trades lack the reserves; effects have them. */
function dustSwaps({ effects = [], operations = [] }: Run['expected']) {
  const costRounded = new Set(
    operations.filter(({ type }: Loose) => type === 'path_payment_strict_receive').map(({ id }: Loose) => id),
  );
  return new Set<string>(
    effects.flatMap(({ type, paging_token: id, liquidity_pool: pool, sold, bought }: Loose) => {
      if (type !== 'liquidity_pool_trade') return [];
      const after = (asset: string) =>
        stroopsOf(pool.reserves.find((held: Loose) => held.asset === asset).amount);
      const [paid, received] = [stroopsOf(bought.amount), stroopsOf(sold.amount)];
      const unrounded =
        (10n ** 8n * (after(bought.asset) - paid) * received) /
        (after(sold.asset) * BigInt(10_000 - pool.fee_bp));
      const isDust = costRounded.has(operationOf(id)) ? 10_000n * paid >= 2n * unrounded : received === 0n;
      return isDust ? swapName(id, pool.id, sold.asset + sold.amount, bought.asset + bought.amount) : [];
    }),
  );
}

/** The reference's trades in order, under `base/counter` and under its mirror image. */
export function tradesByPair(expected: Run['expected']) {
  const dust = dustSwaps(expected);
  const directed = (expected.trades ?? []).flatMap((trade: Loose) => {
    const [base, counter] = [assetOf(trade, 'base_'), assetOf(trade, 'counter_')];
    const pool = trade.base_liquidity_pool_id ?? trade.counter_liquidity_pool_id;
    const isDust = dust.has(
      swapName(trade.id, pool, base + trade.base_amount, counter + trade.counter_amount),
    );
    const [n, d] = [BigInt(trade.price.n), BigInt(trade.price.d)];
    const time = Date.parse(trade.ledger_close_time);
    return [
      { pair: `${base}/${counter}`, time, n, d, isDust },
      { pair: `${counter}/${base}`, time, n: d, d: n, isDust },
    ];
  });
  return Map.groupBy<string, PricedTrade & { pair: string }>(directed, ({ pair }) => pair);
}

/** Null unless the candle has both dust and other trades. Of equal prices, the later is shown. */
export function pricesWithoutDust(trades: PricedTrade[]) {
  const ordinary = trades.filter(({ isDust }) => !isDust);
  if (ordinary.length === 0 || ordinary.length === trades.length) return null;
  return {
    open: ordinary[0]!,
    high: ordinary.reduce((best, next) => (next.n * best.d >= best.n * next.d ? next : best)),
    low: ordinary.reduce((best, next) => (next.n * best.d <= best.n * next.d ? next : best)),
    close: ordinary.at(-1)!,
  };
}
