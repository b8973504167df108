import type { FieldMap } from '@pothos/core';
import { mirrored, type TradeRow } from '../../normalize/rows/trade-row.ts';
import { findOffer, findPool } from '../../resolvers/state/markets.ts';
import { type Address, hexId } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { idOf } from '../../subjects/subject.ts';
import { trades } from '../../subjects/trades.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account, Asset } from '../handles.ts';
import { LiquidityPoolType, OfferType, TODAY } from '../state/refs.ts';
import { Price } from '../values.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction } from './refs.ts';
import { operationRelation, transactionRelation } from './relations.ts';

const TradeType = enumType('TradeType', 'Where a trade happened.', {
  ORDERBOOK: 'Against an offer.',
  LIQUIDITY_POOL: 'Against a pool.',
});

const AssetPair = builder.inputType('AssetPair', {
  description: 'A market, seen from one side.',
  fields: (t) => ({
    base: t.field({ type: 'AssetId', required: true, description: 'The asset that is priced.' }),
    counter: t.field({ type: 'AssetId', required: true, description: 'The asset that it is priced in.' }),
  }),
});

/** The fields that turn with the trade. `Trade` has them too, deprecated, for the sake of release 0.1.0. */
function sidedFields(t: ObjectFields<TradeRow>, deprecationReason?: string): FieldMap {
  return {
    ...sideFields(t, 'base', deprecationReason),
    ...sideFields(t, 'counter', deprecationReason),
    baseIsSeller: t.exposeBoolean('baseIsSeller', {
      description: 'Whether the base side is the maker: the offer or pool that was taken.',
      deprecationReason,
    }),
    price: t.field({
      type: Price,
      description: "Counter for one of base: the offer's price, or for a pool the ratio of the amounts.",
      deprecationReason,
      resolve: ({ priceN, priceD }) => ({ n: priceN, d: priceD }),
    }),
  };
}

function sideFields(
  t: ObjectFields<TradeRow>,
  side: 'base' | 'counter',
  deprecationReason?: string,
): FieldMap {
  const party = `${side}Party` as const;
  const offerId = `${side}OfferId` as const;
  const poolOf = (row: TradeRow): Address | null => (row[party][0] === 'L' ? row[party] : null);
  return {
    [`${side}Asset`]: t.expose(`${side}Asset`, {
      type: Asset,
      description: `The asset that the ${side} side gave.`,
      deprecationReason,
    }),
    [`${side}Amount`]: t.expose(`${side}Amount`, {
      type: 'Amount',
      description: `How much the ${side} side gave.`,
      deprecationReason,
    }),
    [`${side}Account`]: t.field({
      type: Account,
      nullable: true,
      description: `The ${side} side; null if it is a pool.`,
      deprecationReason,
      resolve: (row) => (poolOf(row) ? null : row[party]),
    }),
    [`${side}LiquidityPoolId`]: t.id({
      nullable: true,
      description: `The ${side} side's pool; null if it is an account.`,
      deprecationReason,
      resolve: (row) => poolOf(row) && hexId(row[party]),
    }),
    [`${side}LiquidityPool`]: t.field({
      type: LiquidityPoolType,
      nullable: true,
      description: `The ${side} side's pool ${TODAY}`,
      deprecationReason,
      resolve: (row, _, { session }) => (poolOf(row) ? findPool(session, row[party]) : null),
    }),
    [offerId]: t.id({
      nullable: true,
      description: `The ${side} side's offer; null for a pool. A taker that left no offer has Horizon's synthetic id, above 2^62.`,
      deprecationReason,
      resolve: (row) => row[offerId]?.toString(),
    }),
    [`${side}Offer`]: t.field({
      type: OfferType,
      nullable: true,
      description: `The ${side} side's offer ${TODAY}`,
      deprecationReason,
      resolve: ({ [offerId]: id }, _, { session }) => (id ? findOffer(session, id) : null),
    }),
  };
}

const TradeSides = builder.objectRef<TradeRow>('TradeSides').implement({
  description: 'Who gave what in a trade, with one of its two assets as the base.',
  fields: (t) => sidedFields(t),
});

/** The row may have been turned already, by a filter's `pair`. */
function withBase(row: TradeRow, base: AssetId | null | undefined): TradeRow | null {
  if (!base) return row.baseIsSeller ? row : mirrored(row);
  if (base === row.baseAsset) return row;
  return base === row.counterAsset ? mirrored(row) : null;
}

export const Trade = builder.prismaObject('Trade', {
  description: 'An exchange with an offer or a pool.',
  fields: (t) => ({
    id: t.id({ description: "Horizon's id, and its cursor.", resolve: (row) => idOf(trades, row) }),
    tradeType: t.expose('type', { type: TradeType, description: 'Where it happened.' }),
    sides: t.field({
      type: TradeSides,
      nullable: true,
      description: 'Its assets, amounts, parties and price; null only if `base` is neither of its assets.',
      args: {
        base: t.arg({
          type: 'AssetId',
          description: 'The asset to price: the one that the maker gave, unless given.',
        }),
      },
      resolve: (row, { base }) => withBase(row, base),
    }),
    liquidityPoolFeeBp: t.exposeInt('poolFeeBp', {
      nullable: true,
      description: "The pool's fee in hundredths of a percent; null for an offer.",
    }),
    operation: operationRelation(t, "The taker's operation."),
    ...transactionRelation(t, 'ledgerCloseTime'),
  }),
});

builder.objectFields(Trade, (t) =>
  sidedFields(
    t,
    "Use the same field under `sides`. Here the filter's `pair` turns it round, which a cache that goes by `id` cannot tell.",
  ),
);

export const tradeList = new HistoryList({
  subject: trades,
  node: Trade,
  filter: (t) => ({
    ...addressFilter(t, 'One of these accounts or pools is a side.'),
    types: t.field({ type: [TradeType], description: 'It happened in one of these venues.' }),
    ...assetFilter(t, 'One of these changed hands.'),
    pair: t.field({
      type: AssetPair,
      description: 'It is in this market. To show it with this base, give that to `sides` too.',
    }),
    liquidityPoolIds: t.field({
      type: ['Address'],
      description: "It is with one of these pools, by Horizon's id or L… address.",
    }),
    offerIds: t.field({ type: ['BigInt'], description: 'One of these offers is a side.' }),
    ...transactionFilter(t),
  }),
})
  .atRoot('Trades with offers and pools.')
  .under(Ledger, 'Its trades.', inLedger)
  .under(Account, 'Its trades, as maker or taker.', (address) => ({ addresses: [address] }))
  .under(Asset, 'The trades in which it changed hands.', (asset) => ({ assets: [asset] }))
  .within(Transaction, 'Its trades.')
  .within(Operation, 'Its trades.');
