import type { CodeChange, CodeHistory } from '../../resolvers/contracts/code-history.ts';
import { type ContractFilter, contractsPage } from '../../resolvers/contracts/contract-list.ts';
import { assetOf } from '../../resolvers/contracts/tokens.ts';
import { loadTransactionRow } from '../../resolvers/transaction-rows.ts';
import type { Address } from '../../stellar/address.ts';
import { splitToid, toid } from '../../stellar/toid.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import { Asset, Contract } from '../handles.ts';
import { assetFilter } from '../history/filter-fields.ts';
import { Transaction } from '../history/refs.ts';
import { stateConnection } from '../state/lists.ts';
import { catalogOf } from './catalog.ts';
import { Executable } from './code.ts';
import { EntryLifetime } from './lifetimes.ts';
import { ContractSpec } from './specs.ts';

const UNKNOWN = 'null if it is not deployed, or neither the index nor the configured RPC knows it.';

function historyOf(contract: Address, { gateway }: Context): Promise<CodeHistory> {
  return catalogOf(gateway).current(contract);
}

const ContractCreation = builder.objectRef<CodeChange>('ContractCreation').implement({
  description: 'How a contract came to be. It outlives retention.',
  fields: (t) => ({
    deployer: t.expose('deployer', {
      type: 'Address',
      nullable: true,
      description:
        "The address from which its id is derived; null for an asset's contract, and for a factory whose salt the transaction does not show.",
    }),
    ledgerSequence: t.int({
      description: 'The ledger that deployed it.',
      resolve: ({ operation }) => splitToid(operation).ledger,
    }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When that ledger closed.',
      resolve: ({ closedAt }) => Number(closedAt),
    }),
    transactionHash: t.expose('transactionHash', {
      type: 'Hash',
      description: 'The hash of the transaction that deployed it.',
    }),
    transaction: t.field({
      type: Transaction,
      nullable: true,
      description: 'That transaction; null if it is no longer held.',
      resolve: ({ operation }, _, { session }) => {
        const { ledger, transaction } = splitToid(operation);
        return loadTransactionRow(session, toid(ledger, transaction));
      },
    }),
  }),
});

builder.objectFields(Contract, (t) => ({
  executable: t.field({
    type: Executable,
    nullable: true,
    description: `Its code; ${UNKNOWN}`,
    resolve: async (contract, _, context) => {
      const { own, currentCode } = await historyOf(contract, context);
      return own.latest && { executable: own.latest, code: currentCode };
    },
  }),
  spec: t.field({
    type: ContractSpec,
    nullable: true,
    description: 'Its interface, which for an asset is built in; null if its code is unknown or has none.',
    resolve: (contract, _, { gateway }) => catalogOf(gateway).specOf(contract, null),
  }),
  asset: t.field({
    type: Asset,
    nullable: true,
    description:
      'The classic asset whose contract it is; null for any other, or if neither its instance nor a movement of the asset is indexed.',
    resolve: async (contract, _, context) =>
      assetOf(context.session, contract, await historyOf(contract, context)),
  }),
  creation: t.field({
    type: ContractCreation,
    nullable: true,
    description: 'Who deployed it, and when; null if that ledger was never indexed.',
    resolve: async (contract, _, context) => (await historyOf(contract, context)).deployment,
  }),
  lifetime: t.field({
    type: EntryLifetime,
    nullable: true,
    description: `How long its instance lasts; ${UNKNOWN}`,
    resolve: async (contract, _, context) => (await historyOf(contract, context)).own.entry,
  }),
}));

const Filter = builder.inputType('ContractFilter', {
  description:
    'Every field that is given must hold. A list matches any of its values, of which it takes 100 at most.',
  fields: (t) => ({
    wasmHashes: t.field({ type: ['Hash'], description: 'It runs one of these now.' }),
    deployers: t.field({ type: ['Address'], description: 'One of these is its `creation.deployer`.' }),
    ...assetFilter(t, 'It is the deployed contract of one of these.'),
  }),
});

const Contracts = stateConnection<Address>(Contract);

builder.queryField('contracts', (t) =>
  t.field({
    type: Contracts,
    description: 'The deployed contracts that the index knows, by id. `deployments` lists them by time.',
    args: {
      filter: t.arg({ type: Filter, description: 'Which contracts.' }),
      ...pageArguments(t.arg, 'ASC'),
    },
    resolve: (_, { filter, ...page }, { session, gateway }) =>
      contractsPage(session, catalogOf(gateway), (filter ?? {}) as ContractFilter, page),
  }),
);
