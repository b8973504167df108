import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { Trustline } from '../../models/generated/client.ts';
import { directionOf, runsOf } from './bounds.ts';
import { addressPart, bigintPart, type StateList } from './list.ts';
import { type Dated, dated, readState } from './read.ts';

export const TrustlineFlag = { AUTHORIZED: 1, MAINTAINS_LIABILITIES: 2, CLAWBACK_ENABLED: 4 } as const;

/** A trustline's row, or an account's XLM in the form of one. */
export interface Balance extends Trustline {
  /** Only for XLM. */
  minimumBalance?: bigint;
}

const MOST_UNITS = 2n ** 63n - 1n;

export function nativeBalance(
  { accountId, balance, ext }: xdr.AccountEntry,
  { minimumBalance, lastModified, asOf }: { minimumBalance: bigint; lastModified: number } & Dated,
): Balance & Dated {
  return {
    account: accountId,
    asset: NATIVE,
    balance,
    trustLimit: MOST_UNITS,
    buyingLiabilities: ext.value?.liabilities.buying ?? 0n,
    sellingLiabilities: ext.value?.liabilities.selling ?? 0n,
    flags: TrustlineFlag.AUTHORIZED,
    lastModified,
    sponsor: null,
    minimumBalance,
    asOf,
  };
}

/** Null for a pool's shares, whose `asset` is the pool's address. */
export function assetHeld({ asset }: Balance): AssetId | null {
  return asset === NATIVE || asset.includes(':') ? asset : null;
}

export function isAuthorized({ flags }: Balance): boolean {
  return (flags & TrustlineFlag.AUTHORIZED) !== 0;
}

/** What a payment could send now. */
export function spendable(held: Balance): bigint {
  if (assetHeld(held) === null || !isAuthorized(held)) return 0n;
  const free = held.balance - held.sellingLiabilities - (held.minimumBalance ?? 0n);
  // A rise of the base reserve can leave an account below its minimum.
  return free < 0n ? 0n : free;
}

/** The trustlines of an asset or of a pool's shares, by balance. */
export function holderList(asset: xdr.TrustLineAsset): StateList<Trustline> {
  return {
    cursorOf: ({ balance, account }) => `${balance}-${account}`,
    async read(session, slice) {
      const runs = runsOf(slice, [bigintPart, addressPart('G')]);
      const orderBy = [{ balance: directionOf(slice) }, { account: directionOf(slice) }];
      const { results, asOf } = await readState(session, 'all', ({ trustline }) =>
        runs.map(([balance, account]) =>
          trustline.findMany({ where: { asset, balance, account }, orderBy, take: slice.limit }),
        ),
      );
      return { asOf, rows: dated(results.flat().slice(0, slice.limit), asOf) };
    },
  };
}
