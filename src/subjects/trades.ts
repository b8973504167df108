import type { TradeType } from '../models/generated/client.ts';
import { Stage } from '../normalize/position.ts';
import { mirrored, type TradeRow, tradeRow } from '../normalize/rows/trade-row.ts';
import { tradesOf } from '../normalize/trades.ts';
import type { Operation } from '../normalize/transaction.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatPair } from './key.ts';
import { kindFacet } from './kinds.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, recent, type Subject } from './subject.ts';

export interface TradeFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  types?: AnyOf<TradeType>;
  assets?: AnyOf<AssetId>;
  pair?: { base: AssetId; counter: AssetId } | null;
  liquidityPoolIds?: AnyOf<Address>;
  offerIds?: AnyOf<bigint>;
  transactionHashes?: AnyOf<string>;
}

function pairFacet(a: AssetId, b: AssetId): string {
  return a < b ? `${a}/${b}` : `${b}/${a}`;
}

function tradeRowsOf(operation: Operation): TradeRow[] {
  return tradesOf(operation).map(tradeRow);
}

export const trades: Subject<TradeRow, TradeFilter> = {
  name: 'trades',
  table: 'trades',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.fromOperations(tradeRowsOf),
  keyOf: (trade) => ({ toid: trade.operationId, index: trade.index }),
  formatKey: formatPair,
  facetsOf: (trade) => ({
    address: [trade.baseParty, trade.counterParty, trade.takerMuxed].filter((party) => party !== null),
    type: kindFacet(trade.type),
    asset: [trade.baseAsset, trade.counterAsset],
    pair: pairFacet(trade.baseAsset, trade.counterAsset),
    offer: [trade.baseOfferId, trade.counterOfferId].filter((id) => id !== null).map(String),
  }),
  indexes: [
    ...indexes('trades', [], ['address'], ['type'], ['asset'], ['pair'], ['offer']),
    ...recent('trades', ['type', 'asset']),
  ],
  select: ({ pair, ...filter }) => ({
    conditions: conditions(
      ['offer', filter.offerIds?.map(String)],
      ['address', filter.liquidityPoolIds],
      ['address', filter.addresses],
      ['pair', pair && [pairFacet(pair.base, pair.counter)]],
      ['asset', filter.assets],
      ['type', filter.types?.map(kindFacet)],
    ),
    range: filter,
    transactionHashes: filter.transactionHashes,
    present: (trade) => (pair && trade.baseAsset !== pair.base ? mirrored(trade) : trade),
  }),
};
