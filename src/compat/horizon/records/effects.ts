import type { EffectType } from '../../../models/generated/client.ts';
import type { LineJson, SponsoredJson } from '../../../normalize/rows/effect-details.ts';
import type { EffectRow, EffectRowOf } from '../../../normalize/rows/effect-row.ts';
import type { AmountJson, PoolJson } from '../../../normalize/rows/values.ts';
import { hexId } from '../../../stellar/address.ts';
import { assetType } from '../../../stellar/asset.ts';
import { formatTime } from '../../times.ts';
import type { PagedRecord } from '../pages.ts';
import { EFFECT_NUMBERS } from './type-numbers.ts';
import {
  assetFields,
  chainText,
  type Fields,
  muxedFields,
  partyFields,
  predicateRecord,
  printedCode,
} from './values.ts';

type Sponsorship = EffectRowOf<Extract<EffectType, `${string}_SPONSORSHIP_${string}`>>;

function isSponsorship(row: EffectRow): row is Sponsorship {
  return row.type.includes('_SPONSORSHIP_');
}

function poolSnapshot({ id, feeBp, totalTrustlines, totalShares, reserves }: PoolJson): object {
  return {
    id: hexId(id),
    fee_bp: feeBp,
    type: 'constant_product',
    total_trustlines: totalTrustlines,
    total_shares: totalShares,
    reserves,
  };
}

function tradeSide(name: string, { asset, amount }: AmountJson): Fields {
  return { [`${name}_amount`]: amount, ...assetFields(asset, `${name}_`) };
}

function sponsoredFields({ asset, details }: Sponsorship): Fields {
  type Any = SponsoredJson['DATA'] & SponsoredJson['CLAIMABLE_BALANCE'] & SponsoredJson['SIGNER'] & LineJson;
  const { dataName, dataNameBytes, balanceId, signer, liquidityPoolId } = details as Partial<Any>;
  if (dataName !== undefined) return { data_name: chainText(dataName, dataNameBytes) };
  if (balanceId) return { balance_id: hexId(balanceId) };
  if (signer) return { signer };
  if (liquidityPoolId) return { asset_type: 'liquidity_pool', liquidity_pool_id: hexId(liquidityPoolId) };
  return asset ? { asset_type: assetType(asset), asset } : {};
}

function sponsorshipFields(row: Sponsorship): Fields {
  const { formerSponsor, sponsor } = row.details;
  return {
    ...sponsoredFields(row),
    former_sponsor: formerSponsor ?? undefined,
    [formerSponsor ? 'new_sponsor' : 'sponsor']: sponsor ?? undefined,
  };
}

