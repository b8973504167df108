// What an asset is worth in another: midway between what buying it and selling it would come to.
import type { Fraction } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { MarketGraph } from './market-graph.ts';
import type { Quote } from './quotes.ts';

export interface MidPrice {
  price: Fraction;
  /** The sale that it was measured by. */
  sale: Quote;
}

/** A market is too thin if the sale's price is more than this below the purchase's. */
export const MOST_SPREAD_PERCENT = 10n;
/** With fewer stroops than this on either side, rounding alone moves a price by over 1%. */
const FEWEST_STROOPS = 100n;

/** Tries a purchase and a sale of each asset for `size` of the quote asset. One that is absent has no price. */
export function midPrices(
  graph: MarketGraph,
  assets: readonly AssetId[],
  quote: AssetId,
  size: bigint,
): Map<AssetId, MidPrice> {
  const prices = new Map<AssetId, MidPrice>();
  if (size < FEWEST_STROOPS) return prices;
  const options = { pathsPerAsset: 1 };
  const purchases = graph.strictSend({
    ...options,
    sourceAsset: quote,
    sourceAmount: size,
    destinationAssets: assets,
  });
  const sales = graph.strictReceive({
    ...options,
    destinationAsset: quote,
    destinationAmount: size,
    sourceAssets: assets,
  });
  const amountsBought = new Map(purchases.quotes.map((one) => [one.destinationAsset, one.destinationAmount]));
  for (const sale of sales.quotes) {
    const [bought, sold] = [amountsBought.get(sale.sourceAsset) ?? 0n, sale.sourceAmount];
    // Two routes can cross, and then disagree just as a wide spread does.
    const [less, more] = bought < sold ? [bought, sold] : [sold, bought];
    if (less < FEWEST_STROOPS || 100n * (more - less) > MOST_SPREAD_PERCENT * more) continue;
    prices.set(sale.sourceAsset, { sale, price: { n: size * (bought + sold), d: 2n * bought * sold } });
  }
  return prices;
}
