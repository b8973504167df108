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
import { watchTogether } from '../../subscriptions/markets.ts';
import { builder, type Types } from '../builder.ts';
import { Asset } from '../handles.ts';
import { asOfFields } from '../state/as-of.ts';
import { LiquidityPoolType } from '../state/refs.ts';
import { stream } from '../streams.ts';
import { poolViewIdFields, priceFields } from '../market-fields.ts';
import { type Arguments, READ_COST } from './arguments.ts';
import { marketOf } from './live-market.ts';

/** The cost of a level whose every field is asked for, on both sides. */
const LEVEL_COST = 12;

interface BookPoolValue extends Pick<Pool, 'id' | 'fee'> {
  baseReserve: bigint;
  counterReserve: bigint;
}

const PriceLevel = builder.objectRef<Level>('PriceLevel').implement({
  description: 'The offers at one price.',
  fields: (t) => ({
    ...priceFields(t, 'price', 'Counter for one of base, on either side.', ({ price }) => price),
    amount: t.expose('amount', {
      type: 'Amount',
      description: 'What the offers sell, as in Horizon: the base in an ask, and the counter in a bid.',
    }),
  }),
});

const BookPool = builder.objectRef<BookPoolValue>('BookPool').implement({
  description: "A pair's pool, at the same ledger as its book.",
  fields: (t) => ({
    ...poolViewIdFields(t, ({ id }) => id),
    feeBp: t.exposeInt('fee', { description: 'The fee on a swap, in hundredths of a percent.' }),
    baseReserve: t.expose('baseReserve', { type: 'Amount', description: 'How much of the base it holds.' }),
    counterReserve: t.expose('counterReserve', {
      type: 'Amount',
      description: 'How much of the counter it holds.',
    }),
    ...priceFields(t, 'price', 'Counter for one of base, before the fee; 0 if it is empty.', (pool) => ({
      n: pool.counterReserve,
      d: pool.baseReserve || 1n,
    })),
    liquidityPool: t.field({
      type: LiquidityPoolType,
      nullable: true,
      description: 'The whole pool, which may be read at a later ledger; null if it is gone by then.',
      resolve: ({ id }, _, { session }) => findPool(session, id),
    }),
  }),
});

function poolOf({ base, pool }: Book): BookPoolValue | null {
  if (!pool) return null;
  const { id, fee, assetA, reserveA, reserveB } = pool;
  const [baseReserve, counterReserve] = assetA === base ? [reserveA, reserveB] : [reserveB, reserveA];
  return { id, fee, baseReserve, counterReserve };
}

const OrderBook = builder.objectRef<Book>('OrderBook').implement({
  description: "A pair's offers by price, and its pool, at one ledger.",
  fields: (t) => ({
    base: t.expose('base', { type: Asset, description: 'The asset that is priced: `selling`.' }),
    counter: t.expose('counter', { type: Asset, description: 'The asset that it is priced in: `buying`.' }),
    bids: t.expose('bids', {
      type: [PriceLevel],
      description: 'Offers to buy the base, highest price first.',
    }),
    asks: t.expose('asks', {
      type: [PriceLevel],
      description: 'Offers to sell the base, lowest price first.',
    }),
    pool: t.field({
      type: BookPool,
      nullable: true,
      description: "The pair's pool; null if it has none.",
      resolve: poolOf,
    }),
    ledger: t.exposeInt('ledger', { description: 'The ledger after which it stood so.' }),
    ...asOfFields(t),
  }),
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
