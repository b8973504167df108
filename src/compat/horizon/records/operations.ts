import type { OperationType } from '../../../models/generated/client.ts';
import type { ReserveJson } from '../../../normalize/rows/operation-details.ts';
import type { OperationRow, OperationRowOf } from '../../../normalize/rows/operation-row.ts';
import type { Operation } from '../../../normalize/transaction.ts';
import { hexId } from '../../../stellar/address.ts';
import { formatPrice, type Fraction } from '../../../stellar/amount.ts';
import { assetIssuer } from '../../../stellar/asset.ts';
import { formatTime } from '../../times.ts';
import type { PagedRecord } from '../pages.ts';
import { invocationFields } from './invocations.ts';
import { OPERATION_NUMBERS } from './type-numbers.ts';
import {
  ACCOUNT_FLAG_NAMES,
  assetFields,
  chainText,
  claimantRecord,
  type Fields,
  muxedFields,
  partyFields,
} from './values.ts';

const TRUSTLINE_FLAG_NAMES = ['authorized', 'authorized_to_maintain_liabilites', 'clawback_enabled'];

function flagFields(
  names: string[],
  { setFlags, clearFlags }: { setFlags: number; clearFlags: number },
): Fields {
  const fields: Fields = {};
  for (const [field, flags] of [
    ['set_flags', setFlags],
    ['clear_flags', clearFlags],
  ] as const) {
    const bits = [...names.keys()].filter((bit) => flags & (1 << bit));
    if (bits.length === 0) continue;
    fields[field] = bits.map((bit) => 1 << bit);
    fields[`${field}_s`] = bits.map((bit) => names[bit]);
  }
  return fields;
}

function priceFields(name: string, { n, d }: Fraction): Fields {
  return { [name]: formatPrice({ n, d }), [`${name}_r`]: { n, d } };
}

function reserves(list: ReserveJson[]): object[] {
  return list.map(({ asset, amount }) => ({ asset: asset ?? undefined, amount }));
}

