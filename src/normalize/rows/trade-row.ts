import { amountOf } from '../../models/decimal.ts';
import type { Trade as TradeModel } from '../../models/generated/client.ts';
import { type Address, ifMuxed } from '../../stellar/address.ts';
import type { Trade } from '../trades.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';

export interface TradeRow extends TradeModel, HistoryRow {}

/** The maker is the base side. */
export function tradeRow({ operation, claim, base, counter, price }: Trade): TradeRow {
  const { transaction } = operation;
  const pool: Address | null = claim.offerId === null ? claim.maker : null;
  return {
    operationId: operation.id,
    index: claim.index,
    transactionId: transaction.id,
    ledgerSequence: transaction.ledger.sequence,
    closedAt: closeTimeOf(transaction),
    type: pool ? 'LIQUIDITY_POOL' : 'ORDERBOOK',
    baseParty: base.party,
    baseOfferId: base.offerId,
    baseAsset: base.asset,
    baseAmount: amountOf(base.amount),
    counterParty: counter.party,
    counterOfferId: counter.offerId,
    counterAsset: counter.asset,
    counterAmount: amountOf(counter.amount),
    baseIsSeller: true,
    takerMuxed: ifMuxed(operation.source),
    priceN: BigInt(price.n),
    priceD: BigInt(price.d),
    poolFeeBp: pool ? (operation.poolChange(pool)?.pool.body.value.params.fee ?? null) : null,
    [DERIVED_FROM]: transaction,
  };
}

/** The same trade, seen from the other side. */
export function mirrored(row: TradeRow): TradeRow {
  return {
    ...row,
    baseParty: row.counterParty,
    baseOfferId: row.counterOfferId,
    baseAsset: row.counterAsset,
    baseAmount: row.counterAmount,
    counterParty: row.baseParty,
    counterOfferId: row.baseOfferId,
    counterAsset: row.baseAsset,
    counterAmount: row.baseAmount,
    baseIsSeller: !row.baseIsSeller,
    priceN: row.priceD,
    priceD: row.priceN,
  };
}
