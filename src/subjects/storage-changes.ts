import type { ChangeKind, EntryChange } from '../normalize/entry-change.ts';
import type { PlacedChange } from '../normalize/placed-changes.ts';
import { Stage } from '../normalize/position.ts';
import { asPattern, fitsPattern, isPattern, type SoughtValue } from '../soroban/value-pattern.ts';
import type { Address } from '../stellar/address.ts';
import * as xdr from '../stellar/xdr.ts';
import { changeRecords } from './entry-changes.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type StorageChange = PlacedChange<'contractData'>;

/** Each value is given as all that a client's plain JSON could stand for. */
export interface KeyFilter {
  keys?: AnyOf<SoughtValue | null>;
  /** The leading elements of a key that is a vector. Any other key is its own first element. */
  keyPrefix?: readonly SoughtValue[] | null;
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

/** Two kinds of key are printed as other values are: an instance's as null, and a tag (CAP-85) as text. */
export function soughtKey(given: SoughtValue | null): SoughtValue {
  if (given === null) return [{ type: 'scvVoid' }, { type: 'scvLedgerKeyContractInstance' }];
  if (isPattern(given) || given.length === 1) return given;
  const texts = given.filter((value) => value.type === 'scvString');
  return [...given, ...texts.map(({ value }): xdr.ScVal => ({ type: 'scvExecutableTag', value }))];
}

function valueMatcher(sought: SoughtValue): (value: xdr.ScVal | undefined) => boolean {
  if (isPattern(sought)) return (value) => value !== undefined && fitsPattern(sought, value);
  const listed = new Set(sought.map(valueFacet));
  return (value) => value !== undefined && listed.has(valueFacet(value));
}

/** Null unless every one of them is a list. */
function facetValues(sought: readonly (SoughtValue | undefined)[]): string[] | null {
  const lists = sought.filter((each): each is readonly xdr.ScVal[] => each !== undefined && !isPattern(each));
  return lists.length === sought.length ? lists.flat().map(valueFacet) : null;
}

/** What the index can find such a key by, where it is a vector that begins with something simple. */
function firstElementOf(key: SoughtValue): SoughtValue | undefined {
  const { vector, map } = asPattern(key);
  const first = map ? undefined : vector?.[0];
  return first && !first.vector && !first.map ? first.values : undefined;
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
    const keys = filter.keys?.map(soughtKey);
    const listedKeys = keys && facetValues(keys);
    const keyTests = keys && !listedKeys ? keys.map(valueMatcher) : null;
    const prefixTests = (filter.keyPrefix ?? []).map(valueMatcher);
    return {
      conditions: conditions(
        ['key', listedKeys],
        ['contract', filter.contracts],
        ['firstElement', keyTests && facetValues(keys!.map(firstElementOf))],
        ['firstElement', facetValues([filter.keyPrefix?.[0]])],
        ['kind', filter.kinds],
        ['durability', filter.durabilities],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts({ change }) {
        const key = storageKey(change).key.value;
        return (
          (keyTests?.some((fits) => fits(key)) ?? true) &&
          prefixTests.every((fits, place) => fits(elementsOf(key)[place]))
        );
      },
    };
  },
};
