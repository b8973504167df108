import type { Address } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import type { AddEffect } from './effect.ts';

export function addBalanceEffects({ source, body, changes }: Operation, add: AddEffect): void {
  const balance = changesOfType(changes, 'claimableBalance')[0]?.latest;
  if (!balance) return;
  const { balanceId, asset, amount } = balance;
  if (body.type === 'createClaimableBalance') {
    // The operation's claimants, as the entry has relative times already turned into absolute ones.
    addNewBalance(source, { ...balance, claimants: body.value.claimants }, add);
    return add('account_debited', source, { asset, amount });
  }
  if (body.type === 'claimClaimableBalance')
    add('claimable_balance_claimed', source, { balanceId, asset, amount });
  else add('claimable_balance_clawed_back', source, { balanceId });
  add('account_credited', source, { asset, amount });
}

export function addNewBalance(source: Address, balance: xdr.ClaimableBalanceEntry, add: AddEffect): void {
  const { balanceId, asset, amount } = balance;
  add('claimable_balance_created', source, { balanceId, asset, amount });
  for (const { value: claimant } of balance.claimants) {
    const { destination, predicate } = claimant;
    add('claimable_balance_claimant_created', destination, { balanceId, asset, amount, predicate });
  }
}
