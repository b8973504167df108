import type { DataEntry } from '../../resolvers/contracts/entries.ts';
import { storagePage } from '../../resolvers/contracts/storage.ts';
import { instanceIn } from '../../soroban/executables.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { KeyFilter } from '../../subjects/storage-changes.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import { addFields, field, objectType, optional } from '../fields.ts';
import { Contract } from '../handles.ts';
import { stateConnection } from '../state/lists.ts';
import { ScVal } from '../values.ts';
import { catalogOf } from './catalog.ts';
import { Durability, lifetimeFields } from './lifetimes.ts';
import { keyFilter, storageChangeList } from './storage-changes.ts';

const StorageEntry = objectType<DataEntry>('StorageEntry', "An entry of a contract's storage.", {
  contract: field(Contract, 'Whose storage it is.', ({ data }) => data.contract),
  key: field(
    ScVal,
    'Its key. Instance storage is one entry, of the type `ledger_key_contract_instance`.',
    ({ data }) => data.key,
  ),
  value: field(ScVal, 'Its value.', ({ data }) => data.val),
  durability: field(Durability, 'Its durability.', ({ data }) => data.durability),
  ...lifetimeFields((entry: DataEntry) => entry),
});

storageChangeList.under(
  StorageEntry,
  'Its history, with the value before and after each change.',
  ({ data }) => ({ contracts: [data.contract], keys: [[data.key.value]], durabilities: [data.durability] }),
  'changes',
);

const InstanceItem = objectType<xdr.ScMapEntry>(
  'InstanceItem',
  "A value that is kept inside a contract's instance, and lasts as long.",
  {
    key: field(ScVal, 'Its key.', ({ key }) => key),
    value: field(ScVal, 'Its value.', ({ val }) => val),
  },
);

addFields(Contract, {
  instanceStorage: optional(
    [InstanceItem],
    'What its instance holds; null if the instance is unknown.',
    async (contract, { gateway }) => {
      const instance = instanceIn((await catalogOf(gateway).current(contract)).own.entry?.data);
      return instance && (instance.storage ?? []);
    },
  ),
});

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
