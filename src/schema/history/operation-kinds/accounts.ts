import { exactText } from '../../../normalize/rows/stored-text.ts';
import { hexId } from '../../../stellar/address.ts';
import { textOf } from '../../../stellar/text.ts';
import { Account, Asset, muxedAccountFields } from '../../handles.ts';
import { dataNameFields } from '../data-entries.ts';
import { ACCOUNT_FLAGS, flagFields } from './flags.ts';
import type { OperationKinds } from './kind.ts';

const UNCHANGED = 'null if it stays as it is.';

export const accountOperations: OperationKinds<
  | 'SET_OPTIONS'
  | 'MANAGE_DATA'
  | 'BUMP_SEQUENCE'
  | 'BEGIN_SPONSORING_FUTURE_RESERVES'
  | 'END_SPONSORING_FUTURE_RESERVES'
  | 'REVOKE_SPONSORSHIP'
> = {
  SET_OPTIONS: {
    description: "Changes an account's flags, thresholds, home domain or signers.",
    fields: (t) => ({
      ...flagFields(t, ACCOUNT_FLAGS),
      inflationDest: t.field({
        type: Account,
        nullable: true,
        description: `The inflation destination; ${UNCHANGED}`,
        resolve: ({ details }) => details.inflationDest,
      }),
      masterKeyWeight: t.int({
        nullable: true,
        description: `The master key's weight; ${UNCHANGED}`,
        resolve: ({ details }) => details.masterKeyWeight,
      }),
      lowThreshold: t.int({
        nullable: true,
        description: `The low threshold; ${UNCHANGED}`,
        resolve: ({ details }) => details.lowThreshold,
      }),
      medThreshold: t.int({
        nullable: true,
        description: `The medium threshold; ${UNCHANGED}`,
        resolve: ({ details }) => details.medThreshold,
      }),
      highThreshold: t.int({
        nullable: true,
        description: `The high threshold; ${UNCHANGED}`,
        resolve: ({ details }) => details.highThreshold,
      }),
      homeDomain: t.string({
        nullable: true,
        description: `The home domain; ${UNCHANGED}`,
        resolve: ({ details }) =>
          details.homeDomain && textOf(exactText(details.homeDomain, details.homeDomainBytes)),
      }),
      signerKey: t.string({
        nullable: true,
        description: 'The signer to add, change or remove, as a strkey; null for none.',
        resolve: ({ details }) => details.signerKey,
      }),
      signerWeight: t.int({
        nullable: true,
        description: "That signer's weight, where 0 removes it; null for none.",
        resolve: ({ details }) => details.signerWeight,
      }),
    }),
  },
  MANAGE_DATA: {
    description: "Sets or removes one of an account's data entries.",
    fields: (t) => ({
      ...dataNameFields(t),
      value: t.field({
        type: 'Base64',
        nullable: true,
        description: 'The value; null removes the entry.',
        resolve: ({ details }) => (details.value === null ? null : Buffer.from(details.value, 'base64')),
      }),
    }),
  },
  BUMP_SEQUENCE: {
    description: "Raises an account's sequence number.",
    fields: (t) => ({
      bumpTo: t.field({
        type: 'BigInt',
        description: 'The new number, if it is higher.',
        resolve: ({ details }) => details.bumpTo,
      }),
    }),
  },
  BEGIN_SPONSORING_FUTURE_RESERVES: {
    description: "Starts paying the reserves of another account's new entries.",
    fields: (t) => ({
      sponsoredId: t.field({
        type: 'Address',
        description: 'The account that is sponsored.',
        resolve: ({ details }) => details.sponsoredId,
      }),
    }),
  },
  END_SPONSORING_FUTURE_RESERVES: {
    description: 'Accepts and ends a sponsorship that began earlier in the transaction.',
    fields: (t) =>
      muxedAccountFields(
        t,
        'beginSponsor',
        'The sponsor; null if the transaction failed.',
        ({ details }) => details.beginSponsor,
        { nullable: true },
      ),
  },
  REVOKE_SPONSORSHIP: {
    description:
      'Ends or hands over the sponsorship of an entry or a signer. The fields of other kinds of entry are null.',
    fields: (t) => ({
      accountId: t.field({
        type: 'Address',
        nullable: true,
        description: 'The account.',
        resolve: ({ details }) => details.accountId,
      }),
      claimableBalanceId: t.id({
        nullable: true,
        description: 'The claimable balance.',
        resolve: ({ details }) => details.claimableBalanceId && hexId(details.claimableBalanceId),
      }),
      dataAccountId: t.field({
        type: 'Address',
        nullable: true,
        description: 'The owner of the data entry.',
        resolve: ({ details }) => details.dataAccountId,
      }),
      dataName: t.string({
        nullable: true,
        description: 'The name of the data entry.',
        resolve: ({ details }) =>
          details.dataName && textOf(exactText(details.dataName, details.dataNameBytes)),
      }),
      offerId: t.id({ nullable: true, description: 'The offer.', resolve: ({ details }) => details.offerId }),
      trustlineAccountId: t.field({
        type: 'Address',
        nullable: true,
        description: 'The owner of the trustline.',
        resolve: ({ details }) => details.trustlineAccountId,
      }),
      trustlineAsset: t.field({
        type: Asset,
        nullable: true,
        description: 'The asset of the trustline.',
        resolve: ({ details }) => details.trustlineAsset,
      }),
      trustlineLiquidityPoolId: t.id({
        nullable: true,
        description: 'The pool of the trustline.',
        resolve: ({ details }) => details.trustlineLiquidityPoolId && hexId(details.trustlineLiquidityPoolId),
      }),
      signerAccountId: t.field({
        type: 'Address',
        nullable: true,
        description: 'The account that has the signer.',
        resolve: ({ details }) => details.signerAccountId,
      }),
      signerKey: t.string({
        nullable: true,
        description: 'The signer, as a strkey.',
        resolve: ({ details }) => details.signerKey,
      }),
    }),
  },
};
