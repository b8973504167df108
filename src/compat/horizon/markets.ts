// The endpoints of order books, trade aggregations and paths.
import { type Candle, DAY, HOUR, MINUTE, startOf } from '../../markets/candle.ts';
import type { PriceLevel } from '../../markets/order-book.ts';
import { DEFAULT_DEPTH, findBook } from '../../resolvers/markets/books.ts';
import { readCandles } from '../../resolvers/markets/candles.ts';
import { EventLoopQueue } from '../../resolvers/markets/event-loop-queue.ts';
import { findPaths } from '../../resolvers/markets/paths.ts';
import { asOfHead } from '../../resolvers/state/read.ts';
import { marketOf } from '../../schema/markets/live-market.ts';
import { formatAmount, formatPrice, type Fraction } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { type Endpoint, type HorizonCall, noteState, type Resource } from './endpoint.ts';
import { linkWith, pagingOf } from './pages.ts';
import { invalidField, Problem } from './problems.ts';
import { assetFields } from './records/values.ts';
import { requireAccount } from './state.ts';
import { watched } from './streams.ts';

const RESOLUTIONS = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, DAY, 7 * DAY].map((span) => String(1000 * span));
/** Horizon's default. */
const MOST_PATH_ASSETS = 15;

function levelRecord({ price, amount }: PriceLevel): object {
  return { price_r: price, price: formatPrice(price), amount: formatAmount(amount) };
}

function bookRequest({ params }: HorizonCall): { selling: AssetId; buying: AssetId; depth: number } {
  try {
    return {
      selling: params.requiredAsset('selling'),
      buying: params.requiredAsset('buying'),
      depth: params.limit(DEFAULT_DEPTH),
    };
  } catch (error) {
    throw error instanceof Problem ? new Problem('invalid_order_book', error.message) : error;
  }
}

export const orderBook: Endpoint = (call) => {
  const request = bookRequest(call);
  const pair = { base: assetFields(request.selling), counter: assetFields(request.buying) };
  return watched(call, async () => {
    if (request.selling === request.buying) return { bids: [], asks: [], ...pair };
    const { bids, asks, asOf } = await findBook(marketOf(call.gateway), request);
    noteState(call, asOf);
    return { bids: bids.map(levelRecord), asks: asks.map(levelRecord), ...pair };
  });
};

function candleRecord(candle: Candle): object {
  const prices = (name: string, { n, d }: Fraction): object => ({
    [name]: formatPrice({ n, d }),
    [`${name}_r`]: { n: String(n), d: String(d) },
  });
  return {
    timestamp: String(1000 * candle.start),
    trade_count: String(candle.tradeCount),
    base_volume: formatAmount(candle.baseVolume),
    counter_volume: formatAmount(candle.counterVolume),
    avg: formatPrice({ n: candle.counterVolume, d: candle.baseVolume }),
    ...prices('high', candle.high),
    ...prices('low', candle.low),
    ...prices('open', candle.open),
    ...prices('close', candle.close),
  };
}

export const tradeAggregations: Endpoint = (call) => ({
  async read() {
    const { params, session } = call;
    const { order, limit } = pagingOf(call);
    const seconds = (name: string): number => Number(params.whole(name) ?? 0) / 1000;
    // Any later time is past every candle, and stays exact in the arithmetic.
    const [from, to] = ['start_time', 'end_time'].map((name) => Math.min(seconds(name), 2 ** 40) || null);
    const pair = { base: params.requiredAsset('base'), counter: params.requiredAsset('counter') };
    const span = Number(params.oneOf('resolution', RESOLUTIONS)) / 1000;
    if (!span) throw invalidField('resolution', 'It is missing.');
    const offset = seconds('offset');
    if (offset % HOUR !== 0 || offset >= DAY || offset > span)
      throw invalidField(
        'offset',
        'It must be whole hours: less than a day, and no more than the resolution.',
      );
    const series = { ...pair, span, offset };
    if (to && startOf(to, series) < Math.max(from ?? 0, offset))
      throw invalidField('end_time', 'Rounded down to the resolution, it must not be before `start_time`.');

    const slice = { above: null, below: null, descending: order === 'desc', limit };
    const candles = await readCandles(session, series, slice, { from, to });
    const last = candles.at(-1)?.start;
    const onward: Record<string, string> =
      last === undefined
        ? {}
        : order === 'asc'
          ? { start_time: String(1000 * (last + span)) }
          : { end_time: String(1000 * last) };
    return {
      _links: { self: linkWith(call, {}), next: linkWith(call, onward), prev: { href: '' } },
      _embedded: { records: candles.map(candleRecord) },
    };
  },
});

const searches = new EventLoopQueue();

/** `fixed` is the end whose asset and amount are given. */
function paths(call: HorizonCall, fixed: 'source' | 'destination'): Resource {
  const { params, session, gateway } = call;
  const other = fixed === 'source' ? 'destination' : 'source';
  const [asset, amount] = [params.requiredAsset(fixed), params.amount(`${fixed}_amount`)];
  const [account, assets] = [
    params.account(`${other}_account`),
    params.assets(`${other}_assets`, MOST_PATH_ASSETS),
  ];
  if (!account === !assets)
    throw new Problem('bad_request', `Give either ${other}_assets or ${other}_account.`);
  return {
    async read() {
      // No paths is the answer for an account that does not exist, and not for one that is only unknown.
      if (account && session.reader.head.stateCoverage !== 'COMPLETE') await requireAccount(call, account);
      const others = account ? { account } : { assets: assets! };
      const sender = fixed === 'destination' && account ? account : undefined;
      const request = { strictSend: fixed === 'source', asset, amount, others, sender };
      const quotes = await findPaths(session, marketOf(gateway), searches, request);
      noteState(call, quotes[0]?.asOf ?? asOfHead(session.reader.head));
      const records = quotes.map((quote) => ({
        ...assetFields(quote.sourceAsset, 'source_'),
        source_amount: formatAmount(quote.sourceAmount),
        ...assetFields(quote.destinationAsset, 'destination_'),
        destination_amount: formatAmount(quote.destinationAmount),
        path: quote.path.map((step) => assetFields(step)),
      }));
      return { _embedded: { records } };
    },
  };
}

export const strictSendPaths: Endpoint = (call) => paths(call, 'source');
export const strictReceivePaths: Endpoint = (call) => paths(call, 'destination');
