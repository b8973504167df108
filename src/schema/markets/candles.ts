import type { ArgBuilder } from '@pothos/core';
import { type Candle as CandleValue, DAY, HOUR, MINUTE, type Pair } from '../../markets/candle.ts';
import {
  candlePage,
  checkPair,
  checkSeries,
  rowsPerCandle,
  type Series,
} from '../../resolvers/markets/candles.ts';
import { loadTicker, type Ticker as TickerValue, tickerPage } from '../../resolvers/markets/tickers.ts';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, type PageArguments } from '../../resolvers/paging.ts';
import { formatPrice } from '../../stellar/amount.ts';
import { watchCandle } from '../../subscriptions/markets.ts';
import { builder, type Types } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType, field, type Fields, objectType } from '../fields.ts';
import { Asset } from '../handles.ts';
import { stream } from '../streams.ts';
import { priceFields } from '../values.ts';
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

const tradingFields: Fields<CandleValue> = {
  tradeCount: field('Int', 'How many trades.', ({ tradeCount }) => tradeCount),
  baseVolume: field('Amount', 'How much of the base changed hands.', ({ baseVolume }) => baseVolume),
  counterVolume: field('Amount', 'How much of the counter did.', ({ counterVolume }) => counterVolume),
  avg: field('Decimal', '`counterVolume` over `baseVolume`, to seven places; 0 if that is 0.', (candle) =>
    formatPrice({ n: candle.counterVolume, d: candle.baseVolume }),
  ),
  ...priceFields<CandleValue>('open', 'Counter for one of base in the first trade.', ({ open }) => open),
  ...priceFields<CandleValue>('high', 'The highest price.', ({ high }) => high),
  ...priceFields<CandleValue>('low', 'The lowest price.', ({ low }) => low),
  ...priceFields<CandleValue>('close', 'The price of the last trade.', ({ close }) => close),
};

const Candle = objectType<CandleValue>(
  'Candle',
  "A pair's trades over a period, with offers and with its pool. Dust swaps set its prices only if it has no other trade.",
  { timestamp: field('DateTime', 'When the period begins.', ({ start }) => start), ...tradingFields },
);

function percentChange({ open, close }: CandleValue): string {
  const rise = 100n * (close.n * open.d - open.n * close.d);
  const size = formatPrice({ n: rise < 0n ? -rise : rise, d: open.n * close.d });
  return rise < 0n && Number(size) > 0 ? `-${size}` : size;
}

const Ticker = objectType<TickerValue>(
  'Ticker',
  "A pair's trades in the 24 hours that end with the minute of the newest ledger.",
  {
    base: field(Asset, 'The asset that is priced.', ({ base }) => base),
    counter: field(Asset, 'The asset that it is priced in.', ({ counter }) => counter),
    since: field('DateTime', 'When the 24 hours begin.', ({ start }) => start),
    changePercent: field(
      'Decimal',
      'From `open` to `close`, in percent; negative for a fall.',
      percentChange,
    ),
    ...tradingFields,
  },
);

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
        'Hours by which candles begin later, for a time zone: below 24 and at most the resolution. 0 unless given.',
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
    type: connectionType<CandleValue>(Candle),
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
        description: "Only this asset's pairs, with it as the base. Without it, XLM is always the counter.",
      }),
      ...pageArguments(t.arg),
    },
    extensions: { cost: (args: PageArguments) => 10 * READ_COST + TICKER_COST * pageSize(args) },
    resolve: (_, args, { session }) => tickerPage(session, args.asset ?? null, args),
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
    resolve: (candle: CandleValue | null) => candle,
  }),
);
