import { unmuxed } from '../../stellar/address.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import { addNewAccount } from './accounts.ts';
import { type AddEffect, lineOf } from './effect.ts';

/** Only classic assets have effects. Those on a contract's balance go to the operation's source. */
export function addContractEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  for (const { asset, from, to, units: amount } of operation.tokenEvents) {
    if (asset === null) continue;
    if (from?.[0] === 'G') add('account_debited', from, { asset, amount });
    else if (from) add('contract_debited', source, { asset, amount, contract: from });
    if (to && unmuxed(to)[0] === 'G') add('account_credited', to, { asset, amount });
    else if (to) add('contract_credited', source, { asset, amount, contract: unmuxed(to) });
  }

  // CAP-73 lets an asset's contract create trustlines and accounts.
  const created = operation.changes.filter(({ kind }) => kind === 'created');
  for (const { latest: line } of sortedByKey(changesOfType(created, 'trustline'))) {
    add('trustline_created', line.accountId, { ...lineOf(line.asset), limit: line.limit });
  }
  for (const { latest: account } of sortedByKey(changesOfType(created, 'account'))) {
    addNewAccount(account.accountId, account.balance, null, add);
  }
}
