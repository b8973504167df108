import type { FieldMap } from '@pothos/core';
import type { TradeRow } from '../../normalize/rows/trade-row.ts';
import { hexId } from '../../stellar/address.ts';
import { idOf } from '../../subjects/subject.ts';
import { trades } from '../../subjects/trades.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account, Asset } from '../handles.ts';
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

function sideFields(t: ObjectFields<TradeRow>, side: 'base' | 'counter'): FieldMap {
  const party = `${side}Party` as const;
  return {
    [`${side}Asset`]: t.expose(`${side}Asset`, {
      type: Asset,
      description: `The asset that the ${side} side gave.`,
    }),
    [`${side}Amount`]: t.expose(`${side}Amount`, {
      type: 'Amount',
      description: `How much the ${side} side gave.`,
    }),
    [`${side}Account`]: t.field({
      type: Account,
      nullable: true,
      description: `The ${side} side; null if it is a pool.`,
      resolve: (row) => (row[party][0] === 'L' ? null : row[party]),
    }),
    [`${side}LiquidityPoolId`]: t.id({
      nullable: true,
      description: `The ${side} side's pool; null if it is an account.`,
      resolve: (row) => (row[party][0] === 'L' ? hexId(row[party]) : null),
    }),
    [`${side}OfferId`]: t.id({
      nullable: true,
      description: `The ${side} side's offer; null for a pool. A taker that left no offer has Horizon's synthetic id, above 2^62.`,
      resolve: (row) => row[`${side}OfferId`]?.toString(),
    }),
  };
}

export const Trade = builder.prismaObject('Trade', {
  description:
    "An exchange with an offer or a pool. The base side is the maker's, unless the filter's `pair` turns it round.",
  fields: (t) => ({
    id: t.id({ description: "Horizon's id, and its cursor.", resolve: (row) => idOf(trades, row) }),
    tradeType: t.expose('type', { type: TradeType, description: 'Where it happened.' }),
    baseIsSeller: t.exposeBoolean('baseIsSeller', {
      description: 'Whether the base side is the maker: the offer or pool that was taken.',
    }),
    price: t.field({
      type: Price,
      description: "Counter for one of base: the offer's price, or for a pool the ratio of the amounts.",
      resolve: ({ priceN, priceD }) => ({ n: priceN, d: priceD }),
    }),
    liquidityPoolFeeBp: t.exposeInt('poolFeeBp', {
      nullable: true,
      description: "The pool's fee in hundredths of a percent; null for an offer.",
    }),
    operation: operationRelation(t, "The taker's operation."),
    ...transactionRelation(t, 'ledgerCloseTime'),
  }),
});

builder.objectFields(Trade, (t) => ({ ...sideFields(t, 'base'), ...sideFields(t, 'counter') }));

export const tradeList = new HistoryList({
  subject: trades,
  node: Trade,
  filter: (t) => ({
    ...addressFilter(t, 'One of these accounts or pools is a side.'),
    types: t.field({ type: [TradeType], description: 'It happened in one of these venues.' }),
    ...assetFilter(t, 'One of these changed hands.'),
    pair: t.field({ type: AssetPair, description: 'It is in this market, and is shown with this base.' }),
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
