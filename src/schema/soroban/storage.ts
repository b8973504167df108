import type { DataEntry } from '../../resolvers/contracts/entries.ts';
import { storagePage } from '../../resolvers/contracts/storage.ts';
import { instanceIn } from '../../soroban/executables.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { KeyFilter } from '../../subjects/storage-changes.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import { Contract } from '../handles.ts';
import { stateConnection } from '../state/lists.ts';
import { ScVal } from '../values.ts';
import { catalogOf } from './catalog.ts';
import { Durability, lifetimeFields } from './lifetimes.ts';
import { keyFilter, storageChangeList } from './storage-changes.ts';

const StorageEntry = builder.objectRef<DataEntry>('StorageEntry').implement({
  description: "An entry of a contract's storage.",
  fields: (t) => ({
    contract: t.field({
      type: Contract,
      description: 'Whose storage it is.',
      resolve: ({ data }) => data.contract,
    }),
    key: t.field({
      type: ScVal,
      description: 'Its key. Instance storage is one entry, of the type `ledger_key_contract_instance`.',
      resolve: ({ data }) => data.key,
    }),
    value: t.field({ type: ScVal, description: 'Its value.', resolve: ({ data }) => data.val }),
    durability: t.field({
      type: Durability,
      description: 'Its durability.',
      resolve: ({ data }) => data.durability,
    }),
    ...lifetimeFields(t, (entry: DataEntry) => entry),
  }),
});

storageChangeList.under(
  StorageEntry,
  'Its history, with the value before and after each change.',
  ({ data }) => ({ contracts: [data.contract], keys: [[data.key.value]], durabilities: [data.durability] }),
  'changes',
);

const InstanceItem = builder.objectRef<xdr.ScMapEntry>('InstanceItem').implement({
  description: "A value that is kept inside a contract's instance, and lasts as long.",
  fields: (t) => ({
    key: t.expose('key', { type: ScVal, description: 'Its key.' }),
    value: t.expose('val', { type: ScVal, description: 'Its value.' }),
  }),
});

builder.objectFields(Contract, (t) => ({
  instanceStorage: t.field({
    type: [InstanceItem],
    nullable: true,
    description: 'What its instance holds; null if the instance is unknown.',
    resolve: async (contract, _, { gateway }) => {
      const instance = instanceIn((await catalogOf(gateway).current(contract)).own.entry?.data);
      return instance && (instance.storage ?? []);
    },
  }),
}));

const Filter = builder.inputType('StorageEntryFilter', {
  description: 'Every field that is given must hold.',
  fields: keyFilter,
});

const StorageEntries = stateConnection<DataEntry>(StorageEntry);

builder.objectField(Contract, 'storage', (t) =>
  t.field({
    type: StorageEntries,
    description:
      'Its entries, expired and archived ones too: persistent before temporary, each in the order of their keys as XDR.',
    args: { filter: t.arg({ type: Filter, description: 'Which entries.' }), ...pageArguments(t.arg, 'ASC') },
    resolve: (contract, { filter, ...page }, { session }) =>
      storagePage(session, contract, (filter ?? {}) as KeyFilter, page),
  }),
);
