import type * as xdr from '../../stellar/xdr.ts';
import { field, objectType, optional } from '../fields.ts';

interface Resources {
  data: xdr.SorobanTransactionData;
  charged: xdr.SorobanTransactionMetaExtV1 | null;
}

const UNRECORDED = 'in stroops; null if the meta does not record it.';

export const SorobanResources = objectType<Resources>(
  'SorobanResources',
  'What a Soroban transaction declared, and what it was charged.',
  {
    instructions: field(
      'BigInt',
      'The most CPU instructions that it may use.',
      ({ data }) => data.resources.instructions,
    ),
    diskReadBytes: field(
      'BigInt',
      'The most bytes that it may read from disk.',
      ({ data }) => data.resources.diskReadBytes,
    ),
    writeBytes: field('BigInt', 'The most bytes that it may write.', ({ data }) => data.resources.writeBytes),
    readOnly: field(
      ['Base64'],
      'The LedgerKeys that it may read.',
      ({ data }) => data.resources.footprint.value.readOnly,
    ),
    readWrite: field(
      ['Base64'],
      'The LedgerKeys that it may write.',
      ({ data }) => data.resources.footprint.value.readWrite,
    ),
    resourceFee: field(
      'BigInt',
      'The part of its bid that is for resources, in stroops.',
      ({ data }) => data.resourceFee,
    ),
    nonRefundableResourceFeeCharged: optional(
      'BigInt',
      `The charge for declared resources, ${UNRECORDED}`,
      ({ charged }) => charged?.totalNonRefundableResourceFeeCharged,
    ),
    refundableResourceFeeCharged: optional(
      'BigInt',
      `The charge for rent, events and the return value, ${UNRECORDED}`,
      ({ charged }) => charged?.totalRefundableResourceFeeCharged,
    ),
    rentFeeCharged: optional(
      'BigInt',
      `The part of that which is rent, ${UNRECORDED}`,
      ({ charged }) => charged?.rentFeeCharged,
    ),
  },
);
