import {
  type Activity as Row,
  type ActivityKind as Kind,
  feePaid,
  happeningOf,
  type NetChange,
  netChanges,
} from '../../normalize/activity.ts';
import { transactionRow } from '../../normalize/rows/transaction-row.ts';
import { displayOf } from '../../resolvers/token-display.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { activity } from '../../subjects/activity.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { answersOf } from '../soroban/token-parts.ts';
import { displayField } from '../token-display.ts';
import { Outcome, transactionFilter } from './filter-fields.ts';
import { HistoryList } from './lists.ts';
import { Transaction } from './refs.ts';
import { ledgerFields } from './relations.ts';

const ActivityKind = enumType<Kind>(
  'ActivityKind',
  'What a transaction meant to one address. More may be added.',
  {
    SENT: 'It paid, funded a new account or merged into another.',
    RECEIVED: 'It was paid, funded or merged into.',
    SWAP: 'It traded, by an offer that crossed at once or a path payment to itself.',
    OFFER_FILLED: 'Somebody took its offer, wholly or in part, or swapped with it as a pool.',
    POOL_DEPOSIT: 'Assets went into a liquidity pool.',
    POOL_WITHDRAWAL: 'Assets left a liquidity pool.',
    CLAIMABLE_BALANCE: 'It made or claimed a claimable balance, or was named as a claimant.',
    CLAWBACK: 'An issuer took an asset back.',
    CONTRACT_CALL:
      "It called a contract, was called, or took part in a call, other than a token's plain transfer.",
    OFFER: 'It placed, changed or cancelled an offer, and nothing was traded.',
    TRUSTLINE: 'A trustline was added, changed or removed.',
    SETTINGS: 'Its options, data or sequence number changed.',
    FEE: 'It only paid the fee.',
    FAILED: 'The transaction failed, and it paid the fee.',
    MIXED: 'Several of these.',
    OTHER: 'None of these, as for a sponsorship.',
  },
);

const ActivityChange = builder.objectRef<NetChange>('ActivityChange').implement({
  description: 'What an address gained or lost of one token, over a whole transaction.',
  fields: (t) => ({
    token: t.expose('token', {
      type: Contract,
      description: "The token's contract: for a classic asset, its own.",
    }),
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: 'The classic asset; null for any other token.',
    }),
    units: t.expose('units', {
      type: 'BigInt',
      description: "In the token's smallest units; negative for a loss.",
    }),
    amount: t.field({
      type: 'Decimal',
      nullable: true,
      description: "`units` with the token's decimal places; null if those are unknown.",
      async resolve(change, _, { session, gateway }) {
        const { decimals } = await displayOf(session, () => answersOf(gateway), change);
        return decimals === null ? null : formatAmount(change.units, decimals);
      },
    }),
    display: displayField(t),
  }),
});

const Activity = builder.objectRef<Row>('Activity').implement({
  description: 'One transaction, as one address that it touched sees it.',
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (row) => idOf(activity, row) }),
    address: t.expose('address', { type: 'Address', description: 'Whose activity it is.' }),
    kind: t.field({
      type: ActivityKind,
      description: 'What happened.',
      resolve: (row) => happeningOf(row).kind,
    }),
    successful: t.boolean({
      description: 'False if the transaction failed, and so only cost a fee.',
      resolve: ({ transaction }) => transaction.successful,
    }),
    counterparty: t.field({
      type: 'Address',
      nullable: true,
      description:
        'The other account, contract, pool or claimable balance; null if there is none, or several.',
      resolve: (row) => happeningOf(row).counterparty,
    }),
    changes: t.field({
      type: [ActivityChange],
      description:
        'Its net gain or loss of each token, with the fee. Pool shares are no token, and are left out.',
      resolve: netChanges,
    }),
    fee: t.field({
      type: 'Amount',
      description: 'The XLM that it paid as the fee, net of any refund. `changes` includes it.',
      resolve: feePaid,
    }),
    transaction: t.field({
      type: Transaction,
      description: 'Its transaction. It costs no read.',
      resolve: ({ transaction }) => transactionRow(transaction),
    }),
    transactionHash: t.field({
      type: 'Hash',
      description: 'The hash of its transaction.',
      resolve: ({ transaction }) => transaction.parts.hash,
    }),
    ...ledgerFields(t, ({ transaction }) => transaction.ledger),
  }),
});

const ITS_OWN =
  'One row for each transaction that touched it, with the fills of its offers and the failures that it paid for.';

new HistoryList({
  subject: activity,
  node: Activity,
  filter: (t) => ({
    address: t.field({
      type: 'Address',
      description: 'Whose activity. A G… address includes its M… addresses; an M… address stands alone.',
    }),
    addresses: t.field({
      type: ['Address'],
      description: 'Like `address`, for several. Each has rows of its own.',
    }),
    outcome: t.field({ type: Outcome, description: 'ANY unless given, since a failure costs a fee.' }),
    ...transactionFilter(t),
  }),
})
  .atRoot("A wallet's history: one row for each transaction and each address that it touched.")
  .under(Account, ITS_OWN, (address) => ({ address }))
  .under(Contract, 'One row for each transaction that touched it.', (address) => ({ address }));
