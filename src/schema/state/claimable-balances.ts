import {
  type ClaimableBalanceFilter,
  claimableBalanceList,
  findClaimableBalance,
  type StoredClaimableBalance,
  withAddress,
} from '../../resolvers/state/claimable-balances.ts';
import { mapPage, statePage } from '../../resolvers/state/list.ts';
import { hexId, unmuxed } from '../../stellar/address.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';
import { field, objectType, toPothos } from '../fields.ts';
import { Account, Asset, expectAddress } from '../handles.ts';
import { Claimant } from '../values.ts';
import { asOfField, lastModifiedFields, sponsorField } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';
import { ClaimableBalanceType } from './refs.ts';

const Flags = objectType<number>('ClaimableBalanceFlags', "The issuer's powers over a claimable balance.", {
  clawbackEnabled: field('Boolean', 'It can take the balance back.', (flags) => (flags & 1) !== 0),
});

ClaimableBalanceType.implement({
  description: 'An amount that is set aside and has not been claimed yet.',
  fields: toPothos<StoredClaimableBalance>({
    id: field('ID', "Horizon's id of the balance, in hex, as the SDK's claim takes it.", ({ id }) =>
      hexId(id),
    ),
    address: field('Address', "The balance's B… address.", ({ id }) => id),
    asset: field(Asset, 'The asset.', ({ asset }) => asset),
    amount: field('Amount', 'How much of it.', ({ amount }) => amount),
    claimants: field([Claimant], 'Who may claim it.', ({ claimants }) =>
      xdr.decodeAll(xdr.Claimant, claimants),
    ),
    flags: field(Flags, "The issuer's powers over it.", ({ flags }) => flags),
    ...sponsorField,
    ...lastModifiedFields,
    ...asOfField,
  }),
});

builder.queryField('claimableBalance', (t) =>
  t.field({
    type: ClaimableBalanceType,
    nullable: true,
    description: 'A claimable balance; null if it is gone or, where state is partial, unknown.',
    args: { id: t.arg({ type: 'Address', required: true, description: "Horizon's id, or a B… address." }) },
    resolve: (_, { id }, { session }) =>
      findClaimableBalance(session, expectAddress(id, 'B', 'a claimable balance')),
  }),
);

new EntryList<StoredClaimableBalance, ClaimableBalanceFilter>({
  node: ClaimableBalanceType,
  filter: (t) => ({
    claimant: t.field({
      type: 'Address',
      description: 'This account is a claimant, whatever its predicate says now.',
    }),
    sponsor: t.field({ type: 'Address', description: 'This account pays its reserve.' }),
    asset: t.field({ type: 'AssetId', description: 'It holds this asset.' }),
  }),
  async page(session, page, given, narrowing) {
    const filter = { ...given, claimant: accountIn(given.claimant), sponsor: accountIn(given.sponsor) };
    return mapPage(await statePage(session, claimableBalanceList(filter, narrowing), page), withAddress);
  },
})
  .atRoot('claimableBalances', 'Claimable balances, by the ledger that last changed them.')
  .under(Account, 'claimableBalances', 'The balances of which it is a claimant.', (address) => ({
    claimant: unmuxed(address),
  }))
  .under(Asset, 'claimableBalances', 'The claimable balances of it.', (asset) => ({ asset }));
