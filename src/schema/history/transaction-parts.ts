// The parts of a transaction that are read from its body.
import { transactionResultCode } from '../../normalize/result-codes.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';

export function signaturesOf({ signatures }: { signatures: xdr.Encoded<xdr.Signatures> }): Buffer[] {
  return signatures.value.map(({ signature }) => signature);
}

export const FeeBumpTransaction = builder.objectRef<Transaction>('FeeBumpTransaction').implement({
  description: 'The outer part of a fee bump.',
  fields: (t) => ({
    hash: t.field({ type: 'Hash', description: 'The outer hash.', resolve: ({ parts }) => parts.hash }),
    signatures: t.field({
      type: ['Base64'],
      description: "The fee payer's signatures.",
      resolve: ({ feeBump }) => signaturesOf(feeBump!),
    }),
  }),
});

export const InnerTransaction = builder.objectRef<Transaction>('InnerTransaction').implement({
  description: 'The transaction that a fee bump pays for.',
  fields: (t) => ({
    hash: t.field({
      type: 'Hash',
      description: 'The inner hash.',
      resolve: (transaction) => transaction.innerHash!,
    }),
    signatures: t.field({
      type: ['Base64'],
      description: 'The signatures on the inner transaction.',
      resolve: ({ inner }) => signaturesOf(inner),
    }),
    maxFee: t.field({
      type: 'BigInt',
      description: 'The fee that the inner transaction bid, in stroops.',
      resolve: ({ inner }) => inner.tx.fee,
    }),
    resultCode: t.string({
      nullable: true,
      description: 'Its own result code; null if the fee bump failed before it was tried.',
      resolve: ({ innerResult }) =>
        innerResult ? transactionResultCode(innerResult.result.result.type) : null,
    }),
  }),
});
