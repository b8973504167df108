import type { Pool } from './entries.ts';
import type { OfferTable } from './offer-table.ts';
import type { Edge } from './topology.ts';

export interface PriceLevel {
  /** Units of `buying` for one of `selling`, on both sides, in lowest terms. */
  price: { n: number; d: number };
  /** Stroops on offer, which can exceed int64: of `selling` in an ask, of `buying` in a bid. */
  amount: bigint;
}

export interface OrderBook {
  ledger: number;
  /** Lowest price first. */
  asks: PriceLevel[];
  /** Highest price first. */
  bids: PriceLevel[];
  pool: Readonly<Pool> | null;
}

/** `edge` leads from the book's `buying` to its `selling`. */
export function summarize(table: OfferTable, edge: Edge, depth: number): Omit<OrderBook, 'ledger'> {
  const bids = priceLevels(table, edge.reverse.offers, depth);
  return {
    asks: priceLevels(table, edge.offers, depth),
    bids: bids.map(({ price, amount }) => ({ price: { n: price.d, d: price.n }, amount })),
    pool: edge.pool,
  };
}

/** Prices that are equal as doubles make one level, as they make one queue in core. */
function priceLevels(table: OfferTable, rows: readonly number[], depth: number): PriceLevel[] {
  const levels: PriceLevel[] = [];
  let levelPrice = 0;
  for (const row of rows) {
    if (table.roughPrice(row) !== levelPrice) {
      if (levels.length >= depth) break;
      levelPrice = table.roughPrice(row);
      levels.push({ price: lowestTerms(table.priceN(row), table.priceD(row)), amount: 0n });
    }
    levels.at(-1)!.amount += table.amount(row);
  }
  return levels;
}

function lowestTerms(n: number, d: number): PriceLevel['price'] {
  let divisor = n;
  for (let rest = d; rest !== 0;) [divisor, rest] = [rest, divisor % rest];
  return { n: n / divisor, d: d / divisor };
}
