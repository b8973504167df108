import type { OrderBook } from '../../markets/order-book.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { Dated } from '../state/read.ts';
import { checkPair } from './candles.ts';
import type { LiveMarket } from './live-market.ts';

export const DEFAULT_DEPTH = 20;
export const MAX_DEPTH = 200;

export interface BookRequest {
  selling: AssetId;
  buying: AssetId;
  depth?: number | null;
}

export interface Book extends OrderBook, Dated {
  base: AssetId;
  counter: AssetId;
}

export async function findBook(market: LiveMarket, request: BookRequest): Promise<Book> {
  const { selling: base, buying: counter } = request;
  const depth = request.depth ?? DEFAULT_DEPTH;
  checkPair({ base, counter });
  if (depth < 0) throw new RequestError('BAD_USER_INPUT', '`depth` cannot be negative.');
  if (depth > MAX_DEPTH) {
    throw new RequestError('LIMIT_EXCEEDED', `A book shows at most ${MAX_DEPTH} prices a side.`, {
      limit: MAX_DEPTH,
    });
  }
  const { graph, ...state } = await market.current();
  return {
    base,
    counter,
    asOf: { ...state, ledger: graph.ledger },
    ...graph.orderBook(base, counter, depth),
  };
}
