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
import { builder } from '../builder.ts';
import { addFields, enumType, field, type Field, objectType, optional } from '../fields.ts';
import { Account, expectAddress } from '../handles.ts';
import { stream } from '../streams.ts';
import { asOfField, lastModifiedFields, sharedSession, sponsorField } from './as-of.ts';
import { Balance } from './balances.ts';
import { accountIn, EntryList } from './lists.ts';

const Thresholds = objectType<Buffer>(
  'Thresholds',
  'The weight of signatures that each class of operation needs.',
  {
    lowThreshold: field(
      'Int',
      'For the likes of allowing trust and bumping the sequence.',
      (weights) => weights[1]!,
    ),
    medThreshold: field('Int', 'For most operations, payments among them.', (weights) => weights[2]!),
    highThreshold: field('Int', 'For changing signers or thresholds, and merging.', (weights) => weights[3]!),
  },
);

function flag(bit: number, description: string): Field<number> {
  return field('Boolean', description, (flags) => (flags & bit) !== 0);
}

export const AccountFlags = objectType<number>(
  'AccountFlags',
  'The powers of an account over the assets that it issues.',
  {
    authRequired: flag(1, 'A trustline needs its approval.'),
    authRevocable: flag(2, 'It can take that approval back.'),
    authImmutable: flag(4, 'These flags cannot change, and the account cannot be merged.'),
    authClawbackEnabled: flag(8, 'It can claw back from new trustlines.'),
  },
);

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

const Signer = objectType<SignerRecord>('Signer', 'A key that can sign for an account.', {
  key: field('String', 'Its strkey.', ({ key }) => key),
  type: field(SignerType, 'Its kind.', ({ key }) => SIGNER_TYPES[key[0] as keyof typeof SIGNER_TYPES]),
  weight: field('Int', 'What it counts towards a threshold, from 0 to 255.', ({ weight }) => weight),
  ...sponsorField,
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

const DataEntry = objectType<Data>('DataEntry', 'A named value that an account keeps.', {
  name: field('String', 'Its name. Bytes that are not UTF-8 become U+FFFD.', ({ name }) => name.toString()),
  nameBytes: field('Base64', 'Its name, exactly.', ({ name }) => name),
  value: field('Base64', 'Its value.', ({ value }) => value),
  ...sponsorField,
  ...lastModifiedFields,
});

const sponsorship = ({ entry }: State): xdr.AccountEntryExtensionV2 | undefined => entry.ext.value?.ext.value;

const AccountState = objectType<State>('AccountState', 'An account as one ledger left it.', {
  id: field('Address', "The account's G… address.", ({ entry }) => entry.accountId),
  sequence: field(
    'BigInt',
    'Its sequence number. The next transaction takes one more.',
    ({ entry }) => entry.seqNum,
  ),
  sequenceLedger: optional(
    'Int',
    'The ledger in which `sequence` last changed; null if that was before protocol 19, or never.',
    (state) => sponsorship(state)?.ext.value?.seqLedger || null,
  ),
  sequenceTime: optional(
    'BigInt',
    'When that ledger closed, in Unix seconds; null when `sequenceLedger` is.',
    (state) => (sponsorship(state)?.ext.value?.seqLedger ? sponsorship(state)?.ext.value?.seqTime : null),
  ),
  subentryCount: field(
    'Int',
    'Its trustlines, offers, signers and data entries. Pool shares count twice.',
    ({ entry }) => entry.numSubEntries,
  ),
  inflationDestination: optional(
    Account,
    'Its inflation vote; null if it has none.',
    ({ entry }) => entry.inflationDest,
  ),
  homeDomain: optional(
    'String',
    'Its home domain, unverified; null if it has none.',
    ({ entry }) => textOf(entry.homeDomain) || null,
  ),
  thresholds: field(Thresholds, 'The weights that its operations need.', ({ entry }) => entry.thresholds),
  flags: field(AccountFlags, 'Its powers as an issuer.', ({ entry }) => entry.flags),
  signers: field([Signer], 'Its signers. The last is the master key, even if that has no weight.', signersOf),
  balances: field([Balance], 'Its trustlines and pool shares, and then XLM.', ({ balances }) => balances),
  minimumBalance: field(
    'Amount',
    'The XLM that it must keep as reserves.',
    ({ minimumBalance }) => minimumBalance,
  ),
  data: field([DataEntry], 'Its data entries, by name.', ({ data }) => data),
  numSponsoring: field(
    'Int',
    'The reserves that it pays for others.',
    (state) => sponsorship(state)?.numSponsoring ?? 0,
  ),
  numSponsored: field(
    'Int',
    'The reserves that others pay for it.',
    (state) => sponsorship(state)?.numSponsored ?? 0,
  ),
  ...sponsorField,
  ...lastModifiedFields,
  ...asOfField,
});

addFields(Account, {
  state: optional(
    AccountState,
    'The account now; null if it does not exist or, where state is partial, is unknown. Accounts side by side ' +
      'in a request are read from one ledger.',
    async (address, { session }) => (await findAccount(session, address)).state,
  ),
});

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
