import { type Address, unmuxed } from '../stellar/address.ts';
import type { Fraction } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { Claim, Operation } from './transaction.ts';

/** Horizon's id for an offer that was filled at once: the operation's id plus this. */
const SYNTHETIC_OFFER_BASE = 2n ** 62n;

export interface TradeSide {
  /** An account, or a pool. */
  party: Address;
  offerId: bigint | null;
  asset: AssetId;
  /** What this side gave. */
  amount: bigint;
}

export interface Trade {
  operation: Operation;
  claim: Claim;
  /** The maker. */
  base: TradeSide;
  counter: TradeSide;
  /** Counter per base. */
  price: Fraction;
}

export function tradesOf(operation: Operation): Trade[] {
  if (operation.claims.length === 0) return [];
  const taker = unmuxed(operation.source);
  const takerOffer = operation.offerResult?.offer.value?.offerId ?? operation.id + SYNTHETIC_OFFER_BASE;
  return operation.claims.map((claim) => ({
    operation,
    claim,
    base: { party: claim.maker, offerId: claim.offerId, asset: claim.assetSold, amount: claim.amountSold },
    counter: { party: taker, offerId: takerOffer, asset: claim.assetBought, amount: claim.amountBought },
    price: offerPrice(operation, claim.offerId) ?? { n: claim.amountBought, d: claim.amountSold },
  }));
}

function offerPrice(operation: Operation, offerId: bigint | null): Fraction | undefined {
  if (offerId === null) return undefined;
  for (const change of operation.changes) {
    // An offer's price is the same before and after it is crossed.
    if (change.is('offer') && change.latest.offerId === offerId) return change.latest.price;
  }
  return undefined;
}
