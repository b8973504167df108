import { transactionResultCode } from '../../normalize/result-codes.ts';
import type { Transaction as TransactionRecord } from '../../normalize/transaction.ts';
import { findTransaction } from '../../resolvers/transactions.ts';
import { bytesOf, textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { transactions } from '../../subjects/transactions.ts';
import { builder } from '../builder.ts';
import { addFields, enumType, field, objectType, optional } from '../fields.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { addressFilter, assetFilter, memoFilter, outcomeFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { OperationType } from './operations.ts';
import { Preconditions, preconditionsOf } from './preconditions.ts';
import { Ledger, ledgerFields, Transaction } from './refs.ts';
import { SorobanResources } from './soroban-resources.ts';

const MemoType = enumType<xdr.MemoType>(
  'MemoType',
  'The kinds of memo.',
  {
    memoNone: 'No memo.',
    memoText: 'Up to 28 bytes, usually UTF-8.',
    memoId: 'An unsigned 64-bit number.',
    memoHash: 'A hash of 32 bytes.',
    memoReturn: 'The hash of the transaction that is being refunded.',
  },
  (type) => type.slice('memo'.length),
);

export function memoText({ type, value }: xdr.Memo): string | null {
  if (type === 'memoNone') return null;
  if (type === 'memoText') return textOf(value);
  return type === 'memoId' ? value.toString() : Buffer.from(value, 'hex').toString('base64');
}

function signaturesOf({ signatures }: { signatures: xdr.Encoded<xdr.Signatures> }): Buffer[] {
  return signatures.value.map(({ signature }) => signature);
}

const FeeBumpTransaction = objectType<TransactionRecord>(
  'FeeBumpTransaction',
  'The outer part of a fee bump.',
  {
    hash: field('Hash', 'The outer hash.', ({ parts }) => parts.hash),
    signatures: field(['Base64'], "The fee payer's signatures.", ({ feeBump }) => signaturesOf(feeBump!)),
  },
);

const InnerTransaction = objectType<TransactionRecord>(
  'InnerTransaction',
  'The transaction that a fee bump pays for.',
  {
    hash: field('Hash', 'The inner hash.', (transaction) => transaction.innerHash!),
    signatures: field(['Base64'], 'The signatures on the inner transaction.', ({ inner }) =>
      signaturesOf(inner),
    ),
    maxFee: field(
      'BigInt',
      'The fee that the inner transaction bid, in stroops.',
      ({ inner }) => inner.tx.fee,
    ),
    resultCode: optional(
      'String',
      'Its own result code; null if the fee bump failed before it was tried.',
      ({ innerResult }) => (innerResult ? transactionResultCode(innerResult.result.result.type) : null),
    ),
  },
);

Transaction.implement({ description: 'A transaction in a ledger, successful or failed.' });

addFields(Transaction, {
  id: field('ID', "Horizon's paging token, and its cursor.", ({ id }) => id),
  hash: field('Hash', 'Its hash: for a fee bump, the outer one.', ({ parts }) => parts.hash),
  successful: field(
    'Boolean',
    'False if nothing happened but that its fee was charged.',
    ({ successful }) => successful,
  ),
  resultCode: field(
    'String',
    "Horizon's code for how it ended, such as `tx_success` or `tx_failed`.",
    ({ parts }) => transactionResultCode(parts.result.value.result.type),
  ),
  index: field('Int', "Its place in the ledger's apply order, from 1.", ({ parts }) => parts.index),
  ...ledgerFields('createdAt', ({ ledger }: TransactionRecord) => ledger),
  ...muxedAccountFields(
    'sourceAccount',
    'The account whose sequence number it used.',
    ({ source }: TransactionRecord) => source,
    {
      muxedName: 'account',
    },
  ),
  sourceAccountSequence: field('BigInt', 'The sequence number that it used.', ({ inner }) => inner.tx.seqNum),
  ...muxedAccountFields(
    'feeAccount',
    'The account that paid the fee.',
    ({ feePayer }: TransactionRecord) => feePayer,
  ),
  feeCharged: field('BigInt', 'The fee paid, net of any refund, in stroops.', ({ feeCharged }) => feeCharged),
  maxFee: field('BigInt', 'The most that the payer was willing to pay, in stroops.', ({ maxFee }) => maxFee),
  operationCount: field('Int', 'How many operations it has.', ({ inner }) => inner.tx.operations.length),
  memoType: field(MemoType, 'The kind of its memo.', ({ inner }) => inner.tx.memo.type),
  memo: optional(
    'String',
    "A text (U+FFFD for bytes that are not UTF-8), an id's digits, or a hash in base64; null without a memo.",
    ({ inner }) => memoText(inner.tx.memo),
  ),
  memoBytes: optional('Base64', "A text memo's exact bytes; null for any other.", ({ inner: { tx } }) =>
    tx.memo.type === 'memoText' ? bytesOf(tx.memo.value) : null,
  ),
  signatures: field(['Base64'], 'Its signatures: for a fee bump, the outer ones.', ({ feeBump, inner }) =>
    signaturesOf(feeBump ?? inner),
  ),
  preconditions: optional(
    Preconditions,
    'What had to hold for it to be valid; null if nothing.',
    preconditionsOf,
  ),
  feeBumpTransaction: optional(
    FeeBumpTransaction,
    'Null unless it is a fee bump.',
    (transaction) => transaction.feeBump && transaction,
  ),
  innerTransaction: optional(
    InnerTransaction,
    'Null unless it is a fee bump.',
    (transaction) => transaction.feeBump && transaction,
  ),
  soroban: optional(
    SorobanResources,
    'Its Soroban resources and fees; null for a classic transaction.',
    ({ sorobanData, meta }) => sorobanData && { data: sorobanData, charged: meta.resourceFees },
  ),
  participants: field(
    ['Address'],
    'The addresses in whose history it appears.',
    ({ participants }) => participants,
  ),
  envelopeXdr: field('Base64', 'Its TransactionEnvelope.', ({ parts }) => parts.envelope),
  resultXdr: field('Base64', 'Its TransactionResult.', ({ parts }) => parts.result),
  resultMetaXdr: field(
    'Base64',
    'Its TransactionMeta, without the diagnostic events other than errors.',
    ({ parts }) => parts.meta,
  ),
  feeMetaXdr: field(
    'Base64',
    'The LedgerEntryChanges that charged its fee.',
    ({ parts }) => parts.feeChanges,
  ),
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
    resolve: (_, { hash }, { session }) => findTransaction(session, hash),
  }),
);
