import type { InputFieldMap } from '@pothos/core';
import {
  type StorageChange as StorageChangeRecord,
  storageChanges,
  storageKey,
} from '../../subjects/storage-changes.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Contract } from '../handles.ts';
import { transactionFilter } from '../history/filter-fields.ts';
import { inLedger } from '../history/ledgers.ts';
import { HistoryList } from '../history/lists.ts';
import { Ledger, Transaction } from '../history/refs.ts';
import { causeFields } from '../history/relations.ts';
import { ScVal } from '../values.ts';
import { Durability } from './lifetimes.ts';

const StorageChangeKind = enumType('StorageChangeKind', 'What happened to a storage entry.', {
  created: 'It was written for the first time.',
  updated: 'It was written again, perhaps with the same value.',
  removed: 'The contract deleted it.',
  restored:
    'It was brought back after its TTL had passed. Any write by the same call is a change of its own.',
  evicted: 'The network archived it if it is persistent, and deleted it if it is temporary.',
});

const StorageChange = builder.objectRef<StorageChangeRecord>('StorageChange').implement({
  description: "A change to an entry of a contract's storage.",
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (change) => idOf(storageChanges, change) }),
    kind: t.field({
      type: StorageChangeKind,
      description: 'What happened.',
      resolve: ({ change }) => change.kind,
    }),
    contract: t.field({
      type: Contract,
      description: 'Whose storage it is.',
      resolve: ({ change }) => storageKey(change).contract,
    }),
    key: t.field({
      type: ScVal,
      description:
        "The entry's key. Instance storage is one entry, of the type `ledger_key_contract_instance`.",
      resolve: ({ change }) => storageKey(change).key,
    }),
    durability: t.field({
      type: Durability,
      description: "The entry's durability.",
      resolve: ({ change }) => storageKey(change).durability,
    }),
    before: t.field({
      type: ScVal,
      nullable: true,
      description: 'The value before; null unless it was updated or removed.',
      resolve: ({ change }) => change.before?.val,
    }),
    after: t.field({
      type: ScVal,
      nullable: true,
      description: 'The value after; null if it was removed or evicted.',
      resolve: ({ change }) => change.after?.val,
    }),
    ...causeFields(t, { operation: 'an eviction', transaction: 'an eviction' }),
  }),
});

export function keyFilter(t: PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>): InputFieldMap {
  return {
    keys: t.field({
      type: ['ScValInput'],
      required: { list: false, items: false },
      description:
        'Its key is one of these, as in `[["Balance", "G…"]]`. Null is void, or the key of an instance.',
    }),
    keyPrefix: t.field({
      type: ['ScValInput'],
      description:
        'Its key begins with these elements, as in `["Balance"]`. A key that is no vector is its own first element.',
    }),
    durabilities: t.field({ type: [Durability], description: 'It has one of these durabilities.' }),
  };
}

export const storageChangeList = new HistoryList({
  subject: storageChanges,
  node: StorageChange,
  filter: (t) => ({
    contracts: t.field({ type: ['Address'], description: "It is in one of these contracts' storage." }),
    ...keyFilter(t),
    kinds: t.field({ type: [StorageChangeKind], description: 'It is of one of these kinds.' }),
    ...transactionFilter(t),
  }),
})
  .atRoot("Changes to contracts' storage, with the values before and after.")
  .under(Ledger, 'Its changes to storage, evictions included.', inLedger)
  .under(Contract, 'The changes to its storage.', (address) => ({ contracts: [address] }))
  .within(Transaction, 'Its changes to storage.');
