import type { ArgBuilder, FieldMap } from '@pothos/core';
import { type Candle as CandleValue, DAY, HOUR, MINUTE, type Pair } from '../../markets/candle.ts';
import { wholeOf } from '../../models/decimal.ts';
import type { Candle as CandleRow } from '../../models/generated/client.ts';
import {
  candlePage,
  checkPair,
  checkSeries,
  rowOfCandle,
  rowsPerCandle,
  type Series,
} from '../../resolvers/markets/candles.ts';
import { loadTicker, type Ticker as TickerValue, tickerPage } from '../../resolvers/markets/tickers.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, type PageArguments } from '../../resolvers/paging.ts';
import { formatPrice } from '../../stellar/amount.ts';
import { watchCandle } from '../../subscriptions/markets.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';
import { Asset } from '../handles.ts';
import { stream } from '../streams.ts';
import { priceFields } from '../market-fields.ts';
import { type Arguments, READ_COST } from './arguments.ts';

const SPANS = {
  ONE_MINUTE: MINUTE,
  FIVE_MINUTES: 5 * MINUTE,
  FIFTEEN_MINUTES: 15 * MINUTE,
  ONE_HOUR: HOUR,
  ONE_DAY: DAY,
  ONE_WEEK: 7 * DAY,
};

const ROW_COST = 5;
/** 24 hours and up to 59 minutes. */
const TICKER_COST = 83 * ROW_COST;

const Resolution = enumType<keyof typeof SPANS>('Resolution', 'The length of a candle.', {
  ONE_MINUTE: "Horizon's 60000.",
  FIVE_MINUTES: "Horizon's 300000.",
  FIFTEEN_MINUTES: "Horizon's 900000.",
  ONE_HOUR: "Horizon's 3600000.",
  ONE_DAY: "Horizon's 86400000. Days begin at midnight UTC.",
  ONE_WEEK: "Horizon's 604800000. Weeks begin on Thursday, as Unix time did.",
});

function tradingFields<Parent extends CandleRow>(t: ObjectFields<Parent>): FieldMap {
  return {
    tradeCount: t.int({ description: 'How many trades.', resolve: ({ tradeCount }) => tradeCount }),
    baseVolume: t.field({
      type: 'Amount',
      description: 'How much of the base changed hands.',
      resolve: ({ baseVolume }) => wholeOf(baseVolume),
    }),
    counterVolume: t.field({
      type: 'Amount',
      description: 'How much of the counter did.',
      resolve: ({ counterVolume }) => wholeOf(counterVolume),
    }),
    avg: t.field({
      type: 'Decimal',
      description: '`counterVolume` over `baseVolume`, to seven places; 0 if that is 0.',
      resolve: (candle) => formatPrice({ n: wholeOf(candle.counterVolume), d: wholeOf(candle.baseVolume) }),
    }),
    ...priceFields(t, 'open', 'Counter for one of base in the first trade.', (row) => ({
      n: row.openN,
      d: row.openD,
    })),
    ...priceFields(t, 'high', 'The highest price.', (row) => ({ n: row.highN, d: row.highD })),
    ...priceFields(t, 'low', 'The lowest price.', (row) => ({ n: row.lowN, d: row.lowD })),
    ...priceFields(t, 'close', 'The price of the last trade.', (row) => ({ n: row.closeN, d: row.closeD })),
  };
}

const Candle = builder.prismaObject('Candle', {
  description:
    "A pair's trades over a period, with offers and with its pool. Dust swaps set its prices only if it has no other trade.",
});

builder.objectFields(Candle, (t) => ({
  timestamp: t.field({
    type: 'DateTime',
    description: 'When the period begins.',
    resolve: ({ start }) => Number(start),
  }),
  ...tradingFields(t),
}));

function percentChange({ openN, openD, closeN, closeD }: CandleRow): string {
  const rise = 100n * (closeN * openD - openN * closeD);
  const size = formatPrice({ n: rise < 0n ? -rise : rise, d: openN * closeD });
  return rise < 0n && Number(size) > 0 ? `-${size}` : size;
}

