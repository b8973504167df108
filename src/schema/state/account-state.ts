import type { FieldRef } from '@pothos/core';
import type { Account as AccountRow } from '../../models/generated/client.ts';
import { signerSponsors } from '../../normalize/entry-change.ts';
import { accountEntryOf, ledgerEntryOf, wholeAccount } from '../../resolvers/state/accounts.ts';
import { type Address } from '../../stellar/address.ts';
import { textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account } from '../handles.ts';
import { lastModifiedFields, rowAsOfFields, sponsorFields } from './as-of.ts';
import { Balance } from './balances.ts';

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
  return t.boolean({ description, resolve: (flags) => (flags & bit) !== 0 });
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

export const SIGNER_TYPES = {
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

export function signersOf(row: AccountRow): SignerRecord[] {
  const entry = accountEntryOf(row);
  const sponsors = signerSponsors(entry);
  return [...entry.signers, { key: entry.accountId, weight: entry.thresholds[0]! }].map((signer) => ({
    ...signer,
    // Early protocols let a weight exceed a byte, and count it as 255.
    weight: Math.min(signer.weight, 255),
    sponsor: sponsors.get(signer.key) ?? null,
  }));
}

const DataEntry = builder.prismaObject('AccountData', {
  name: 'DataEntry',
  description: 'A named value that an account keeps.',
});

builder.objectFields(DataEntry, (t) => ({
  name: t.string({
    description: 'Its name. Bytes that are not UTF-8 become U+FFFD.',
    resolve: ({ name }) => Buffer.from(name).toString(),
  }),
  nameBytes: t.field({
    type: 'Base64',
    description: 'Its name, exactly.',
    resolve: ({ name }) => Buffer.from(name),
  }),
  value: t.field({ type: 'Base64', description: 'Its value.', resolve: ({ value }) => Buffer.from(value) }),
  ...sponsorFields(t),
  ...lastModifiedFields(t, (row) => row.lastModified),
}));

const sponsorship = (row: AccountRow): xdr.AccountEntryExtensionV2 | undefined =>
  accountEntryOf(row).ext.value?.ext.value;

function lastModifiedOf(row: AccountRow): number {
  return ledgerEntryOf(row).lastModifiedLedgerSeq;
}

// Its fields read `entry`, since a row of an earlier release may still lack the readable columns.
export const AccountState = builder.prismaObject('Account', {
  name: 'AccountState',
  description: 'An account as one ledger left it.',
});

builder.objectFields(AccountState, (t) => ({
  id: t.expose('id', { type: 'Address', description: "The account's G… address." }),
  sequence: t.field({
    type: 'BigInt',
    description: 'Its sequence number. The next transaction takes one more.',
    resolve: (row) => accountEntryOf(row).seqNum,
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
    resolve: (row) => accountEntryOf(row).numSubEntries,
  }),
  inflationDestination: t.field({
    type: Account,
    nullable: true,
    description: 'Its inflation vote; null if it has none.',
    resolve: (row) => accountEntryOf(row).inflationDest,
  }),
  homeDomain: t.string({
    nullable: true,
    description: 'Its home domain, unverified; null if it has none.',
    resolve: (row) => textOf(accountEntryOf(row).homeDomain) || null,
  }),
  thresholds: t.field({
    type: Thresholds,
    description: 'The weights that its operations need.',
    resolve: (row) => accountEntryOf(row).thresholds,
  }),
  flags: t.field({
    type: AccountFlags,
    description: 'Its powers as an issuer.',
    resolve: (row) => accountEntryOf(row).flags,
  }),
  signers: t.field({
    type: [Signer],
    description: 'Its signers. The last is the master key, even if that has no weight.',
    resolve: signersOf,
  }),
  balances: t.field({
    type: [Balance],
    description: 'Its trustlines and pool shares, and then XLM.',
    resolve: async (row, _, { session }) => (await wholeAccount(session, row)).balances,
  }),
  minimumBalance: t.field({
    type: 'Amount',
    description: 'The XLM that it must keep as reserves.',
    resolve: async (row, _, { session }) => (await wholeAccount(session, row)).minimumBalance,
  }),
  data: t.field({
    type: [DataEntry],
    description: 'Its data entries, by name.',
    resolve: async (row, _, { session }) => (await wholeAccount(session, row)).data,
  }),
  numSponsoring: t.int({
    description: 'The reserves that it pays for others.',
    resolve: (state) => sponsorship(state)?.numSponsoring ?? 0,
  }),
  numSponsored: t.int({
    description: 'The reserves that others pay for it.',
    resolve: (state) => sponsorship(state)?.numSponsored ?? 0,
  }),
  ...sponsorFields(t),
  ...lastModifiedFields(t, lastModifiedOf),
  ...rowAsOfFields(t, lastModifiedOf),
}));
