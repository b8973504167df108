import type { FieldMap } from '@pothos/core';
import type { EffectRow } from '../../../normalize/rows/effect-row.ts';
import type { Address } from '../../../stellar/address.ts';
import type { ObjectFields } from '../../builder.ts';
import { Asset, Contract } from '../../handles.ts';
import { ClaimPredicate } from '../../values.ts';
import { balanceIdField, type EffectKinds, type Telling } from './kind.ts';

function amountFields<Row extends EffectRow>(t: ObjectFields<Row>): FieldMap {
  return {
    asset: t.field({ type: Asset, nullable: true, description: 'The asset.', resolve: ({ asset }) => asset }),
    amount: t.field({ type: 'Amount', description: 'How much of it.', resolve: ({ amount }) => amount! }),
  };
}

function contractFields<Row extends Telling<{ contract: Address }>>(t: ObjectFields<Row>): FieldMap {
  return {
    ...amountFields(t),
    contract: t.field({
      type: Contract,
      description: "The contract; `account` is the operation's source.",
      resolve: ({ details }) => details.contract,
    }),
  };
}

function balanceFields<Row extends Telling<{ balanceId: Address }>>(t: ObjectFields<Row>): FieldMap {
  return { ...balanceIdField(t), ...amountFields(t) };
}

export const paymentEffects: EffectKinds<
  | 'ACCOUNT_CREDITED'
  | 'ACCOUNT_DEBITED'
  | 'CONTRACT_CREDITED'
  | 'CONTRACT_DEBITED'
  | 'CLAIMABLE_BALANCE_CREATED'
  | 'CLAIMABLE_BALANCE_CLAIMANT_CREATED'
  | 'CLAIMABLE_BALANCE_CLAIMED'
  | 'CLAIMABLE_BALANCE_CLAWED_BACK'
> = {
  ACCOUNT_CREDITED: { description: 'The account received an amount.', fields: amountFields },
  ACCOUNT_DEBITED: { description: 'The account gave an amount.', fields: amountFields },
  CONTRACT_CREDITED: {
    description: 'A contract received an amount of a classic asset.',
    fields: contractFields,
  },
  CONTRACT_DEBITED: { description: 'A contract gave an amount of a classic asset.', fields: contractFields },
  CLAIMABLE_BALANCE_CREATED: {
    description: 'The account created a claimable balance.',
    fields: balanceFields,
  },
  CLAIMABLE_BALANCE_CLAIMANT_CREATED: {
    description: 'The account was named as a claimant.',
    fields: (t) => ({
      ...balanceFields(t),
      predicate: t.field({
        type: ClaimPredicate,
        description: 'When it may claim.',
        resolve: ({ details }) => details.predicate,
      }),
    }),
  },
  CLAIMABLE_BALANCE_CLAIMED: {
    description: 'The account claimed a claimable balance.',
    fields: balanceFields,
  },
  CLAIMABLE_BALANCE_CLAWED_BACK: {
    description: 'The issuer took back a claimable balance.',
    fields: balanceIdField,
  },
};