function ownFields(row: EffectRowOf<EffectType>): Fields {
  if (isSponsorship(row)) return sponsorshipFields(row);
  const { asset } = row;
  const amount = row.amount?.toFixed(7);
  switch (row.type) {
    case 'ACCOUNT_CREATED':
      return { starting_balance: amount };
    case 'ACCOUNT_CREDITED':
    case 'ACCOUNT_DEBITED':
      return { ...assetFields(asset!), amount };
    case 'CONTRACT_CREDITED':
    case 'CONTRACT_DEBITED':
      return { ...assetFields(asset!), contract: row.details.contract, amount };
    case 'ACCOUNT_THRESHOLDS_UPDATED': {
      // Typed clients need all three, so one that was left alone is 0, as in Horizon.
      const { lowThreshold, medThreshold, highThreshold } = row.details;
      return {
        low_threshold: lowThreshold ?? 0,
        med_threshold: medThreshold ?? 0,
        high_threshold: highThreshold ?? 0,
      };
    }
    case 'ACCOUNT_HOME_DOMAIN_UPDATED':
      return { home_domain: chainText(row.details.homeDomain, row.details.homeDomainBytes) };
    case 'ACCOUNT_FLAGS_UPDATED':
      return { auth_required_flag: row.details.authRequiredFlag };
    case 'SIGNER_CREATED':
    case 'SIGNER_REMOVED':
    case 'SIGNER_UPDATED':
      return { weight: row.details.weight, public_key: row.details.publicKey, key: '' };
    case 'TRUSTLINE_CREATED':
    case 'TRUSTLINE_REMOVED':
    case 'TRUSTLINE_UPDATED': {
      const { liquidityPoolId: pool, limit } = row.details;
      return pool
        ? { asset_type: 'liquidity_pool_shares', liquidity_pool_id: hexId(pool), limit }
        : { ...assetFields(asset!), limit };
    }
    case 'TRUSTLINE_AUTHORIZED':
    case 'TRUSTLINE_DEAUTHORIZED':
    case 'TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES':
      return { trustor: row.details.trustor, asset_type: assetType(asset!), asset_code: printedCode(asset!) };
    case 'TRUSTLINE_FLAGS_UPDATED':
      return {
        ...assetFields(asset!),
        trustor: row.details.trustor,
        authorized_flag: row.details.authorizedFlag,
        clawback_enabled_flag: row.details.clawbackEnabledFlag,
      };
    case 'TRADE': {
      const { seller, offerId, sold, bought } = row.details;
      return {
        ...partyFields('seller', seller),
        offer_id: offerId,
        ...tradeSide('sold', sold),
        ...tradeSide('bought', bought),
      };
    }
    case 'DATA_CREATED':
    case 'DATA_UPDATED':
      return { name: chainText(row.details.name, row.details.nameBytes), value: row.details.value };
    case 'DATA_REMOVED':
      return { name: chainText(row.details.name, row.details.nameBytes) };
    case 'SEQUENCE_BUMPED':
      return { new_seq: row.details.newSeq };
    case 'CLAIMABLE_BALANCE_CREATED':
    case 'CLAIMABLE_BALANCE_CLAIMED':
      return { asset, balance_id: hexId(row.details.balanceId), amount };
    case 'CLAIMABLE_BALANCE_CLAIMANT_CREATED':
      return {
        asset,
        balance_id: hexId(row.details.balanceId),
        amount,
        predicate: predicateRecord(row.details.predicate),
      };
    case 'CLAIMABLE_BALANCE_CLAWED_BACK':
      return { balance_id: hexId(row.details.balanceId) };
    case 'LIQUIDITY_POOL_DEPOSITED':
      return {
        liquidity_pool: poolSnapshot(row.details.pool),
        reserves_deposited: row.details.reserves,
        shares_received: row.details.shares,
      };
    case 'LIQUIDITY_POOL_WITHDREW':
      return {
        liquidity_pool: poolSnapshot(row.details.pool),
        reserves_received: row.details.reserves,
        shares_redeemed: row.details.shares,
      };
    case 'LIQUIDITY_POOL_TRADE':
      return {
        liquidity_pool: poolSnapshot(row.details.pool),
        sold: row.details.sold,
        bought: row.details.bought,
      };
    case 'LIQUIDITY_POOL_CREATED':
      return { liquidity_pool: poolSnapshot(row.details.pool) };
    case 'LIQUIDITY_POOL_REMOVED':
      return { liquidity_pool_id: hexId(row.details.liquidityPoolId) };
    case 'LIQUIDITY_POOL_REVOKED':
      return {
        liquidity_pool: poolSnapshot(row.details.pool),
        reserves_revoked: row.details.reserves.map(({ claimableBalanceId, ...revoked }) => ({
          ...revoked,
          claimable_balance_id: hexId(claimableBalanceId),
        })),
        shares_revoked: row.details.shares,
      };
    case 'ACCOUNT_REMOVED':
    case 'ACCOUNT_INFLATION_DESTINATION_UPDATED':
      return {};
    default:
      return row satisfies never;
  }
}

export function effectRecord(base: string, row: EffectRow): PagedRecord {
  const operation = String(row.operationId);
  const token = `${operation}-${row.index}`;
  const common = {
    _links: {
      operation: { href: `${base}/operations/${operation}` },
      succeeds: { href: `${base}/effects?order=desc&cursor=${token}` },
      precedes: { href: `${base}/effects?order=asc&cursor=${token}` },
    },
    id: `${operation.padStart(19, '0')}-${String(row.index).padStart(10, '0')}`,
    paging_token: token,
    account: row.account,
    type: row.type.toLowerCase(),
    type_i: EFFECT_NUMBERS[row.type],
    created_at: formatTime(row.closedAt),
  };
  return Object.assign(
    common,
    muxedFields('account', row.accountMuxed),
    ownFields(row as EffectRowOf<EffectType>),
  );
}
