// What each type of effect has in `details`, beside its columns. Programs read these with SQL: only add to them.
import type { EffectType } from '../../models/generated/client.ts';
import type { Address } from '../../stellar/address.ts';
import type { Nothing } from './operation-details.ts';
import type { StoredText } from './stored-text.ts';
import type { PredicateJson } from '../../stellar/claim-predicate.ts';
import type { AmountJson, PoolJson } from './values.ts';

/** True if it was set and false if it was cleared. */
type FlagChanges<Flag extends string> = { [Name in Flag]?: boolean };

/** From the lowest bit. */
export const ACCOUNT_FLAGS = [
  'authRequiredFlag',
  'authRevocableFlag',
  'authImmutableFlag',
  'authClawbackEnabledFlag',
] as const;
export const TRUSTLINE_FLAGS = [
  'authorizedFlag',
  'authorizedToMaintainLiabilitiesFlag',
  'clawbackEnabledFlag',
] as const;

/** A trustline for a pool's shares has no `asset`. */
export type LineJson = { liquidityPoolId?: Address };
export type RevokedAmountJson = AmountJson & { claimableBalanceId: Address };

export type SponsoredJson = {
  ACCOUNT: Nothing;
  TRUSTLINE: LineJson;
  DATA: StoredText<'dataName'>;
  CLAIMABLE_BALANCE: { balanceId: Address };
  SIGNER: { signer: string };
};

type Sponsorships = {
  [
    Thing in keyof SponsoredJson as `${Thing}_SPONSORSHIP_${'CREATED' | 'UPDATED' | 'REMOVED'}`
  ]: SponsoredJson[Thing] & {
    formerSponsor: Address | null;
    sponsor: Address | null;
  };
};

type Alike<Types extends EffectType, Details> = { [Type in Types]: Details };
type ForEveryType<Details extends Record<EffectType, object>> = Details;

export type EffectDetails = ForEveryType<
  Sponsorships &
    Alike<`ACCOUNT_${'CREATED' | 'REMOVED' | 'CREDITED' | 'DEBITED'}`, Nothing> &
    Alike<`CONTRACT_${'CREDITED' | 'DEBITED'}`, { contract: Address }> &
    Alike<`SIGNER_${'CREATED' | 'REMOVED' | 'UPDATED'}`, { publicKey: string; weight: number }> &
    Alike<`TRUSTLINE_${'CREATED' | 'REMOVED' | 'UPDATED'}`, LineJson & { limit: string }> &
    Alike<
      `TRUSTLINE_${'AUTHORIZED' | 'DEAUTHORIZED' | 'AUTHORIZED_TO_MAINTAIN_LIABILITIES'}`,
      { trustor: Address }
    > &
    Alike<`DATA_${'CREATED' | 'UPDATED'}`, StoredText<'name'> & { value: string }> &
    Alike<`CLAIMABLE_BALANCE_${'CREATED' | 'CLAIMED' | 'CLAWED_BACK'}`, { balanceId: Address }> &
    Alike<
      `LIQUIDITY_POOL_${'DEPOSITED' | 'WITHDREW'}`,
      { pool: PoolJson; reserves: AmountJson[]; shares: string }
    > & {
      ACCOUNT_THRESHOLDS_UPDATED: Record<`${'low' | 'med' | 'high'}Threshold`, number | null>;
      ACCOUNT_HOME_DOMAIN_UPDATED: StoredText<'homeDomain'>;
      ACCOUNT_FLAGS_UPDATED: FlagChanges<(typeof ACCOUNT_FLAGS)[number]>;
      ACCOUNT_INFLATION_DESTINATION_UPDATED: { inflationDestination: Address };
      TRUSTLINE_FLAGS_UPDATED: FlagChanges<(typeof TRUSTLINE_FLAGS)[number]> & { trustor: Address };
      TRADE: { seller: Address; offerId: string; sold: AmountJson; bought: AmountJson };
      DATA_REMOVED: StoredText<'name'>;
      SEQUENCE_BUMPED: { newSeq: string };
      CLAIMABLE_BALANCE_CLAIMANT_CREATED: { balanceId: Address; predicate: PredicateJson };
      LIQUIDITY_POOL_TRADE: { pool: PoolJson; sold: AmountJson; bought: AmountJson };
      LIQUIDITY_POOL_CREATED: { pool: PoolJson };
      LIQUIDITY_POOL_REMOVED: { liquidityPoolId: Address };
      LIQUIDITY_POOL_REVOKED: { pool: PoolJson; reserves: RevokedAmountJson[]; shares: string };
    }
>;
