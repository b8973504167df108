import type { ChangeKind, EntryChange } from '../ingest/normalize/entry-change.ts';
import type { PlacedChange } from '../ingest/normalize/placed-changes.ts';
import { Stage } from '../ingest/normalize/position.ts';
import type { Address } from '../stellar/address.ts';
import * as xdr from '../stellar/xdr.ts';
import { changeRecords } from './entry-changes.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type StorageChange = PlacedChange<'contractData'>;

export interface StorageChangeFilter extends RangeFilter {
  contracts?: AnyOf<Address>;
  keys?: AnyOf<xdr.ScVal>;
  /** The leading elements of a key that is a vector. */
  keyPrefix?: AnyOf<xdr.ScVal>;
  durabilities?: AnyOf<xdr.ContractDataDurability>;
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
    const prefix = filter.keyPrefix?.map(valueFacet) ?? [];
    return {
      conditions: conditions(
        ['key', filter.keys?.map(valueFacet)],
        ['contract', filter.contracts],
        ['firstElement', prefix.length > 0 ? prefix.slice(0, 1) : null],
        ['kind', filter.kinds],
        ['durability', filter.durabilities],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts({ change }) {
        const elements = elementsOf(storageKey(change).key.value);
        return prefix.every((wanted, i) => i < elements.length && valueFacet(elements[i]!) === wanted);
      },
    };
  },
};
