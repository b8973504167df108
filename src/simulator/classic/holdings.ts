// Balances and their limits. An issuer has no holding of its own asset, and no limit.
import type { Address } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import { type AssetId, assetIssuer, NATIVE } from '../../stellar/asset.ts';
import { fail } from '../ledger/context.ts';
import { type Entry, type Holding, type Key, keys, TRUSTLINE_FLAGS } from '../ledger/entries.ts';
import type { LedgerState } from '../ledger/state.ts';

export function holdingKey(holder: Address, asset: string): Key<'account' | 'trustline'> {
  return asset === NATIVE ? keys.account(holder) : keys.trustline(holder, asset);
}

export function issues(holder: Address, asset: string): boolean {
  return asset.includes(':') && assetIssuer(asset) === holder;
}

/** The holding to change in place, or undefined for the issuer. */
export function editHolding(state: LedgerState, holder: Address, asset: string): Holding | undefined {
  return issues(holder, asset) ? undefined : state.edit(holdingKey(holder, asset));
}

export function addBalance(state: LedgerState, holder: Address, asset: string, amount: bigint): void {
  const holding = editHolding(state, holder, asset);
  if (holding) holding.balance += amount;
}

export function canSend(state: LedgerState, holder: Address, asset: string): bigint {
  if (issues(holder, asset)) return MAX_INT64;
  const holding = state.get(holdingKey(holder, asset));
  if (!holding) return 0n;
  return (
    holding.balance - holding.selling - (holding.type === 'account' ? minimumBalance(state, holding) : 0n)
  );
}

export function canReceive(state: LedgerState, holder: Address, asset: string): bigint {
  if (issues(holder, asset)) return MAX_INT64;
  const holding = state.get(holdingKey(holder, asset));
  if (!holding) return 0n;
  return (holding.type === 'account' ? MAX_INT64 : holding.limit) - holding.balance - holding.buying;
}

function minimumBalance(state: LedgerState, account: Entry<'account'>): bigint {
  const reserves = 2 + account.numSubEntries + account.numSponsoring - account.numSponsored;
  return BigInt(reserves * state.header.baseReserve);
}

/** `side` is the part of a result code that tells whose trustline is at fault, such as `Src` or `Sell`. */
export function requireAuthorized(state: LedgerState, holder: Address, asset: AssetId, side = ''): void {
  if (asset === NATIVE || issues(holder, asset)) return;
  const line = state.get(keys.trustline(holder, asset)) ?? fail(`${side}NoTrust`);
  if (!(line.flags & TRUSTLINE_FLAGS.authorized)) fail(`${side}NotAuthorized`);
}

export function debit(state: LedgerState, holder: Address, asset: AssetId, amount: bigint, side = ''): void {
  requireAuthorized(state, holder, asset, side);
  if (canSend(state, holder, asset) < amount) fail('Underfunded');
  addBalance(state, holder, asset, -amount);
}

export function credit(state: LedgerState, holder: Address, asset: AssetId, amount: bigint): void {
  requireAuthorized(state, holder, asset);
  if (canReceive(state, holder, asset) < amount) fail('LineFull');
  addBalance(state, holder, asset, amount);
}
