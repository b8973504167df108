import type { OperationType as Kind } from '../../models/generated/client.ts';
import type { OperationRowOf } from '../../normalize/rows/operation-row.ts';
import { findOperation } from '../../resolvers/related-rows.ts';
import { parseKey } from '../../subjects/key.ts';
import { operations } from '../../subjects/operations.ts';
import { builder } from '../builder.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { defineVariants } from '../variants.ts';
import { addressFilter, assetFilter, memoFilter, outcomeFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { accountOperations } from './operation-kinds/accounts.ts';
import { contractOperations } from './operation-kinds/contracts.ts';
import { marketOperations } from './operation-kinds/markets.ts';
import { paymentOperations } from './operation-kinds/payments.ts';
import { trustOperations } from './operation-kinds/trust.ts';
import { Ledger, Operation, Transaction } from './refs.ts';
import { transactionRelation } from './relations.ts';

export const { kinds: OperationType, types: OPERATION_TYPES } = defineVariants<{
  [Type in Kind]: OperationRowOf<Type>;
}>(Operation, {
  ...paymentOperations,
  ...marketOperations,
  ...accountOperations,
  ...trustOperations,
  ...contractOperations,
});

builder.prismaInterfaceFields(Operation, (t) => ({
  id: t.id({ description: "Horizon's id, and its cursor.", resolve: ({ id }) => id.toString() }),
  type: t.expose('type', { type: OperationType, description: 'Its kind.' }),
  ...transactionRelation(t, 'createdAt'),
  transactionSuccessful: t.exposeBoolean('successful', {
    description: 'False if it had no effect, whatever `resultCode` says.',
  }),
  resultCode: t.exposeString('resultCode', {
    nullable: true,
    description:
      "Horizon's code, such as `op_underfunded`; null if it was never tried. In a failed transaction, an `op_success` was rolled back.",
  }),
  sponsor: t.expose('sponsor', {
    type: Account,
    nullable: true,
    description: 'Who pays the reserve for what it created; null if nobody else does.',
  }),
  participants: t.expose('participants', {
    type: ['Address'],
    description: 'The addresses in whose history it appears.',
  }),
}));

builder.interfaceFields(Operation, (t) =>
  muxedAccountFields(
    t,
    'sourceAccount',
    'The account that it acts for.',
    (row) => row.sourceMuxed ?? row.sourceAccount,
  ),
);

export const operationList = new HistoryList({
  subject: operations,
  node: Operation,
  filter: (t) => ({
    ...addressFilter(t, 'One of these accounts, contracts, pools or claimable balances took part.'),
    types: t.field({ type: [OperationType], description: 'It is of one of these types.' }),
    ...assetFilter(t, 'It names or moves one of these.'),
    ...memoFilter(t),
    ...outcomeFilter(t),
    ...transactionFilter(t),
  }),
})
  .atRoot('Operations, without those of failed transactions unless the filter asks.')
  .under(Ledger, 'Its operations.', inLedger)
  .under(Account, 'The operations that it took part in.', (address) => ({ addresses: [address] }))
  .under(Contract, 'The operations that it took part in.', (address) => ({ addresses: [address] }))
  .under(Asset, 'The operations that name or move it.', (asset) => ({ assets: [asset] }))
  .within(Transaction, 'Its operations, even if it failed.');

builder.queryField('operation', (t) =>
  t.field({
    type: Operation,
    nullable: true,
    description: 'An operation, of a successful or a failed transaction; null if it is not indexed.',
    args: { id: t.arg.id({ required: true, description: "Horizon's id." }) },
    resolve: (_, { id }, { session }) => findOperation(session, parseKey(id).toid),
  }),
);
