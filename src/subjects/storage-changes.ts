import type { ChangeKind, EntryChange } from '../normalize/entry-change.ts';
import type { PlacedChange } from '../normalize/placed-changes.ts';
import { Stage } from '../normalize/position.ts';
import type { Address } from '../stellar/address.ts';
import * as xdr from '../stellar/xdr.ts';
import { changeRecords } from './entry-changes.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type StorageChange = PlacedChange<'contractData'>;

/** Each value is given as all that a client's plain JSON could stand for. */
export interface KeyFilter {
  keys?: AnyOf<readonly xdr.ScVal[]>;
  /** The leading elements of a key that is a vector. Any other key is its own first element. */
  keyPrefix?: readonly (readonly xdr.ScVal[])[] | null;
  durabilities?: AnyOf<xdr.ContractDataDurability>;
}

export interface StorageChangeFilter extends KeyFilter, RangeFilter {
  contracts?: AnyOf<Address>;
  kinds?: AnyOf<ChangeKind>;
  transactionHashes?: AnyOf<string>;
}

export function storageKey(change: EntryChange<'contractData'>): xdr.LedgerKeyContractData {
  return change.after ?? (change.key.value.value as xdr.LedgerKeyContractData);
}

/** Nonces are kept as contract data, but they are the host's and no contract can read them. */
function isStorage(change: EntryChange): change is StorageChange['change'] {
  return change.is('contractData') && storageKey(change).key.value.type !== 'scvLedgerKeyNonce';
}

function valueFacet(value: xdr.ScVal): string {
  return xdr.encode(xdr.ScVal, value).toString('latin1');
}

function elementsOf(key: xdr.ScVal): xdr.ScVal[] {
  return key.type === 'scvVec' ? (key.value ?? []) : [key];
}

export function prefixMatcher(keyPrefix: KeyFilter['keyPrefix']): (key: xdr.Encoded<xdr.ScVal>) => boolean {
  const prefix = (keyPrefix ?? []).map((readings) => new Set(readings.map(valueFacet)));
  return (key) =>
    prefix.every((wanted, i) => {
      const element = elementsOf(key.value)[i];
      return element !== undefined && wanted.has(valueFacet(element));
    });
}

export const storageChanges: Subject<StorageChange, StorageChangeFilter> = {
  name: 'storageChanges',
  stages: [Stage.APPLY],
  ...changeRecords(isStorage),
  facetsOf({ change }) {
    const { contract, key, durability } = storageKey(change);
    const [first] = elementsOf(key.value);
    return {
      contract,
      key: key.toString('latin1'),
      firstElement: first ? valueFacet(first) : null,
      durability,
      kind: change.kind,
    };
  },
  indexes: indexes('storageChanges', [], ['contract'], ['key'], ['firstElement'], ['durability'], ['kind']),
  select(filter) {
    const hasPrefix = prefixMatcher(filter.keyPrefix);
    return {
      conditions: conditions(
        ['key', filter.keys?.flat().map(valueFacet)],
        ['contract', filter.contracts],
        ['firstElement', filter.keyPrefix?.[0]?.map(valueFacet)],
        ['kind', filter.kinds],
        ['durability', filter.durabilities],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts: ({ change }) => hasPrefix(storageKey(change).key),
    };
  },
};
