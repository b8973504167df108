import type { FieldRef } from '@pothos/core';
import { signerSponsors } from '../../normalize/entry-change.ts';
import {
  type AccountFilter,
  accountList,
  type AccountState as State,
  type DataEntry as Data,
  findAccount,
  type FoundAccount,
} from '../../resolvers/state/accounts.ts';
import { mapPage, statePage } from '../../resolvers/state/list.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { decodeStrkey } from '../../stellar/strkey.ts';
import { textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { watch } from '../../subscriptions/watch.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account, expectAddress } from '../handles.ts';
import { stream } from '../streams.ts';
import { asOfFields, lastModifiedFields, sharedSession, sponsorFields } from './as-of.ts';
import { Balance } from './balances.ts';
import { accountIn, EntryList } from './lists.ts';

const Thresholds = builder.objectRef<Buffer>('Thresholds').implement({
  description: 'The weight of signatures that each class of operation needs.',
  fields: (t) => ({
    lowThreshold: t.int({
      description: 'For the likes of allowing trust and bumping the sequence.',
      resolve: (weights) => weights[1]!,
    }),
    medThreshold: t.int({
      description: 'For most operations, payments among them.',
      resolve: (weights) => weights[2]!,
    }),
    highThreshold: t.int({
      description: 'For changing signers or thresholds, and merging.',
      resolve: (weights) => weights[3]!,
    }),
  }),
});

function flag(t: ObjectFields<number>, bit: number, description: string): FieldRef<Types> {
  return t.boolean({ description: description, resolve: (flags) => (flags & bit) !== 0 });
}

export const AccountFlags = builder.objectRef<number>('AccountFlags').implement({
  description: 'The powers of an account over the assets that it issues.',
  fields: (t) => ({
    authRequired: flag(t, 1, 'A trustline needs its approval.'),
    authRevocable: flag(t, 2, 'It can take that approval back.'),
    authImmutable: flag(t, 4, 'These flags cannot change, and the account cannot be merged.'),
    authClawbackEnabled: flag(t, 8, 'It can claw back from new trustlines.'),
  }),
});

const SIGNER_TYPES = {
  G: 'ed25519_public_key',
  T: 'preauth_tx',
  X: 'sha256_hash',
  P: 'ed25519_signed_payload',
} as const;

const SignerType = enumType('SignerType', 'The kinds of signer.', {
  ed25519_public_key: 'A key (G…).',
  preauth_tx: 'The hash of one transaction (T…).',
  sha256_hash: 'Whoever reveals the preimage of a hash (X…).',
  ed25519_signed_payload: "A key's signature of a given payload (P…).",
});

type SignerRecord = xdr.Signer & { sponsor: Address | null };

const Signer = builder.objectRef<SignerRecord>('Signer').implement({
  description: 'A key that can sign for an account.',
  fields: (t) => ({
    key: t.exposeString('key', { description: 'Its strkey.' }),
    type: t.field({
      type: SignerType,
      description: 'Its kind.',
      resolve: ({ key }) => SIGNER_TYPES[key[0] as keyof typeof SIGNER_TYPES],
    }),
    weight: t.exposeInt('weight', { description: 'What it counts towards a threshold, from 0 to 255.' }),
    ...sponsorFields(t),
  }),
});

function signersOf({ entry }: State): SignerRecord[] {
  const sponsors = signerSponsors(entry);
  return [...entry.signers, { key: entry.accountId, weight: entry.thresholds[0]! }].map((signer) => ({
    ...signer,
    // Early protocols let a weight exceed a byte, and count it as 255.
    weight: Math.min(signer.weight, 255),
    sponsor: sponsors.get(signer.key) ?? null,
  }));
}

const DataEntry = builder.objectRef<Data>('DataEntry').implement({
  description: 'A named value that an account keeps.',
  fields: (t) => ({
    name: t.string({
      description: 'Its name. Bytes that are not UTF-8 become U+FFFD.',
      resolve: ({ name }) => name.toString(),
    }),
    nameBytes: t.expose('name', { type: 'Base64', description: 'Its name, exactly.' }),
    value: t.expose('value', { type: 'Base64', description: 'Its value.' }),
    ...sponsorFields(t),
    ...lastModifiedFields(t),
  }),
});

const sponsorship = ({ entry }: State): xdr.AccountEntryExtensionV2 | undefined => entry.ext.value?.ext.value;

const AccountState = builder.objectRef<State>('AccountState').implement({
  description: 'An account as one ledger left it.',
  fields: (t) => ({
    id: t.field({
      type: 'Address',
      description: "The account's G… address.",
      resolve: ({ entry }) => entry.accountId,
    }),
    sequence: t.field({
      type: 'BigInt',
      description: 'Its sequence number. The next transaction takes one more.',
      resolve: ({ entry }) => entry.seqNum,
    }),
    sequenceLedger: t.int({
      nullable: true,
      description:
        'The ledger in which `sequence` last changed; null if that was before protocol 19, or never.',
      resolve: (state) => sponsorship(state)?.ext.value?.seqLedger || null,
    }),
    sequenceTime: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'When that ledger closed, in Unix seconds; null when `sequenceLedger` is.',
      resolve: (state) =>
        sponsorship(state)?.ext.value?.seqLedger ? sponsorship(state)?.ext.value?.seqTime : null,
    }),
    subentryCount: t.int({
      description: 'Its trustlines, offers, signers and data entries. Pool shares count twice.',
      resolve: ({ entry }) => entry.numSubEntries,
    }),
    inflationDestination: t.field({
      type: Account,
      nullable: true,
      description: 'Its inflation vote; null if it has none.',
      resolve: ({ entry }) => entry.inflationDest,
    }),
    homeDomain: t.string({
      nullable: true,
      description: 'Its home domain, unverified; null if it has none.',
      resolve: ({ entry }) => textOf(entry.homeDomain) || null,
    }),
    thresholds: t.field({
      type: Thresholds,
      description: 'The weights that its operations need.',
      resolve: ({ entry }) => entry.thresholds,
    }),
    flags: t.field({
      type: AccountFlags,
      description: 'Its powers as an issuer.',
      resolve: ({ entry }) => entry.flags,
    }),
    signers: t.field({
      type: [Signer],
      description: 'Its signers. The last is the master key, even if that has no weight.',
      resolve: signersOf,
    }),
    balances: t.expose('balances', {
      type: [Balance],
      description: 'Its trustlines and pool shares, and then XLM.',
    }),
    minimumBalance: t.expose('minimumBalance', {
      type: 'Amount',
      description: 'The XLM that it must keep as reserves.',
    }),
    data: t.expose('data', { type: [DataEntry], description: 'Its data entries, by name.' }),
    numSponsoring: t.int({
      description: 'The reserves that it pays for others.',
      resolve: (state) => sponsorship(state)?.numSponsoring ?? 0,
    }),
    numSponsored: t.int({
      description: 'The reserves that others pay for it.',
      resolve: (state) => sponsorship(state)?.numSponsored ?? 0,
    }),
    ...sponsorFields(t),
    ...lastModifiedFields(t),
    ...asOfFields(t),
  }),
});

