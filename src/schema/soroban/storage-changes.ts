import type { InputFieldMap } from '@pothos/core';
import { Stage } from '../../normalize/position.ts';
import {
  type StorageChange as StorageChangeRecord,
  storageChanges,
  storageKey,
} from '../../subjects/storage-changes.ts';
import { idOf } from '../../subjects/subject.ts';
import type { Types } from '../builder.ts';
import { enumType, field, objectType, optional } from '../fields.ts';
import { Contract } from '../handles.ts';
import { transactionFilter } from '../history/filter-fields.ts';
import { inLedger } from '../history/ledgers.ts';
import { HistoryList } from '../history/lists.ts';
import { Ledger, ledgerFields, Operation, Transaction } from '../history/refs.ts';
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

const EVICTION = 'null for an eviction.';

const StorageChange = objectType<StorageChangeRecord>(
  'StorageChange',
  "A change to an entry of a contract's storage.",
  {
    id: field('ID', 'Its id, and its cursor.', (change) => idOf(storageChanges, change)),
    kind: field(StorageChangeKind, 'What happened.', ({ change }) => change.kind),
    contract: field(Contract, 'Whose storage it is.', ({ change }) => storageKey(change).contract),
    key: field(
      ScVal,
      "The entry's key. Instance storage is one entry, of the type `ledger_key_contract_instance`.",
      ({ change }) => storageKey(change).key,
    ),
    durability: field(Durability, "The entry's durability.", ({ change }) => storageKey(change).durability),
    before: optional(
      ScVal,
      'The value before; null unless it was updated or removed.',
      ({ change }) => change.before?.val,
    ),
    after: optional(
      ScVal,
      'The value after; null if it was removed or evicted.',
      ({ change }) => change.after?.val,
    ),
    operation: optional(Operation, `The operation that made it; ${EVICTION}`, ({ operation }) => operation),
    transaction: optional(Transaction, `Its transaction; ${EVICTION}`, ({ transaction }) => transaction),
    transactionHash: optional(
      'Hash',
      `The hash of its transaction; ${EVICTION}`,
      ({ transaction }) => transaction?.parts.hash,
    ),
    ...ledgerFields('createdAt', ({ ledger }: StorageChangeRecord) => ledger),
  },
);

export function keyFilter(t: PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>): InputFieldMap {
  return {
    keys: t.field({
      type: ['ScValInput'],
      description: 'Its key is one of these, as in `[["Balance", "G…"]]`.',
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
  .within(Transaction, 'Its changes to storage.', (transaction) => ({
    transaction,
    items: storageChanges.ofTransaction!(transaction, Stage.APPLY),
  }));
