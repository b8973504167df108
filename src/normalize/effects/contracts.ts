import { unmuxed } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import { addNewAccount } from './accounts.ts';
import type { AddEffect } from '../rows/effect-row.ts';
import { lineJson, lineOf } from './lines.ts';

/** Only classic assets have effects. Those on a contract's balance go to the operation's source. */
export function addContractEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  for (const { asset, from, to, units: amount } of operation.tokenEvents) {
    if (asset === null) continue;
    if (from?.[0] === 'G') add('ACCOUNT_DEBITED', from, {}, { asset, amount });
    else if (from) add('CONTRACT_DEBITED', source, { contract: from }, { asset, amount });
    if (to && unmuxed(to)[0] === 'G') add('ACCOUNT_CREDITED', to, {}, { asset, amount });
    else if (to) add('CONTRACT_CREDITED', source, { contract: unmuxed(to) }, { asset, amount });
  }

  // CAP-73 lets an asset's contract create trustlines and accounts.
  const created = operation.changes.filter(({ kind }) => kind === 'created');
  for (const { latest: line } of sortedByKey(changesOfType(created, 'trustline'))) {
    const held = lineOf(line.asset);
    add('TRUSTLINE_CREATED', line.accountId, { ...lineJson(held), limit: formatAmount(line.limit) }, held);
  }
  for (const { latest: account } of sortedByKey(changesOfType(created, 'account'))) {
    addNewAccount(account.accountId, account.balance, null, add);
  }
}
