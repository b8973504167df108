import { Stage } from '../normalize/position.ts';
import { mirrored, type Trade, tradesOf } from '../normalize/trades.ts';
import { type Address, addParticipant } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatPair } from './key.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type TradeType = 'orderbook' | 'liquidity_pool';

export interface TradeFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  types?: AnyOf<TradeType>;
  assets?: AnyOf<AssetId>;
  pair?: { base: AssetId; counter: AssetId } | null;
  liquidityPoolIds?: AnyOf<Address>;
  offerIds?: AnyOf<bigint>;
  transactionHashes?: AnyOf<string>;
}

export function tradeType({ claim }: Trade): TradeType {
  return claim.offerId === null ? 'liquidity_pool' : 'orderbook';
}

function pairFacet(a: AssetId, b: AssetId): string {
  return a < b ? `${a}/${b}` : `${b}/${a}`;
}

export const trades: Subject<Trade, TradeFilter> = {
  name: 'trades',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.fromOperations(tradesOf),
  keyOf: (trade) => ({ toid: trade.operation.id, index: trade.claim.index }),
  formatKey: formatPair,
  facetsOf(trade) {
    const { base, counter } = trade;
    const address = [trade.claim.maker];
    addParticipant(address, trade.operation.source);
    return {
      address,
      type: tradeType(trade),
      asset: [base.asset, counter.asset],
      pair: pairFacet(base.asset, counter.asset),
      offer: [base.offerId, counter.offerId].flatMap((id) => (id === null ? [] : id.toString())),
    };
  },
  indexes: indexes('trades', [], ['address'], ['type'], ['asset'], ['pair'], ['offer']),
  select: ({ pair, ...filter }) => ({
    conditions: conditions(
      ['offer', filter.offerIds?.map(String)],
      ['address', filter.liquidityPoolIds],
      ['address', filter.addresses],
      ['pair', pair && [pairFacet(pair.base, pair.counter)]],
      ['asset', filter.assets],
      ['type', filter.types],
    ),
    range: filter,
    transactionHashes: filter.transactionHashes,
    present: (trade) => (pair && trade.base.asset !== pair.base ? mirrored(trade) : trade),
  }),
};
