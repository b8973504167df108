// The records of offers, pools, claimable balances and assets.
import type { ClaimableBalance, LiquidityPool, Offer } from '../../../models/generated/client.ts';
import type { AssetStats } from '../../../resolvers/state/assets.ts';
import { addressOfBalance } from '../../../resolvers/state/claimable-balances.ts';
import { type Address, hexId } from '../../../stellar/address.ts';
import { formatAmount, formatPrice } from '../../../stellar/amount.ts';
import { type AssetId, assetType } from '../../../stellar/asset.ts';
import { claimantToJson } from '../../../stellar/claim-predicate.ts';
import { type ByteString, textOf } from '../../../stellar/text.ts';
import * as xdr from '../../../stellar/xdr.ts';
import type { PagedRecord } from '../pages.ts';
import { accountFlags, assetFields, claimantRecord, type Fields, listLinks } from './values.ts';

export interface Modified {
  last_modified_ledger: number;
  /** Null if that ledger is not held. */
  last_modified_time: string | null;
}

export function offerRecord(base: string, row: Offer, modified: Modified): PagedRecord & Fields {
  const id = String(row.id);
  const price = { n: row.priceN, d: row.priceD };
  return {
    _links: {
      self: { href: `${base}/offers/${id}` },
      offer_maker: { href: `${base}/accounts/${row.seller}` },
    },
    id,
    paging_token: id,
    seller: row.seller,
    selling: assetFields(row.selling),
    buying: assetFields(row.buying),
    amount: formatAmount(row.amount),
    price_r: price,
    price: formatPrice(price),
    ...modified,
    sponsor: row.sponsor ?? undefined,
  };
}

export function poolRecord(base: string, row: LiquidityPool, modified: Modified): PagedRecord & Fields {
  const id = hexId(row.id);
  return {
    _links: listLinks(`${base}/liquidity_pools/${id}`, 'transactions', 'operations'),
    id,
    paging_token: id,
    fee_bp: row.fee,
    type: 'constant_product',
    total_trustlines: String(row.trustlineCount),
    total_shares: formatAmount(row.totalShares),
    reserves: [
      { asset: row.assetA, amount: formatAmount(row.reserveA) },
      { asset: row.assetB, amount: formatAmount(row.reserveB) },
    ],
    ...modified,
  };
}

export function claimableBalanceRecord(
  base: string,
  row: ClaimableBalance,
  modified: Modified,
): PagedRecord & Fields {
  const id = hexId(addressOfBalance(row));
  return {
    _links: listLinks(`${base}/claimable_balances/${id}`, 'transactions', 'operations'),
    id,
    asset: row.asset,
    amount: formatAmount(row.amount),
    sponsor: row.sponsor ?? undefined,
    ...modified,
    claimants: xdr.decodeAll(xdr.Claimant, row.claimants).map(claimantToJson).map(claimantRecord),
    flags: { clawback_enabled: (row.flags & 1) !== 0 },
    paging_token: `${row.lastModified}-${id}`,
  };
}

export function assetRecord(
  asset: AssetId,
  { totals, issuerFlags, contractLive }: AssetStats,
  { homeDomain, contract }: { homeDomain: ByteString; contract: Address },
): PagedRecord & Fields {
  const holders = (kind: keyof typeof totals): number => totals[kind]?.holders ?? 0;
  const amount = (kind: keyof typeof totals): string => formatAmount(totals[kind]?.amount ?? 0n);
  const byAuthorization = (figure: (kind: keyof typeof totals) => unknown): object => ({
    authorized: figure('authorized'),
    authorized_to_maintain_liabilities: figure('maintaining'),
    unauthorized: figure('unauthorized'),
  });
  return {
    _links: { toml: { href: homeDomain.trim() && `https://${textOf(homeDomain)}/.well-known/stellar.toml` } },
    ...assetFields(asset),
    paging_token: `${asset.replace(':', '_')}_${assetType(asset)}`,
    contract_id: contractLive ? contract : undefined,
    num_claimable_balances: holders('claimable'),
    num_liquidity_pools: holders('pools'),
    num_contracts: holders('contractBalances'),
    accounts: byAuthorization(holders),
    claimable_balances_amount: amount('claimable'),
    liquidity_pools_amount: amount('pools'),
    contracts_amount: amount('contractBalances'),
    balances: byAuthorization(amount),
    flags: accountFlags(issuerFlags ?? 0),
  };
}
