import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType, signerWeights } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import { ACCOUNT_FLAGS } from '../rows/effect-details.ts';
import type { AddEffect } from '../rows/effect-row.ts';
import { storedText } from '../rows/stored-text.ts';
import { asWeight } from '../rows/values.ts';

/** The flags that are set or cleared, by name. */
export function flagChanges(names: readonly string[], set: number, cleared: number): Record<string, boolean> {
  const changed = names
    .map((name, bit) => [name, 1 << bit] as const)
    .filter(([, mask]) => (set | cleared) & mask);
  return Object.fromEntries(changed.map(([name, mask]) => [name, !(cleared & mask)]));
}

/** `funder` is null where a contract's transfer made the account, as the transfer has effects of its own. */
export function addNewAccount(
  account: Address,
  startingBalance: bigint,
  funder: Address | null,
  add: AddEffect,
): void {
  add('ACCOUNT_CREATED', account, {}, { asset: NATIVE, amount: startingBalance });
  if (funder !== null) add('ACCOUNT_DEBITED', funder, {}, { asset: NATIVE, amount: startingBalance });
  add('SIGNER_CREATED', account, { publicKey: account, weight: 1 });
}

export function addOptionEffects(operation: Operation, options: xdr.SetOptionsOp, add: AddEffect): void {
  const { source } = operation;
  const { homeDomain, lowThreshold, medThreshold, highThreshold, inflationDest } = options;
  if (homeDomain !== null) add('ACCOUNT_HOME_DOMAIN_UPDATED', source, storedText('homeDomain', homeDomain));
  if ((lowThreshold ?? medThreshold ?? highThreshold) !== null) {
    add('ACCOUNT_THRESHOLDS_UPDATED', source, {
      lowThreshold: asWeight(lowThreshold),
      medThreshold: asWeight(medThreshold),
      highThreshold: asWeight(highThreshold),
    });
  }
  const flags = flagChanges(ACCOUNT_FLAGS, options.setFlags ?? 0, options.clearFlags ?? 0);
  if (Object.keys(flags).length > 0) add('ACCOUNT_FLAGS_UPDATED', source, flags);
  if (inflationDest !== null) {
    add('ACCOUNT_INFLATION_DESTINATION_UPDATED', source, { inflationDestination: inflationDest });
  }

  for (const change of changesOfType(operation.changes, 'account')) {
    if (!change.before || !change.after) continue;
    const before = signerWeights(change.before);
    const after = signerWeights(change.after);
    for (const publicKey of [...before.keys()].sort()) {
      const weight = after.get(publicKey);
      if (weight === undefined) add('SIGNER_REMOVED', source, { publicKey, weight: 0 });
      else if (weight !== before.get(publicKey))
        add('SIGNER_UPDATED', source, { publicKey, weight: asWeight(weight)! });
    }
    for (const publicKey of [...after.keys()].sort()) {
      if (!before.has(publicKey))
        add('SIGNER_CREATED', source, { publicKey, weight: asWeight(after.get(publicKey))! });
    }
  }
}

export function addDataEffect(operation: Operation, body: xdr.ManageDataOp, add: AddEffect): void {
  const name = storedText('name', body.dataName);
  const value = body.dataValue?.toString('base64') ?? null;
  const created = changesOfType(operation.changes, 'data')[0]?.kind === 'created';
  if (value === null) add('DATA_REMOVED', operation.source, name);
  else add(created ? 'DATA_CREATED' : 'DATA_UPDATED', operation.source, { ...name, value });
}

export function addSequenceEffect(operation: Operation, add: AddEffect): void {
  const [change] = changesOfType(operation.changes, 'account');
  if (change?.after && change.after.seqNum !== change.before?.seqNum) {
    add('SEQUENCE_BUMPED', operation.source, { newSeq: change.after.seqNum.toString() });
  }
}
