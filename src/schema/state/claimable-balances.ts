import type { ClaimableBalance } from '../../models/generated/client.ts';
import { loadLedger } from '../../resolvers/ledgers.ts';
import type { Session } from '../../resolvers/session.ts';
import {
  addressOfBalance,
  type ClaimableBalanceFilter,
  claimableBalanceList,
  findClaimableBalance,
} from '../../resolvers/state/claimable-balances.ts';
import { statePage } from '../../resolvers/state/list.ts';
import { type Address, hexId, unmuxed } from '../../stellar/address.ts';
import { claimantToJson, holdsAt } from '../../stellar/claim-predicate.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';
import { Account, Asset, expectAddress } from '../handles.ts';
import { Claimant } from '../values.ts';
import { lastModifiedFields, rowAsOfFields, sponsorFields } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';
import { ClaimableBalanceType } from './refs.ts';

const Flags = builder.objectRef<number>('ClaimableBalanceFlags').implement({
  description: "The issuer's powers over a claimable balance.",
  fields: (t) => ({
    clawbackEnabled: t.boolean({
      description: 'It can take the balance back.',
      resolve: (flags) => (flags & 1) !== 0,
    }),
  }),
});

/** Null if no time is given and the latest ledger's is unknown. */
async function eligible(
  session: Session,
  { claimants }: Pick<ClaimableBalance, 'claimants'>,
  at: number | null | undefined,
): Promise<Address[] | null> {
  const time = at ?? (await loadLedger(session, session.reader.head.stateLedger))?.closedAt;
  if (time === undefined) return null;
  return xdr
    .decodeAll(xdr.Claimant, claimants)
    .map(claimantToJson)
    .filter(({ predicate }) => holdsAt(predicate, time))
    .map(({ destination }) => destination);
}

const AT = { type: 'DateTime', description: 'When. Unless given, the close of the latest ledger.' } as const;

builder.objectFields(ClaimableBalanceType, (t) => ({
  id: t.id({
    description: "Horizon's id of the balance, in hex, as the SDK's claim takes it.",
    resolve: (balance) => hexId(addressOfBalance(balance)),
  }),
  address: t.field({ type: 'Address', description: "The balance's B… address.", resolve: addressOfBalance }),
  asset: t.expose('asset', { type: Asset, description: 'The asset.' }),
  amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
  claimants: t.field({
    type: [Claimant],
    description: 'Who may claim it.',
    resolve: ({ claimants }) => xdr.decodeAll(xdr.Claimant, claimants).map(claimantToJson),
  }),
  claimableBy: t.field({
    type: [Account],
    nullable: true,
    description:
      'The claimants whose predicates hold now. Each also needs a trustline with room for it. Null if the time is unknown.',
    args: { at: t.arg(AT) },
    resolve: (balance, { at }, { session }) => eligible(session, balance, at),
  }),
  claimable: t.boolean({
    nullable: true,
    description: 'Whether anybody is in `claimableBy`, or the account given is; null if the time is unknown.',
    args: { by: t.arg({ type: 'Address', description: 'An account.' }), at: t.arg(AT) },
    async resolve(balance, { by, at }, { session }) {
      const account = accountIn(by);
      return (await eligible(session, balance, at))?.some((claimant) => claimant === (account ?? claimant));
    },
  }),
  flags: t.expose('flags', { type: Flags, description: "The issuer's powers over it." }),
  ...sponsorFields(t),
  ...lastModifiedFields(t, (row) => row.lastModified),
  ...rowAsOfFields(t, (row) => row.lastModified),
}));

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

new EntryList<ClaimableBalance, ClaimableBalanceFilter>({
  node: ClaimableBalanceType,
  filter: (t) => ({
    claimant: t.field({
      type: 'Address',
      description: 'This account is a claimant, whatever its predicate says now.',
    }),
    sponsor: t.field({ type: 'Address', description: 'This account pays its reserve.' }),
    asset: t.field({ type: 'AssetId', description: 'It holds this asset.' }),
  }),
  page(session, page, given, narrowing) {
    const filter = { ...given, claimant: accountIn(given.claimant), sponsor: accountIn(given.sponsor) };
    return statePage(session, claimableBalanceList(filter, narrowing), page);
  },
})
  .atRoot('claimableBalances', 'Claimable balances, by the ledger that last changed them.')
  .under(Account, 'claimableBalances', 'The balances of which it is a claimant.', (address) => ({
    claimant: unmuxed(address),
  }))
  .under(Asset, 'claimableBalances', 'The claimable balances of it.', (asset) => ({ asset }));