function ownFields(row: OperationRowOf<OperationType>, decoded: Operation | undefined): Fields {
  const source = (name: string): Fields => ({
    [name]: row.sourceAccount,
    ...muxedFields(name, row.sourceMuxed),
  });
  const destination = (name: string): Fields => ({
    [name]: row.destination,
    ...muxedFields(name, row.destinationMuxed),
  });
  const amount = row.amount?.toFixed(7);
  const payment = (): Fields => ({
    ...assetFields(row.asset!),
    ...source('from'),
    ...destination('to'),
    amount,
  });
  switch (row.type) {
    case 'CREATE_ACCOUNT':
      return { starting_balance: amount, ...source('funder'), account: row.destination };
    case 'PAYMENT':
      return payment();
    case 'PATH_PAYMENT_STRICT_RECEIVE':
    case 'PATH_PAYMENT_STRICT_SEND':
      return {
        ...payment(),
        path: row.details.path.map((asset) => assetFields(asset)),
        source_amount: row.sourceAmount!.toFixed(7),
        ...('sourceMax' in row.details
          ? { source_max: row.details.sourceMax }
          : { destination_min: row.details.destinationMin }),
        ...assetFields(row.sourceAsset!, 'source_'),
      };
    case 'MANAGE_SELL_OFFER':
    case 'MANAGE_BUY_OFFER':
    case 'CREATE_PASSIVE_SELL_OFFER':
      return {
        amount,
        ...priceFields('price', row.details.price),
        ...assetFields(row.buyingAsset!, 'buying_'),
        ...assetFields(row.sellingAsset!, 'selling_'),
        offer_id: 'offerId' in row.details ? row.details.offerId : undefined,
      };
    case 'SET_OPTIONS': {
      const { details } = row;
      return {
        home_domain: details.homeDomain ? chainText(details.homeDomain, details.homeDomainBytes) : undefined,
        inflation_dest: details.inflationDest ?? undefined,
        master_key_weight: details.masterKeyWeight ?? undefined,
        signer_key: details.signerKey ?? undefined,
        signer_weight: details.signerWeight ?? undefined,
        ...flagFields(ACCOUNT_FLAG_NAMES, details),
        low_threshold: details.lowThreshold ?? undefined,
        med_threshold: details.medThreshold ?? undefined,
        high_threshold: details.highThreshold ?? undefined,
      };
    }
    case 'CHANGE_TRUST': {
      const { limit, liquidityPoolId } = row.details;
      const line = liquidityPoolId
        ? { asset_type: 'liquidity_pool_shares', liquidity_pool_id: hexId(liquidityPoolId) }
        : { ...assetFields(row.asset!), trustee: assetIssuer(row.asset!) ?? undefined };
      return { ...line, limit, ...source('trustor') };
    }
    case 'ALLOW_TRUST':
      return {
        ...assetFields(row.asset!),
        ...source('trustee'),
        trustor: row.details.trustor,
        authorize: row.details.authorize,
        authorize_to_maintain_liabilities: row.details.authorizeToMaintainLiabilities,
      };
    case 'ACCOUNT_MERGE':
      return { ...source('account'), ...destination('into') };
    case 'MANAGE_DATA':
      return { name: chainText(row.details.name, row.details.nameBytes), value: row.details.value ?? '' };
    case 'BUMP_SEQUENCE':
      return { bump_to: row.details.bumpTo };
    case 'CREATE_CLAIMABLE_BALANCE':
      return { asset: row.asset, amount, claimants: row.details.claimants.map(claimantRecord) };
    case 'CLAIM_CLAIMABLE_BALANCE':
      return { balance_id: hexId(row.details.balanceId), ...source('claimant') };
    case 'CLAWBACK_CLAIMABLE_BALANCE':
      return { balance_id: hexId(row.details.balanceId) };
    case 'BEGIN_SPONSORING_FUTURE_RESERVES':
      return { sponsored_id: row.details.sponsoredId };
    case 'END_SPONSORING_FUTURE_RESERVES':
      return row.details.beginSponsor ? partyFields('begin_sponsor', row.details.beginSponsor) : {};
    case 'REVOKE_SPONSORSHIP': {
      const { details } = row;
      return {
        account_id: details.accountId,
        claimable_balance_id: details.claimableBalanceId && hexId(details.claimableBalanceId),
        data_account_id: details.dataAccountId,
        data_name: details.dataName && chainText(details.dataName, details.dataNameBytes),
        offer_id: details.offerId,
        trustline_account_id: details.trustlineAccountId,
        trustline_liquidity_pool_id:
          details.trustlineLiquidityPoolId && hexId(details.trustlineLiquidityPoolId),
        trustline_asset: details.trustlineAsset,
        signer_account_id: details.signerAccountId,
        signer_key: details.signerKey,
      };
    }
    case 'CLAWBACK':
      return { ...assetFields(row.asset!), ...partyFields('from', row.details.from), amount };
    case 'SET_TRUST_LINE_FLAGS':
      return {
        ...assetFields(row.asset!),
        trustor: row.details.trustor,
        ...flagFields(TRUSTLINE_FLAG_NAMES, row.details),
      };
    case 'LIQUIDITY_POOL_DEPOSIT':
      return {
        liquidity_pool_id: hexId(row.details.liquidityPoolId),
        reserves_max: reserves(row.details.reservesMax),
        ...priceFields('min_price', row.details.minPrice),
        ...priceFields('max_price', row.details.maxPrice),
        reserves_deposited: reserves(row.details.reservesDeposited),
        shares_received: row.details.sharesReceived,
      };
    case 'LIQUIDITY_POOL_WITHDRAW':
      return {
        liquidity_pool_id: hexId(row.details.liquidityPoolId),
        reserves_min: reserves(row.details.reservesMin),
        shares: row.details.shares,
        reserves_received: reserves(row.details.reservesReceived),
      };
    case 'INVOKE_HOST_FUNCTION':
      return invocationFields(row.details, decoded!);
    case 'EXTEND_FOOTPRINT_TTL':
      return { extend_to: row.details.extendTo };
    case 'INFLATION':
    case 'RESTORE_FOOTPRINT':
      return {};
    default:
      return row satisfies never;
  }
}

/** What an operation's record has and its row does not. */
export interface OperationContext {
  /** Its transaction's. */
  hash: string;
  /** Needed for a contract call, whose arguments only the body has. */
  decoded?: Operation;
  /** The record that `join` asked for. */
  transaction?: object;
}

export function operationRecord(
  base: string,
  row: OperationRow,
  { hash, decoded, transaction }: OperationContext,
): PagedRecord {
  const id = String(row.id);
  const common = {
    _links: {
      self: { href: `${base}/operations/${id}` },
      transaction: { href: `${base}/transactions/${hash}` },
      effects: { href: `${base}/operations/${id}/effects` },
      succeeds: { href: `${base}/effects?order=desc&cursor=${id}` },
      precedes: { href: `${base}/effects?order=asc&cursor=${id}` },
    },
    id,
    paging_token: id,
    transaction_successful: row.successful,
    source_account: row.sourceAccount,
    type: row.type.toLowerCase(),
    type_i: OPERATION_NUMBERS[row.type],
    created_at: formatTime(row.closedAt),
    transaction_hash: hash,
    transaction,
    sponsor: row.sponsor ?? undefined,
  };
  return Object.assign(
    common,
    muxedFields('source_account', row.sourceMuxed),
    ownFields(row as OperationRowOf<OperationType>, decoded),
  );
}
