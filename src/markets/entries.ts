import type { Address } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';

export const BASIS_POINTS = 10_000;

export interface Offer {
  id: bigint;
  seller: Address;
  selling: AssetId;
  buying: AssetId;
  /** Stroops of `selling`. */
  amount: bigint;
  /** Units of `buying` for one of `selling`. */
  price: { n: number; d: number };
}

/** The protocol allows one pool for a pair of assets. */
export interface Pool {
  id: Address;
  assetA: AssetId;
  assetB: AssetId;
  reserveA: bigint;
  reserveB: bigint;
  /** Basis points. */
  fee: number;
}

/** An offer or pool as it now stands, or its removal. */
export type MarketChange =
  | { type: 'offer'; offer: Offer }
  | { type: 'pool'; pool: Pool }
  | { type: 'offerRemoved'; id: bigint }
  | { type: 'poolRemoved'; id: Address };

/** Throws for values that no ledger can hold, since the exchange arithmetic assumes that they never occur. */
export function checkChange(change: MarketChange): void {
  if (change.type === 'offer') {
    const { id, selling, buying, amount, price } = change.offer;
    if (selling === buying || !isAmount(amount) || !isPriceTerm(price.n) || !isPriceTerm(price.d)) {
      throw new RangeError(`Offer ${id} needs two assets, an int64 amount and a positive int32 price.`);
    }
  } else if (change.type === 'pool') {
    const { id, assetA, assetB, reserveA, reserveB, fee } = change.pool;
    const isFee = Number.isInteger(fee) && fee >= 0 && fee < BASIS_POINTS;
    if (assetA === assetB || !isAmount(reserveA) || !isAmount(reserveB) || !isFee) {
      throw new RangeError(`Pool ${id} needs two assets, int64 reserves and a fee below 100%.`);
    }
  }
}

function isAmount(amount: bigint): boolean {
  return amount >= 0n && amount <= MAX_INT64;
}

function isPriceTerm(term: number): boolean {
  return term > 0 && term === (term | 0);
}
