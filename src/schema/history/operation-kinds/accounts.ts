import { lineOf } from '../../../normalize/effects/effect.ts';
import type { Operation } from '../../../normalize/transaction.ts';
import { hexId } from '../../../stellar/address.ts';
import { bytesOf, textOf } from '../../../stellar/text.ts';
import type * as xdr from '../../../stellar/xdr.ts';
import { field, optional } from '../../fields.ts';
import { Account, Asset, muxedAccountFields } from '../../handles.ts';
import { asWeight } from '../../values.ts';
import { ACCOUNT_FLAGS, flagFields } from './flags.ts';
import type { OperationKinds, OperationOf } from './kind.ts';

type Revocation = OperationOf<'revokeSponsorship'>;
type KeyByType = { [Key in xdr.LedgerKey as Key['type']]: Key['value'] };

/** A resolver that answers only if the revoked entry is of one type. */
function ofRevoked<Type extends keyof KeyByType, Value>(
  type: Type,
  read: (key: KeyByType[Type]) => Value,
): (operation: Revocation) => Value | null {
  return ({ body: { value: revoked } }) => {
    const key = revoked.type === 'revokeSponsorshipLedgerEntry' ? revoked.value.value : null;
    return key?.type === type ? read(key.value as KeyByType[Type]) : null;
  };
}

function revokedSigner({ body: { value: revoked } }: Revocation): xdr.RevokeSponsorshipOpSigner | null {
  return revoked.type === 'revokeSponsorshipSigner' ? revoked.value : null;
}

const UNCHANGED = 'null if it stays as it is.';

export const accountOperations: OperationKinds<
  | 'setOptions'
  | 'manageData'
  | 'bumpSequence'
  | 'beginSponsoringFutureReserves'
  | 'endSponsoringFutureReserves'
  | 'revokeSponsorship'
> = {
  setOptions: {
    description: "Changes an account's flags, thresholds, home domain or signers.",
    fields: {
      ...flagFields(ACCOUNT_FLAGS),
      inflationDest: optional(
        Account,
        `The inflation destination; ${UNCHANGED}`,
        ({ body }) => body.value.inflationDest,
      ),
      masterKeyWeight: optional('Int', `The master key's weight; ${UNCHANGED}`, ({ body }) =>
        asWeight(body.value.masterWeight),
      ),
      lowThreshold: optional('Int', `The low threshold; ${UNCHANGED}`, ({ body }) =>
        asWeight(body.value.lowThreshold),
      ),
      medThreshold: optional('Int', `The medium threshold; ${UNCHANGED}`, ({ body }) =>
        asWeight(body.value.medThreshold),
      ),
      highThreshold: optional('Int', `The high threshold; ${UNCHANGED}`, ({ body }) =>
        asWeight(body.value.highThreshold),
      ),
      homeDomain: optional(
        'String',
        `The home domain; ${UNCHANGED}`,
        ({ body }) => body.value.homeDomain && textOf(body.value.homeDomain),
      ),
      signerKey: optional(
        'String',
        'The signer to add, change or remove, as a strkey; null for none.',
        ({ body }) => body.value.signer?.key,
      ),
      signerWeight: optional('Int', "That signer's weight, where 0 removes it; null for none.", ({ body }) =>
        asWeight(body.value.signer?.weight),
      ),
    },
  },
  manageData: {
    description: "Sets or removes one of an account's data entries.",
    fields: {
      name: field('String', "The entry's name, with U+FFFD for bytes that are not UTF-8.", ({ body }) =>
        textOf(body.value.dataName),
      ),
      nameBytes: field('Base64', "The name's exact bytes.", ({ body }) => bytesOf(body.value.dataName)),
      value: optional('Base64', 'The value; null removes the entry.', ({ body }) => body.value.dataValue),
    },
  },
  bumpSequence: {
    description: "Raises an account's sequence number.",
    fields: { bumpTo: field('BigInt', 'The new number, if it is higher.', ({ body }) => body.value.bumpTo) },
  },
  beginSponsoringFutureReserves: {
    description: "Starts paying the reserves of another account's new entries.",
    fields: {
      sponsoredId: field('Address', 'The account that is sponsored.', ({ body }) => body.value.sponsoredId),
    },
  },
  endSponsoringFutureReserves: {
    description: 'Accepts and ends a sponsorship that began earlier in the transaction.',
    fields: muxedAccountFields(
      'beginSponsor',
      'The sponsor; null if the transaction failed.',
      (operation: Operation) => operation.beginSponsor,
      {
        nullable: true,
      },
    ),
  },
  revokeSponsorship: {
    description:
      'Ends or hands over the sponsorship of an entry or a signer. The fields of other kinds of entry are null.',
    fields: {
      accountId: optional(
        'Address',
        'The account.',
        ofRevoked('account', (key) => key.accountId),
      ),
      claimableBalanceId: optional(
        'ID',
        'The claimable balance.',
        ofRevoked('claimableBalance', (key) => hexId(key.balanceId)),
      ),
      dataAccountId: optional(
        'Address',
        'The owner of the data entry.',
        ofRevoked('data', (key) => key.accountId),
      ),
      dataName: optional(
        'String',
        'The name of the data entry.',
        ofRevoked('data', (key) => textOf(key.dataName)),
      ),
      offerId: optional(
        'ID',
        'The offer.',
        ofRevoked('offer', (key) => key.offerId),
      ),
      trustlineAccountId: optional(
        'Address',
        'The owner of the trustline.',
        ofRevoked('trustline', (key) => key.accountId),
      ),
      trustlineAsset: optional(
        Asset,
        'The asset of the trustline.',
        ofRevoked('trustline', (key) => lineOf(key.asset).asset),
      ),
      trustlineLiquidityPoolId: optional(
        'ID',
        'The pool of the trustline.',
        ofRevoked('trustline', (key) => lineOf(key.asset).poolId && hexId(key.asset)),
      ),
      signerAccountId: optional(
        'Address',
        'The account that has the signer.',
        (operation) => revokedSigner(operation)?.accountId,
      ),
      signerKey: optional(
        'String',
        'The signer, as a strkey.',
        (operation) => revokedSigner(operation)?.signerKey,
      ),
    },
  },
};
