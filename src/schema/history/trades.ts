import { Stage } from '../../normalize/position.ts';
import { type Trade as TradeRecord, tradesOf } from '../../normalize/trades.ts';
import { hexId } from '../../stellar/address.ts';
import { idOf } from '../../subjects/subject.ts';
import { trades, tradeType } from '../../subjects/trades.ts';
import { builder } from '../builder.ts';
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';
import { Account, Asset } from '../handles.ts';
import { Price } from '../values.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction, transactionFields } from './refs.ts';

const TradeType = enumType('TradeType', 'Where a trade happened.', {
  orderbook: 'Against an offer.',
  liquidity_pool: 'Against a pool.',
});

const AssetPair = builder.inputType('AssetPair', {
  description: 'A market, seen from one side.',
  fields: (t) => ({
    base: t.field({ type: 'AssetId', required: true, description: 'The asset that is priced.' }),
    counter: t.field({ type: 'AssetId', required: true, description: 'The asset that it is priced in.' }),
  }),
});

function sideFields(side: 'base' | 'counter'): Fields<TradeRecord> {
  const isPool = (trade: TradeRecord): boolean => trade[side].party[0] === 'L';
  return {
    [`${side}Asset`]: field(Asset, `The asset that the ${side} side gave.`, (trade) => trade[side].asset),
    [`${side}Amount`]: field('Amount', `How much the ${side} side gave.`, (trade) => trade[side].amount),
    [`${side}Account`]: optional(Account, `The ${side} side; null if it is a pool.`, (trade) =>
      isPool(trade) ? null : trade[side].party,
    ),
    [`${side}LiquidityPoolId`]: optional(
      'ID',
      `The ${side} side's pool; null if it is an account.`,
      (trade) => (isPool(trade) ? hexId(trade[side].party) : null),
    ),
    [`${side}OfferId`]: optional(
      'ID',
      `The ${side} side's offer; null for a pool. A taker that left no offer has Horizon's synthetic id, above 2^62.`,
      (trade) => trade[side].offerId,
    ),
  };
}

export const Trade = objectType<TradeRecord>(
  'Trade',
  "An exchange with an offer or a pool. The base side is the maker's, unless the filter's `pair` turns it round.",
  {
    id: field('ID', "Horizon's id, and its cursor.", (trade) => idOf(trades, trade)),
    tradeType: field(TradeType, 'Where it happened.', tradeType),
    ...sideFields('base'),
    ...sideFields('counter'),
    baseIsSeller: field(
      'Boolean',
      'Whether the base side is the maker: the offer or pool that was taken.',
      ({ baseIsSeller }) => baseIsSeller,
    ),
    price: field(
      Price,
      "Counter for one of base: the offer's price, or for a pool the ratio of the amounts.",
      ({ price }) => price,
    ),
    liquidityPoolFeeBp: optional(
      'Int',
      "The pool's fee in hundredths of a percent; null for an offer.",
      ({ operation, claim }) => operation.poolChange(claim.maker)?.pool.body.value.params.fee,
    ),
    operation: field(Operation, "The taker's operation. It costs no read.", ({ operation }) => operation),
    ...transactionFields('ledgerCloseTime', ({ operation }: TradeRecord) => operation.transaction),
  },
);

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
  .within(Transaction, 'Its trades.', (transaction) => ({
    transaction,
    items: trades.ofTransaction!(transaction, Stage.APPLY),
  }))
  .within(Operation, 'Its trades.', (operation) => ({
    transaction: operation.transaction,
    items: tradesOf(operation),
  }));
