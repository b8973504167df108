import type { ArgBuilder } from '@pothos/core';
import type { Pool } from '../../markets/entries.ts';
import type { PriceLevel as Level } from '../../markets/order-book.ts';
import {
  type Book,
  type BookRequest,
  DEFAULT_DEPTH,
  findBook,
  MAX_DEPTH,
} from '../../resolvers/markets/books.ts';
import { findPool } from '../../resolvers/state/markets.ts';
import { hexId } from '../../stellar/address.ts';
import { watchTogether } from '../../subscriptions/markets.ts';
import { builder, type Types } from '../builder.ts';
import { field, objectType, optional } from '../fields.ts';
import { Asset } from '../handles.ts';
import { asOfField } from '../state/as-of.ts';
import { LiquidityPoolType } from '../state/refs.ts';
import { stream } from '../streams.ts';
import { priceFields } from '../values.ts';
import { type Arguments, READ_COST } from './arguments.ts';
import { marketOf } from './live-market.ts';

/** The cost of a level whose every field is asked for, on both sides. */
const LEVEL_COST = 12;

interface BookPoolValue extends Pick<Pool, 'id' | 'fee'> {
  baseReserve: bigint;
  counterReserve: bigint;
}

const PriceLevel = objectType<Level>('PriceLevel', 'The offers at one price.', {
  ...priceFields<Level>('price', 'Counter for one of base, on either side.', ({ price }) => price),
  amount: field(
    'Amount',
    'What the offers sell, as in Horizon: the base in an ask, and the counter in a bid.',
    ({ amount }) => amount,
  ),
});

const BookPool = objectType<BookPoolValue>('BookPool', "A pair's pool, at the same ledger as its book.", {
  id: field('ID', "Horizon's id of the pool, in hex.", ({ id }) => hexId(id)),
  feeBp: field('Int', 'The fee on a swap, in hundredths of a percent.', ({ fee }) => fee),
  baseReserve: field('Amount', 'How much of the base it holds.', ({ baseReserve }) => baseReserve),
  counterReserve: field(
    'Amount',
    'How much of the counter it holds.',
    ({ counterReserve }) => counterReserve,
  ),
  ...priceFields<BookPoolValue>(
    'price',
    'Counter for one of base, before the fee; 0 if it is empty.',
    (pool) => ({
      n: pool.counterReserve,
      d: pool.baseReserve || 1n,
    }),
  ),
  liquidityPool: optional(
    LiquidityPoolType,
    'The whole pool, which may be read at a later ledger; null if it is gone by then.',
    ({ id }, { session }) => findPool(session, id),
  ),
});

function poolOf({ base, pool }: Book): BookPoolValue | null {
  if (!pool) return null;
  const { id, fee, assetA, reserveA, reserveB } = pool;
  const [baseReserve, counterReserve] = assetA === base ? [reserveA, reserveB] : [reserveB, reserveA];
  return { id, fee, baseReserve, counterReserve };
}

const OrderBook = objectType<Book>('OrderBook', "A pair's offers by price, and its pool, at one ledger.", {
  base: field(Asset, 'The asset that is priced: `selling`.', ({ base }) => base),
  counter: field(Asset, 'The asset that it is priced in: `buying`.', ({ counter }) => counter),
  bids: field([PriceLevel], 'Offers to buy the base, highest price first.', ({ bids }) => bids),
  asks: field([PriceLevel], 'Offers to sell the base, lowest price first.', ({ asks }) => asks),
  pool: optional(BookPool, "The pair's pool; null if it has none.", poolOf),
  ledger: field('Int', 'The ledger after which it stood so.', ({ ledger }) => ledger),
  ...asOfField,
});

function bookArguments(arg: ArgBuilder<Types>): Arguments<BookRequest> {
  return {
    selling: arg({ type: 'AssetId', required: true, description: 'The base: what the asks sell.' }),
    buying: arg({ type: 'AssetId', required: true, description: 'The counter: what the asks buy.' }),
    depth: arg.int({ description: `Prices a side: ${DEFAULT_DEPTH} unless given, ${MAX_DEPTH} at most.` }),
  };
}

const extensions = {
  cost: ({ depth }: BookRequest) => READ_COST + LEVEL_COST * Math.min(depth ?? DEFAULT_DEPTH, MAX_DEPTH),
};

builder.queryField('orderBook', (t) =>
  t.field({
    type: OrderBook,
    description: "A pair's order book, with its pool beside it.",
    args: bookArguments(t.arg),
    extensions,
    resolve: (_, request, { gateway }) => findBook(marketOf(gateway), request),
  }),
);

builder.subscriptionField('orderBook', (t) =>
  t.field({
    type: OrderBook,
    description: "A pair's order book, now and whenever its pool or a price within `depth` changes.",
    args: bookArguments(t.arg),
    extensions,
    subscribe(_, request, context) {
      const { gateway } = context;
      const question = { key: ['book', request], read: () => findBook(marketOf(gateway), request) };
      return stream(context, (signal) => watchTogether(gateway.feed, question, signal));
    },
    resolve: (book: Book) => book,
  }),
);
