import type { EntryChange } from '../normalize/entry-change.ts';
import type { PlacedChange } from '../normalize/placed-changes.ts';
import { TRANSACTION_STAGES } from '../normalize/position.ts';
import type { Address } from '../stellar/address.ts';
import { NATIVE } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { changeRecords } from './entry-changes.ts';
import { conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type BalanceChange = PlacedChange<'account' | 'trustline'>;

export interface BalanceChangeFilter extends RangeFilter {
  account: Address;
  /** An asset, or a pool for its shares. */
  asset: xdr.TrustLineAsset;
}

function movesBalance(change: EntryChange): change is BalanceChange['change'] {
  return (
    (change.is('account') || change.is('trustline')) &&
    change.balanceIn(change.entryBefore) !== change.balanceIn(change.entryAfter)
  );
}

function holdingOf({ change }: BalanceChange): { address: Address; asset: xdr.TrustLineAsset } {
  const key = change.key.value.value as xdr.LedgerKeyAccount & Partial<xdr.LedgerKeyTrustLine>;
  return { address: key.accountId, asset: key.asset ?? NATIVE };
}

export function heldAsset(placed: BalanceChange): xdr.TrustLineAsset {
  return holdingOf(placed).asset;
}

export const balanceChanges: Subject<BalanceChange, BalanceChangeFilter> = {
  name: 'balanceChanges',
  stages: TRANSACTION_STAGES,
  ...changeRecords(movesBalance),
  facetsOf: holdingOf,
  indexes: indexes('balanceChanges', ['address', 'asset']),
  select: (filter) => ({
    conditions: conditions(['address', [filter.account]], ['asset', [filter.asset]]),
    range: filter,
  }),
};