const Ticker = builder.objectRef<TickerValue>('Ticker').implement({
  description: "A pair's trades in the 24 hours that end with the minute of the newest ledger.",
  fields: (t) => ({
    base: t.expose('base', { type: Asset, description: 'The asset that is priced.' }),
    counter: t.expose('counter', { type: Asset, description: 'The asset that it is priced in.' }),
    since: t.field({
      type: 'DateTime',
      description: 'When the 24 hours begin.',
      resolve: ({ start }) => Number(start),
    }),
    changePercent: t.field({
      type: 'Decimal',
      description: 'From `open` to `close`, in percent; negative for a fall.',
      resolve: percentChange,
    }),
    ...tradingFields(t),
  }),
});

interface SeriesArguments extends Pair {
  resolution: keyof typeof SPANS;
  offset?: number | null;
}

function pairArguments(arg: ArgBuilder<Types>): Arguments<Pair> {
  return {
    base: arg({ type: 'AssetId', required: true, description: 'The asset that is priced.' }),
    counter: arg({ type: 'AssetId', required: true, description: 'The asset that it is priced in.' }),
  };
}

function seriesArguments(arg: ArgBuilder<Types>): Arguments<SeriesArguments> {
  return {
    ...pairArguments(arg),
    resolution: arg({ type: Resolution, required: true, description: 'The length of a candle.' }),
    offset: arg.int({
      description:
        'Hours by which candles begin later, for a time zone or a weekday: less than the resolution. Weeks begin on Thursday, and with 96 on Monday. 0 unless given.',
    }),
  };
}

function seriesOf({ base, counter, resolution, offset }: SeriesArguments): Series {
  return { base, counter, span: SPANS[resolution], offset: (offset ?? 0) * HOUR };
}

function pageSize({ first, last }: PageArguments): number {
  return Math.min(last ?? first ?? DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
}

builder.queryFields((t) => ({
  candles: t.field({
    type: connectionType<CandleRow>(Candle),
    description:
      "A pair's prices over time: Horizon's trade aggregations. A period without trades has no candle. " +
      "A cursor is Horizon's `timestamp`, in milliseconds.",
    args: {
      ...seriesArguments(t.arg),
      from: t.arg({ type: 'DateTime', description: 'Only candles that begin at or after this time.' }),
      to: t.arg({ type: 'DateTime', description: 'Only candles that end at or before this time.' }),
      ...pageArguments(t.arg),
    },
    extensions: {
      cost: (args: SeriesArguments & PageArguments) =>
        READ_COST + ROW_COST * pageSize(args) * rowsPerCandle(seriesOf(args)),
    },
    resolve: (_, args, { session }) => candlePage(session, seriesOf(args), args, args),
  }),
  ticker: t.field({
    type: Ticker,
    nullable: true,
    description: "A pair's last 24 hours; null if it had no trade in them.",
    args: pairArguments(t.arg),
    extensions: { cost: () => READ_COST + TICKER_COST },
    resolve(_, pair, { session }) {
      checkPair(pair);
      return loadTicker(session, pair);
    },
  }),
  tickers: t.field({
    type: connectionType<TickerValue>(Ticker),
    description:
      'The pairs that traded in the last 24 hours, by number of trades: busiest first, unless `order` is ASC.',
    args: {
      asset: t.arg({
        type: 'AssetId',
        description: "Only this asset's pairs, with it as the base: the asset that is priced.",
      }),
      quote: t.arg({
        type: 'AssetId',
        description:
          "Only this asset's pairs, with it as the counter: the asset that prices are in. With neither, XLM is always the counter.",
      }),
      ...pageArguments(t.arg),
    },
    extensions: { cost: (args: PageArguments) => 10 * READ_COST + TICKER_COST * pageSize(args) },
    resolve: (_, args, { session }) => tickerPage(session, { base: args.asset, counter: args.quote }, args),
  }),
}));

builder.subscriptionField('candle', (t) =>
  t.field({
    type: Candle,
    nullable: true,
    description:
      "A pair's newest candle, now and whenever a trade changes it or begins the next. Null if it has never traded.",
    args: seriesArguments(t.arg),
    extensions: { cost: (args: SeriesArguments) => READ_COST + 2 * ROW_COST * rowsPerCandle(seriesOf(args)) },
    subscribe(_, args, context) {
      const series = seriesOf(args);
      checkSeries(series);
      return stream(context, (signal) => watchCandle(context.gateway.feed, series, signal));
    },
    resolve: (candle: CandleValue | null, args) => candle && rowOfCandle(seriesOf(args), candle),
  }),
);
