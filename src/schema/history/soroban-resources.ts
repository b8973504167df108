import type * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';

interface Resources {
  data: xdr.SorobanTransactionData;
  charged: xdr.SorobanTransactionMetaExtV1 | null;
}

const UNRECORDED = 'in stroops; null if the meta does not record it.';

export const SorobanResources = builder.objectRef<Resources>('SorobanResources').implement({
  description: 'What a Soroban transaction declared, and what it was charged.',
  fields: (t) => ({
    instructions: t.field({
      type: 'BigInt',
      description: 'The most CPU instructions that it may use.',
      resolve: ({ data }) => data.resources.instructions,
    }),
    diskReadBytes: t.field({
      type: 'BigInt',
      description: 'The most bytes that it may read from disk.',
      resolve: ({ data }) => data.resources.diskReadBytes,
    }),
    writeBytes: t.field({
      type: 'BigInt',
      description: 'The most bytes that it may write.',
      resolve: ({ data }) => data.resources.writeBytes,
    }),
    readOnly: t.field({
      type: ['Base64'],
      description: 'The LedgerKeys that it may read.',
      resolve: ({ data }) => data.resources.footprint.value.readOnly,
    }),
    readWrite: t.field({
      type: ['Base64'],
      description: 'The LedgerKeys that it may write.',
      resolve: ({ data }) => data.resources.footprint.value.readWrite,
    }),
    resourceFee: t.field({
      type: 'BigInt',
      description: 'The part of its bid that is for resources, in stroops.',
      resolve: ({ data }) => data.resourceFee,
    }),
    nonRefundableResourceFeeCharged: t.field({
      type: 'BigInt',
      nullable: true,
      description: `The charge for declared resources, ${UNRECORDED}`,
      resolve: ({ charged }) => charged?.totalNonRefundableResourceFeeCharged,
    }),
    refundableResourceFeeCharged: t.field({
      type: 'BigInt',
      nullable: true,
      description: `The charge for rent, events and the return value, ${UNRECORDED}`,
      resolve: ({ charged }) => charged?.totalRefundableResourceFeeCharged,
    }),
    rentFeeCharged: t.field({
      type: 'BigInt',
      nullable: true,
      description: `The part of that which is rent, ${UNRECORDED}`,
      resolve: ({ charged }) => charged?.rentFeeCharged,
    }),
  }),
});
