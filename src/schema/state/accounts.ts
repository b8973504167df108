import {
  type AccountFilter,
  accountList,
  findAccount,
  type FoundAccount,
} from '../../resolvers/state/accounts.ts';
import { mapPage, statePage } from '../../resolvers/state/list.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { decodeStrkey } from '../../stellar/strkey.ts';
import { watch } from '../../subscriptions/watch.ts';
import { builder } from '../builder.ts';
import { Account, expectAddress } from '../handles.ts';
import { stream } from '../streams.ts';
import { AccountState, SIGNER_TYPES } from './account-state.ts';
import { sharedSession } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';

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
