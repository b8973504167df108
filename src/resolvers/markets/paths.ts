import type { MarketGraph } from '../../markets/market-graph.ts';
import { checkRequest, type Quote, QuoteRequestError, type QuoteResult } from '../../markets/quotes.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { Session } from '../session.ts';
import { findAccount } from '../state/accounts.ts';
import { assetHeld, isAuthorized, spendable as spendableOf } from '../state/balances.ts';
import type { Dated } from '../state/read.ts';
import type { LiveMarket } from './live-market.ts';
import type { EventLoopQueue } from './event-loop-queue.ts';

/** Either kind of request, seen from the asset whose amount is fixed. */
export interface PathRequest {
  strictSend: boolean;
  asset: AssetId;
  amount: bigint;
  /** The other end: assets, or an account that stands for those it can use. */
  others: { assets: readonly AssetId[] } | { account: Address };
  maxHops?: number;
  pathsPerAsset?: number;
  sender?: Address;
}

export interface Path extends Quote, Dated {
  exhaustive: boolean;
}

/** What an account can spend of each asset that it may send and receive. Empty if there is no such account. */
async function usableBalances(session: Session, account: Address): Promise<Map<AssetId, bigint>> {
  const usable = new Map<AssetId, bigint>();
  for (const held of (await findAccount(session, account)).balances) {
    if (assetHeld(held) && isAuthorized(held)) usable.set(held.asset, spendableOf(held));
  }
  return usable;
}

function checkLimits(request: PathRequest): void {
  try {
    checkRequest(request.amount, 'assets' in request.others ? request.others.assets.length : 0, request);
  } catch (error) {
    throw error instanceof QuoteRequestError ? new RequestError('BAD_USER_INPUT', error.message) : error;
  }
}

function search(graph: MarketGraph, request: PathRequest, spendable?: Map<AssetId, bigint>): QuoteResult {
  const { strictSend, asset, amount, others, ...options } = request;
  const assets = 'assets' in others ? others.assets : [...spendable!.keys()];
  if (strictSend) {
    return graph.strictSend({
      ...options,
      sourceAsset: asset,
      sourceAmount: amount,
      destinationAssets: assets,
    });
  }
  return graph.strictReceive({
    ...options,
    destinationAsset: asset,
    destinationAmount: amount,
    sourceAssets: assets,
    spendable,
  });
}

/** The search itself waits in `queue`, so that many of them together do not hold up other requests. */
export async function findPaths(
  session: Session,
  market: LiveMarket,
  queue: EventLoopQueue,
  request: PathRequest,
): Promise<Path[]> {
  checkLimits(request);
  const [{ graph, ...state }, spendable] = await Promise.all([
    market.current(),
    'account' in request.others ? usableBalances(session, request.others.account) : undefined,
  ]);
  await queue.wait();
  session.signal.throwIfAborted();
  const { quotes, ledger, exhaustive } = search(graph, request, spendable);
  const asOf = { ...state, ledger };
  return quotes.map((quote) => ({ ...quote, exhaustive, asOf }));
}
