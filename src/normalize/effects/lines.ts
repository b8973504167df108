import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { LineJson } from '../rows/effect-details.ts';

/** What a trustline is for: an asset, or shares in a pool. */
export interface Line {
  asset: AssetId | null;
  poolId: Address | null;
}

/** A trustline entry names a pool by its address. */
export function lineOf(asset: xdr.TrustLineAsset): Line {
  const isPool = asset[0] === 'L' && !asset.includes(':');
  return { asset: isPool ? null : asset, poolId: isPool ? asset : null };
}

export function lineJson({ poolId }: Line): LineJson {
  return poolId === null ? {} : { liquidityPoolId: poolId };
}
