import type { FieldMap } from '@pothos/core';
import type { OperationRowOf } from '../../../normalize/rows/operation-row.ts';
import { hexId } from '../../../stellar/address.ts';
import type { ObjectFields } from '../../builder.ts';
import { Account, Asset, muxedAccountFields } from '../../handles.ts';
import { Claimant } from '../../values.ts';
import { amountField, assetField, destinationAs, type OperationKinds, sourceAs } from './kind.ts';

function routeFields<Row extends OperationRowOf<`PATH_PAYMENT_STRICT_${'SEND' | 'RECEIVE'}`>>(
  t: ObjectFields<Row>,
): FieldMap {
  return {
    ...sourceAs(t, 'from', 'The sender.'),
    ...destinationAs(t, 'to', 'The receiver.'),
    sourceAsset: t.field({
      type: Asset,
      description: 'The asset sent.',
      resolve: ({ sourceAsset }) => sourceAsset!,
    }),
    ...assetField(t, 'The asset received.'),
    path: t.field({
      type: [Asset],
      description: 'The assets in between, in order.',
      resolve: ({ details }) => details.path,
    }),
  };
}

function balanceIdField<Row extends OperationRowOf<`${'CREATE' | 'CLAIM' | 'CLAWBACK'}_CLAIMABLE_BALANCE`>>(
  t: ObjectFields<Row>,
  description = "Horizon's id of the claimable balance.",
): FieldMap {
  return {
    balanceId: t.id({
      nullable: true,
      description,
      resolve: ({ details }) => details.balanceId && hexId(details.balanceId),
    }),
  };
}

export const paymentOperations: OperationKinds<
  | 'CREATE_ACCOUNT'
  | 'PAYMENT'
  | 'PATH_PAYMENT_STRICT_RECEIVE'
  | 'PATH_PAYMENT_STRICT_SEND'
  | 'ACCOUNT_MERGE'
  | 'INFLATION'
  | 'CREATE_CLAIMABLE_BALANCE'
  | 'CLAIM_CLAIMABLE_BALANCE'
  | 'CLAWBACK'
  | 'CLAWBACK_CLAIMABLE_BALANCE'
> = {
  CREATE_ACCOUNT: {
    description: 'Creates an account and funds it with XLM.',
    fields: (t) => ({
      ...sourceAs(t, 'funder', 'The account that funds it.'),
      account: t.field({
        type: Account,
        description: 'The new account.',
        resolve: (row) => row.destination!,
      }),
      startingBalance: t.field({
        type: 'Amount',
        description: 'The XLM that it starts with.',
        resolve: (row) => row.amount!,
      }),
    }),
  },
  PAYMENT: {
    description: 'Sends an amount of an asset.',
    fields: (t) => ({
      ...sourceAs(t, 'from', 'The sender.'),
      ...destinationAs(t, 'to', 'The receiver.'),
      ...assetField(t),
      ...amountField(t),
    }),
  },
  PATH_PAYMENT_STRICT_RECEIVE: {
    description: 'Delivers an exact amount of one asset, paid for in another.',
    fields: (t) => ({
      ...routeFields(t),
      ...amountField(t, 'The amount to be received.'),
      sourceAmount: t.field({
        type: 'Amount',
        description: 'What it cost; zero if the transaction failed.',
        resolve: (row) => row.sourceAmount!,
      }),
      sourceMax: t.field({
        type: 'Amount',
        description: 'The most that it was allowed to cost.',
        resolve: ({ details }) => details.sourceMax,
      }),
    }),
  },
  PATH_PAYMENT_STRICT_SEND: {
    description: 'Spends an exact amount of one asset to deliver another.',
    fields: (t) => ({
      ...routeFields(t),
      ...amountField(t, 'What was received; zero if the transaction failed.'),
      sourceAmount: t.field({
        type: 'Amount',
        description: 'The amount to be spent.',
        resolve: (row) => row.sourceAmount!,
      }),
      destinationMin: t.field({
        type: 'Amount',
        description: 'The least that was allowed to be received.',
        resolve: ({ details }) => details.destinationMin,
      }),
    }),
  },
  ACCOUNT_MERGE: {
    description: 'Removes an account and sends all its XLM to another.',
    fields: (t) => ({
      ...sourceAs(t, 'account', 'The account that is removed.'),
      ...destinationAs(t, 'into', 'The account that gets its XLM.'),
      ...amountField(t, 'The XLM moved; zero if the transaction failed.'),
    }),
  },
  INFLATION: { description: 'Pays out inflation, which protocol 12 ended.' },
  CREATE_CLAIMABLE_BALANCE: {
    description: 'Sets an amount aside for others to claim.',
    fields: (t) => ({
      ...assetField(t),
      ...amountField(t),
      claimants: t.field({
        type: [Claimant],
        description: 'Who may claim it.',
        resolve: ({ details }) => details.claimants,
      }),
      ...balanceIdField(t, "Horizon's id of the new balance; null if the transaction failed."),
    }),
  },
  CLAIM_CLAIMABLE_BALANCE: {
    description: 'Claims a claimable balance.',
    fields: (t) => ({ ...balanceIdField(t), ...sourceAs(t, 'claimant', 'The account that claims it.') }),
  },
  CLAWBACK: {
    description: 'An issuer takes back an amount of its asset.',
    fields: (t) => ({
      ...muxedAccountFields(t, 'from', 'The holder.', ({ details }) => details.from),
      ...assetField(t),
      ...amountField(t),
    }),
  },
  CLAWBACK_CLAIMABLE_BALANCE: {
    description: 'An issuer takes back a claimable balance of its asset.',
    fields: (t) => balanceIdField(t),
  },
};
