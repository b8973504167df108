import type { Address } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';

export const DEFAULT_HOPS = 3;
export const MAX_HOPS = 5;
export const MAX_QUOTES_PER_ASSET = 5;
/** An account's 1,000 trustlines and its lumens. */
export const MAX_QUOTED_ASSETS = 1001;

export interface SearchOptions {
  /** Markets crossed, from 1 to `MAX_HOPS`. */
  maxHops?: number;
  /** From 1 to `MAX_QUOTES_PER_ASSET`, which is the default. */
  pathsPerAsset?: number;
  /** The paying account, muxed or not. No quote crosses one of its offers. */
  sender?: Address;
}

export interface StrictSendRequest extends SearchOptions {
  sourceAsset: AssetId;
  sourceAmount: bigint;
  destinationAssets: readonly AssetId[];
}

export interface StrictReceiveRequest extends SearchOptions {
  destinationAsset: AssetId;
  destinationAmount: bigint;
  sourceAssets: readonly AssetId[];
  /** The most that a quote may cost in a source asset. An asset that is absent has no cap. */
  spendable?: ReadonlyMap<AssetId, bigint>;
}

interface Conversion {
  sourceAsset: AssetId;
  sourceAmount: bigint;
  destinationAsset: AssetId;
  destinationAmount: bigint;
}

export interface Hop extends Conversion {
  /** Null where the hop crosses the order book. */
  poolId: Address | null;
}

export interface Quote extends Conversion {
  /** The assets in between, source side first, as a path payment takes them. */
  path: AssetId[];
  /** Empty where source and destination are the same asset. */
  hops: Hop[];
}

export interface QuoteResult {
  ledger: number;
  /** Grouped by asset in the order asked; in a group the best amount is first, then the fewest hops. */
  quotes: Quote[];
  /** False if the search met its work limit: every quote holds, but a better one may exist. */
  exhaustive: boolean;
}

/** A request outside the limits above. Its message suits whoever made the request. */
export class QuoteRequestError extends RangeError {}

export function checkRequest(amount: bigint, assetCount: number, options: SearchOptions): void {
  if (amount <= 0n || amount > MAX_INT64) {
    throw new QuoteRequestError('The amount must be from 0.0000001 to 922337203685.4775807.');
  }
  if (assetCount > MAX_QUOTED_ASSETS) {
    throw new QuoteRequestError(`At most ${MAX_QUOTED_ASSETS} assets can be quoted at once.`);
  }
  checkCount('maxHops', options.maxHops, MAX_HOPS);
  checkCount('pathsPerAsset', options.pathsPerAsset, MAX_QUOTES_PER_ASSET);
}

function checkCount(name: string, count: number | undefined, most: number): void {
  if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= most)) return;
  throw new QuoteRequestError(`${name} must be from 1 to ${most}, not ${count}.`);
}
