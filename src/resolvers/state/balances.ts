import type { Address } from '../../stellar/address.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { addressPart, equal, integerPart, type StateList, where } from './list.ts';
import type { Dated } from './read.ts';

export const TrustlineFlag = { AUTHORIZED: 1, MAINTAINS_LIABILITIES: 2, CLAWBACK_ENABLED: 4 } as const;

export interface TrustlineRow {
  account: Address;
  asset: xdr.TrustLineAsset;
  balance: bigint;
  limit: bigint;
  buyingLiabilities: bigint;
  sellingLiabilities: bigint;
  flags: number;
  lastModified: number;
  sponsor: Address | null;
}

/** What an account holds of XLM, of an issued asset, or of a pool's shares. */
export interface Balance extends Omit<TrustlineRow, 'asset' | 'limit' | 'flags'>, Dated {
  /** One of these two is null. */
  asset: AssetId | null;
  pool: Address | null;
  /** These two are null for XLM. */
  limit: bigint | null;
  flags: number | null;
  /** What a payment could send now. */
  spendable: bigint;
}

export const TRUSTLINE_COLUMNS = `
  account, asset, balance, trust_limit AS "limit", buying_liabilities AS "buyingLiabilities",
  selling_liabilities AS "sellingLiabilities", flags, last_modified AS "lastModified", sponsor`;

export function trustlineBalance(row: TrustlineRow & Dated): Balance {
  const isAsset = row.asset.includes(':');
  const canSend = isAsset && (row.flags & TrustlineFlag.AUTHORIZED) !== 0;
  return {
    ...row,
    asset: isAsset ? row.asset : null,
    pool: isAsset ? null : row.asset,
    spendable: canSend ? atLeastZero(row.balance - row.sellingLiabilities) : 0n,
  };
}

export function nativeBalance(
  { accountId, balance, ext }: xdr.AccountEntry,
  { minimumBalance, lastModified, asOf }: { minimumBalance: bigint; lastModified: number } & Dated,
): Balance {
  const { buying, selling } = ext.value?.liabilities ?? { buying: 0n, selling: 0n };
  return {
    account: accountId,
    asset: NATIVE,
    pool: null,
    balance,
    limit: null,
    buyingLiabilities: buying,
    sellingLiabilities: selling,
    flags: null,
    lastModified,
    sponsor: null,
    // A rise of the base reserve can leave an account below its minimum.
    spendable: atLeastZero(balance - minimumBalance - selling),
    asOf,
  };
}

function atLeastZero(amount: bigint): bigint {
  return amount < 0n ? 0n : amount;
}

/** The trustlines of an asset or of a pool's shares, by balance. */
export function holderList(asset: xdr.TrustLineAsset): StateList<TrustlineRow> {
  return {
    scope: 'all',
    order: ['balance', 'account'],
    cursorParts: [integerPart(64), addressPart('G')],
    branches: (bind) => [`SELECT ${TRUSTLINE_COLUMNS} FROM trustlines ${where(...equal(bind, { asset }))}`],
  };
}
