import type { Address } from '../../stellar/address.ts';
import { claimantToJson } from '../../stellar/claim-predicate.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import type { AddEffect } from '../rows/effect-row.ts';

export function addBalanceEffects({ source, body, changes }: Operation, add: AddEffect): void {
  const balance = changesOfType(changes, 'claimableBalance')[0]?.latest;
  if (!balance) return;
  const { balanceId, asset, amount } = balance;
  if (body.type === 'createClaimableBalance') {
    // The operation's claimants, as the entry has relative times already turned into absolute ones.
    addNewBalance(source, { ...balance, claimants: body.value.claimants }, add);
    return add('ACCOUNT_DEBITED', source, {}, { asset, amount });
  }
  if (body.type === 'claimClaimableBalance')
    add('CLAIMABLE_BALANCE_CLAIMED', source, { balanceId }, { asset, amount });
  else add('CLAIMABLE_BALANCE_CLAWED_BACK', source, { balanceId });
  add('ACCOUNT_CREDITED', source, {}, { asset, amount });
}

export function addNewBalance(source: Address, balance: xdr.ClaimableBalanceEntry, add: AddEffect): void {
  const { balanceId, asset, amount } = balance;
  add('CLAIMABLE_BALANCE_CREATED', source, { balanceId }, { asset, amount });
  for (const { destination, predicate } of balance.claimants.map(claimantToJson)) {
    add('CLAIMABLE_BALANCE_CLAIMANT_CREATED', destination, { balanceId, predicate }, { asset, amount });
  }
}
