import type { FieldRef } from '@pothos/core';
import type { MemoType as Memo } from '../../models/generated/client.ts';
import { memoText } from '../../normalize/rows/stored-text.ts';
import { feePayerOf, transactionParticipants } from '../../normalize/rows/transaction-row.ts';
import type { Transaction as Body } from '../../normalize/transaction.ts';
import { fromBody, openBody, recordsOf } from '../../resolvers/related-rows.ts';
import { findTransactionRow } from '../../resolvers/transaction-rows.ts';
import { splitToid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import { operations } from '../../subjects/operations.ts';
import { transactions } from '../../subjects/transactions.ts';
import { builder, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { addressFilter, assetFilter, memoFilter, outcomeFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { OperationType } from './operations.ts';
import { Preconditions, preconditionsOf } from './preconditions.ts';
import { Ledger, Transaction } from './refs.ts';
import { ledgerRelation } from './relations.ts';
import { SorobanResources } from './soroban-resources.ts';
import { FeeBumpTransaction, InnerTransaction, signaturesOf } from './transaction-parts.ts';

const MemoType = enumType<Memo>('MemoType', 'The kinds of memo.', {
  NONE: 'No memo.',
  TEXT: 'Up to 28 bytes, usually UTF-8.',
  ID: 'An unsigned 64-bit number.',
  HASH: 'A hash of 32 bytes.',
  RETURN: 'The hash of the transaction that is being refunded.',
});

builder.prismaObjectFields(Transaction, (t) => ledgerRelation(t, 'createdAt'));

builder.objectFields(Transaction, (t) => ({
  id: t.id({ description: "Horizon's paging token, and its cursor.", resolve: ({ id }) => id.toString() }),
  hash: t.expose('hash', { type: 'Hash', description: 'Its hash: for a fee bump, the outer one.' }),
  successful: t.exposeBoolean('successful', {
    description: 'False if nothing happened but that its fee was charged.',
  }),
  resultCode: t.exposeString('resultCode', {
    description: "Horizon's code for how it ended, such as `tx_success` or `tx_failed`.",
  }),
  index: t.int({
    description: "Its place in the ledger's apply order, from 1.",
    resolve: ({ id }) => splitToid(id).transaction,
  }),
  sourceAccountSequence: t.expose('sourceSequence', {
    type: 'BigInt',
    description: 'The sequence number that it used.',
  }),
  feeCharged: t.expose('feeCharged', {
    type: 'BigInt',
    description: 'The fee paid, net of any refund, in stroops.',
  }),
  maxFee: t.expose('maxFee', {
    type: 'BigInt',
    description: 'The most that the payer was willing to pay, in stroops.',
  }),
  operationCount: t.exposeInt('operationCount', { description: 'How many operations it has.' }),
  memoType: t.expose('memoType', { type: MemoType, description: 'The kind of its memo.' }),
  memo: t.string({
    nullable: true,
    description:
      "A text (U+FFFD for bytes that are not UTF-8), an id's digits, or a hash in base64; null without a memo.",
    resolve: memoText,
  }),
  memoBytes: t.field({
    type: 'Base64',
    nullable: true,
    description: "A text memo's exact bytes; null for any other.",
    resolve: ({ memoType, memo, memoBytes }) =>
      memoType === 'TEXT' ? xdr.asBuffer(memoBytes ?? Buffer.from(memo!)) : null,
  }),
}));

builder.objectFields(Transaction, (t) => {
  const xdrField = (description: string, part: (body: Body) => xdr.Encoded<unknown>): FieldRef<Types> =>
    t.field({ type: 'Base64', description, resolve: (row, _, { session }) => fromBody(session, row, part) });
  return {
    ...muxedAccountFields(
      t,
      'sourceAccount',
      'The account whose sequence number it used.',
      (row) => row.sourceMuxed ?? row.sourceAccount,
      { muxedName: 'account' },
    ),
    ...muxedAccountFields(t, 'feeAccount', 'The account that paid the fee.', feePayerOf),
    participants: t.field({
      type: ['Address'],
      description: 'The addresses in whose history it appears.',
      resolve: async (row, _, { session }) =>
        transactionParticipants(row, await recordsOf(session, operations, row)),
    }),
    signatures: t.field({
      type: ['Base64'],
      description: 'Its signatures: for a fee bump, the outer ones.',
      resolve: (row, _, { session }) =>
        fromBody(session, row, ({ feeBump, inner }) => signaturesOf(feeBump ?? inner)),
    }),
    preconditions: t.field({
      type: Preconditions,
      nullable: true,
      description: 'What had to hold for it to be valid; null if nothing.',
      resolve: (row, _, { session }) => fromBody(session, row, preconditionsOf),
    }),
    feeBumpTransaction: t.field({
      type: FeeBumpTransaction,
      nullable: true,
      description: 'Null unless it is a fee bump.',
      resolve: (row, _, { session }) => (row.feeBumpAccount ? openBody(session, row) : null),
    }),
    innerTransaction: t.field({
      type: InnerTransaction,
      nullable: true,
      description: 'Null unless it is a fee bump.',
      resolve: (row, _, { session }) => (row.feeBumpAccount ? openBody(session, row) : null),
    }),
    soroban: t.field({
      type: SorobanResources,
      nullable: true,
      description: 'Its Soroban resources and fees; null for a classic transaction.',
      resolve: (row, _, { session }) =>
        row.soroban
          ? fromBody(session, row, ({ sorobanData, meta }) => ({
              data: sorobanData!,
              charged: meta.resourceFees,
            }))
          : null,
    }),
    envelopeXdr: xdrField('Its TransactionEnvelope.', ({ parts }) => parts.envelope),
    resultXdr: xdrField('Its TransactionResult.', ({ parts }) => parts.result),
    resultMetaXdr: xdrField(
      'Its TransactionMeta, without the diagnostic events other than errors.',
      ({ parts }) => parts.meta,
    ),
    feeMetaXdr: xdrField('The LedgerEntryChanges that charged its fee.', ({ parts }) => parts.feeChanges),
  };
});

export const transactionList = new HistoryList({
  subject: transactions,
  node: Transaction,
  filter: (t) => ({
    ...addressFilter(t, 'One of these took part, paid the fee or is the source.'),
    types: t.field({ type: [OperationType], description: 'It has an operation of one of these types.' }),
    ...assetFilter(t, 'One of its operations names or moves one of these.'),
    ...memoFilter(t),
    ...outcomeFilter(t),
    hashes: t.field({ type: ['Hash'], description: 'Its outer or inner hash is one of these.' }),
  }),
})
  .atRoot('Transactions, without the failed ones unless the filter asks.')
  .under(Ledger, 'Its transactions.', inLedger)
  .under(Account, 'The transactions that it took part in.', (address) => ({ addresses: [address] }))
  .under(Contract, 'The transactions that it took part in.', (address) => ({ addresses: [address] }))
  .under(Asset, 'The transactions that name or move it.', (asset) => ({ assets: [asset] }));

builder.queryField('transaction', (t) =>
  t.field({
    type: Transaction,
    nullable: true,
    description: 'A transaction, successful or failed; null if it is not indexed.',
    args: {
      hash: t.arg({ type: 'Hash', required: true, description: "Its hash, or a fee bump's inner hash." }),
    },
    resolve: (_, { hash }, { session }) => findTransactionRow(session, hash),
  }),
);
