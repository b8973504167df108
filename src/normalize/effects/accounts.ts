import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType, signerWeights } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import type { AddEffect } from './effect.ts';

const ACCOUNT_FLAGS = 0b1111;

/** `funder` is null where a contract's transfer made the account, as the transfer has effects of its own. */
export function addNewAccount(
  account: Address,
  startingBalance: bigint,
  funder: Address | null,
  add: AddEffect,
): void {
  add('account_created', account, { startingBalance });
  if (funder !== null) add('account_debited', funder, { asset: NATIVE, amount: startingBalance });
  add('signer_created', account, { publicKey: account, weight: 1 });
}

export function addOptionEffects(operation: Operation, options: xdr.SetOptionsOp, add: AddEffect): void {
  const { source } = operation;
  const { homeDomain, lowThreshold, medThreshold, highThreshold, inflationDest } = options;
  if (homeDomain !== null) add('account_home_domain_updated', source, { homeDomain });
  if ((lowThreshold ?? medThreshold ?? highThreshold) !== null) {
    add('account_thresholds_updated', source, { lowThreshold, medThreshold, highThreshold });
  }
  const flags = { set: options.setFlags ?? 0, cleared: options.clearFlags ?? 0 };
  if ((flags.set | flags.cleared) & ACCOUNT_FLAGS) add('account_flags_updated', source, flags);
  if (inflationDest !== null) {
    add('account_inflation_destination_updated', source, { inflationDestination: inflationDest });
  }

  for (const change of changesOfType(operation.changes, 'account')) {
    if (!change.before || !change.after) continue;
    const before = signerWeights(change.before);
    const after = signerWeights(change.after);
    for (const publicKey of [...before.keys()].sort()) {
      const weight = after.get(publicKey);
      if (weight === undefined) add('signer_removed', source, { publicKey, weight: 0 });
      else if (weight !== before.get(publicKey)) add('signer_updated', source, { publicKey, weight });
    }
    for (const publicKey of [...after.keys()].sort()) {
      if (!before.has(publicKey)) add('signer_created', source, { publicKey, weight: after.get(publicKey)! });
    }
  }
}

export function addDataEffect(operation: Operation, body: xdr.ManageDataOp, add: AddEffect): void {
  const { dataName: name, dataValue: value } = body;
  const created = changesOfType(operation.changes, 'data')[0]?.kind === 'created';
  if (value === null) add('data_removed', operation.source, { name });
  else add(created ? 'data_created' : 'data_updated', operation.source, { name, value });
}

export function addSequenceEffect(operation: Operation, add: AddEffect): void {
  const [change] = changesOfType(operation.changes, 'account');
  if (change?.after && change.after.seqNum !== change.before?.seqNum) {
    add('sequence_bumped', operation.source, { newSeq: change.after.seqNum });
  }
}