builder.objectFields(Account, (t) => ({
  state: t.field({
    type: AccountState,
    nullable: true,
    description:
      'The account now; null if it does not exist or, where state is partial, is unknown. Accounts side by side ' +
      'in a request are read from one ledger.',
    resolve: async (address, _, { session }) => (await findAccount(session, address)).state,
  }),
}));

function signerKey(text: string): string {
  const key = text.trim().toUpperCase();
  if (key[0]! in SIGNER_TYPES && decodeStrkey(key)) return key;
  throw new RequestError(
    'BAD_USER_INPUT',
    '`signer` must be a G…, T…, X… or P… strkey with a valid checksum.',
  );
}

new EntryList<Address, AccountFilter>({
  node: Account,
  filter: (t) => ({
    ids: t.field({
      type: ['Address'],
      description: 'It is one of these. Those that do not exist are left out.',
    }),
    signer: t.string({ description: 'This key (G…, T…, X… or P…) signs for it with some weight.' }),
    sponsor: t.field({
      type: 'Address',
      description: 'This account sponsors it, or a trustline, signer or data entry of it.',
    }),
    asset: t.field({
      type: 'AssetId',
      description: 'It has a trustline for this asset. Every account holds XLM.',
    }),
    liquidityPoolId: t.field({
      type: 'Address',
      description: "It has a trustline for this pool's shares, by Horizon's id or L… address.",
    }),
  }),
  async page(session, page, { ids, signer, sponsor, asset, liquidityPoolId }) {
    const list = accountList({
      ids: ids?.map((id) => accountIn(id)!),
      signer: typeof signer === 'string' ? signerKey(signer) : null,
      sponsor: accountIn(sponsor),
      asset,
      liquidityPoolId: liquidityPoolId && expectAddress(liquidityPoolId, 'L', 'a liquidity pool'),
    });
    return mapPage(await statePage(session, list, page), ({ id }) => id);
  },
}).atRoot('accounts', 'Accounts that exist now, by address.');

/** Every change of an entry changes its last-modified ledger, and a removal changes the list. */
function fingerprint({ state, asOf }: FoundAccount): string {
  const entries = state ? [...state.balances, ...state.data] : [];
  const marks = [asOf.coverage, state?.minimumBalance, ...entries.map(({ lastModified }) => lastModified)];
  return marks.join();
}

builder.subscriptionField('account', (t) =>
  t.field({
    type: AccountState,
    nullable: true,
    description:
      'An account now, and again whenever it, a balance or a data entry of it changes; null while it does not ' +
      'exist or is unknown. A slow reader skips to the newest value.',
    args: { id: t.arg({ type: 'Address', required: true, description: 'A G… or M… address.' }) },
    subscribe(_, { id }, context) {
      const account = unmuxed(expectAddress(id, 'GM', 'an account'));
      const read = (): Promise<FoundAccount> => findAccount(sharedSession(context.gateway), account);
      return stream(context, (signal) => watch(context.gateway.feed, { read, fingerprint }, signal));
    },
    resolve: ({ state }: FoundAccount) => state,
  }),
);
