import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { ByteString } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { Operation } from '../transaction.ts';
import type { Revocation } from '../revocations.ts';

export interface AssetAmount {
  asset: AssetId;
  amount: bigint;
}

/** What a trustline is for: an asset, or shares in a pool. */
export interface Line {
  asset: AssetId | null;
  poolId: Address | null;
}

export interface Flags {
  set: number;
  cleared: number;
}

interface Balance extends AssetAmount {
  balanceId: Address;
}

interface Trust {
  trustor: Address;
  asset: AssetId;
}

interface PoolMovement {
  pool: xdr.LiquidityPoolEntry;
  reserves: AssetAmount[];
  shares: bigint;
}

export interface Sponsors {
  formerSponsor: Address | null;
  sponsor: Address | null;
}

export interface SponsoredThings {
  account: object;
  trustline: Line;
  data: { dataName: ByteString };
  claimable_balance: { balanceId: Address };
  signer: { signer: string };
}

type SponsorshipDetails = {
  [Thing in keyof SponsoredThings as `${Thing}_sponsorship_${'created' | 'updated' | 'removed'}`]: Sponsors &
    SponsoredThings[Thing];
};

/** Each type of effect, by Horizon's name, with what it tells. */
export interface EffectDetails extends SponsorshipDetails {
  account_created: { startingBalance: bigint };
  account_removed: object;
  account_credited: AssetAmount;
  account_debited: AssetAmount;
  account_thresholds_updated: Pick<xdr.SetOptionsOp, 'lowThreshold' | 'medThreshold' | 'highThreshold'>;
  account_home_domain_updated: { homeDomain: ByteString };
  account_flags_updated: Flags;
  account_inflation_destination_updated: { inflationDestination: Address };
  signer_created: { publicKey: string; weight: number };
  signer_removed: { publicKey: string; weight: number };
  signer_updated: { publicKey: string; weight: number };
  trustline_created: Line & { limit: bigint };
  trustline_removed: Line & { limit: bigint };
  trustline_updated: Line & { limit: bigint };
  trustline_authorized: Trust;
  trustline_deauthorized: Trust;
  trustline_authorized_to_maintain_liabilities: Trust;
  trustline_flags_updated: Trust & Flags;
  trade: { seller: Address; offerId: bigint; sold: AssetAmount; bought: AssetAmount };
  data_created: { name: ByteString; value: Buffer };
  data_removed: { name: ByteString };
  data_updated: { name: ByteString; value: Buffer };
  sequence_bumped: { newSeq: bigint };
  claimable_balance_created: Balance;
  claimable_balance_claimant_created: Balance & { predicate: xdr.ClaimPredicate };
  claimable_balance_claimed: Balance;
  claimable_balance_clawed_back: { balanceId: Address };
  liquidity_pool_deposited: PoolMovement;
  liquidity_pool_withdrew: PoolMovement;
  liquidity_pool_trade: { pool: xdr.LiquidityPoolEntry; sold: AssetAmount; bought: AssetAmount };
  liquidity_pool_created: { pool: xdr.LiquidityPoolEntry };
  liquidity_pool_removed: { poolId: Address };
  liquidity_pool_revoked: Revocation;
  contract_credited: AssetAmount & { contract: Address };
  contract_debited: AssetAmount & { contract: Address };
}

export type EffectType = keyof EffectDetails;

export interface Effect<Type extends EffectType = EffectType> {
  operation: Operation;
  /** Place in the operation, from 1. */
  index: number;
  type: Type;
  /** Muxed where the operation says so. */
  account: Address;
  details: EffectDetails[Type];
}

export type AddEffect = <Type extends EffectType>(
  type: Type,
  account: Address,
  details: EffectDetails[Type],
) => void;

/** A trustline entry names a pool by its address. */
export function lineOf(asset: xdr.TrustLineAsset): Line {
  const isPool = asset[0] === 'L' && !asset.includes(':');
  return { asset: isPool ? null : asset, poolId: isPool ? asset : null };
}
