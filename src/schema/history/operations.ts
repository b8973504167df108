import type { Operation as OperationRecord } from '../../normalize/transaction.ts';
import { operationResultCode } from '../../normalize/result-codes.ts';
import { loadTransaction } from '../../resolvers/transactions.ts';
import { splitToid, toid } from '../../stellar/toid.ts';
import { parseKey } from '../../subjects/key.ts';
import { operations } from '../../subjects/operations.ts';
import { builder } from '../builder.ts';
import { field, optional, toPothos } from '../fields.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { defineVariants, variantName } from '../variants.ts';
import { addressFilter, assetFilter, memoFilter, outcomeFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { accountOperations } from './operation-kinds/accounts.ts';
import { contractOperations } from './operation-kinds/contracts.ts';
import type { OperationKinds } from './operation-kinds/kind.ts';
import { marketOperations } from './operation-kinds/markets.ts';
import { paymentOperations } from './operation-kinds/payments.ts';
import { trustOperations } from './operation-kinds/trust.ts';
import { Ledger, Operation, Transaction, transactionFields } from './refs.ts';

const KINDS: OperationKinds = {
  ...paymentOperations,
  ...marketOperations,
  ...accountOperations,
  ...trustOperations,
  ...contractOperations,
};

const TYPE_NAMES = new Map(Object.keys(KINDS).map((kind) => [kind, variantName('Operation', kind)]));

export const OperationType = defineVariants(Operation, KINDS);

Operation.implement({
  description: 'One step of a transaction. Each `type` has a concrete type with its own fields.',
  resolveType: ({ body }) => TYPE_NAMES.get(body.type),
  fields: toPothos<OperationRecord>({
    id: field('ID', "Horizon's id, and its cursor.", ({ id }) => id),
    type: field(OperationType, 'Its kind.', ({ body }) => body.type),
    ...muxedAccountFields(
      'sourceAccount',
      'The account that it acts for.',
      ({ source }: OperationRecord) => source,
    ),
    ...transactionFields('createdAt', ({ transaction }: OperationRecord) => transaction),
    transactionSuccessful: field(
      'Boolean',
      'False if it had no effect, whatever `resultCode` says.',
      ({ transaction }) => transaction.successful,
    ),
    resultCode: optional(
      'String',
      "Horizon's code, such as `op_underfunded`; null if it was never tried. In a failed transaction, an `op_success` was rolled back.",
      ({ transaction, index }) => {
        const result = transaction.operationResults[index];
        return result && operationResultCode(result);
      },
    ),
    sponsor: optional(
      Account,
      'Who pays the reserve for what it created; null if nobody else does.',
      ({ sponsor }) => sponsor,
    ),
    participants: field(
      ['Address'],
      'The addresses in whose history it appears.',
      ({ participants }) => participants,
    ),
  }),
});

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
  .within(Transaction, 'Its operations, even if it failed.', (transaction) => ({
    transaction,
    items: transaction.operations,
  }));

builder.queryField('operation', (t) =>
  t.field({
    type: Operation,
    nullable: true,
    description: 'An operation, of a successful or a failed transaction; null if it is not indexed.',
    args: { id: t.arg.id({ required: true, description: "Horizon's id." }) },
    async resolve(_, { id }, { session }) {
      const { ledger, transaction, operation } = splitToid(parseKey(id).toid);
      return (await loadTransaction(session, toid(ledger, transaction)))?.operations[operation - 1];
    },
  }),
);
