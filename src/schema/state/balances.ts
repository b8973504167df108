import type { ArgBuilder, FieldRef, ObjectRef } from '@pothos/core';
import type { Trustline } from '../../models/generated/client.ts';
import { Stage } from '../../normalize/position.ts';
import { balanceIn, findAccount } from '../../resolvers/state/accounts.ts';
import { assetHeld, holderList, spendable, TrustlineFlag } from '../../resolvers/state/balances.ts';
import { statePage } from '../../resolvers/state/list.ts';
import { findPool } from '../../resolvers/state/markets.ts';
import { balanceAt } from '../../resolvers/state/past-balance.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { type Address, hexId, unmuxed } from '../../stellar/address.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import {
  type BalanceChange as Change,
  type BalanceChangeFilter,
  balanceChanges,
  heldAsset,
} from '../../subjects/balance-changes.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';
import { causeFields } from '../history/relations.ts';
import { Account, Asset, expectAddress } from '../handles.ts';
import { HistoryList } from '../history/lists.ts';
import { lastModifiedFields, rowAsOfFields, sponsorFields } from './as-of.ts';
import { stateConnection } from './lists.ts';
import { LiquidityPoolType } from './refs.ts';

function flag(t: ObjectFields<Trustline>, bits: number, description: string): FieldRef<Types> {
  return t.boolean({
    nullable: true,
    description: `${description}; null for XLM.`,
    resolve: ({ asset, flags }) => (asset === NATIVE ? null : (flags & bits) !== 0),
  });
}

export const Balance = builder.prismaObject('Trustline', {
  name: 'Balance',
  description: "What an account holds of XLM, an issued asset or a pool's shares.",
});

builder.objectFields(Balance, (t) => ({
  account: t.expose('account', { type: Account, description: 'The holder.' }),
  asset: t.field({
    type: Asset,
    nullable: true,
    description: "The asset; null for a pool's shares.",
    resolve: assetHeld,
  }),
  liquidityPoolId: t.id({
    nullable: true,
    description: "Horizon's id of the pool; null for an asset.",
    resolve: (held) => (assetHeld(held) ? null : hexId(held.asset)),
  }),
  liquidityPool: t.field({
    type: LiquidityPoolType,
    nullable: true,
    description: 'The pool; null for an asset, or if it is unknown.',
    resolve: (held, _, { session }) => (assetHeld(held) ? null : findPool(session, held.asset)),
  }),
  balance: t.expose('balance', { type: 'Amount', description: 'All that is held.' }),
  spendable: t.field({
    type: 'Amount',
    description:
      'What a payment could send: the balance less selling liabilities and, for XLM, the minimum balance, but not ' +
      'the fee. Zero for an unauthorized trustline and for pool shares.',
    resolve: spendable,
  }),
  limit: t.field({
    type: 'Amount',
    nullable: true,
    description: 'The most that the trustline may hold; null for XLM.',
    resolve: ({ asset, trustLimit }) => (asset === NATIVE ? null : trustLimit),
  }),
  buyingLiabilities: t.expose('buyingLiabilities', {
    type: 'Amount',
    description: "What the account's offers would bring in.",
  }),
  sellingLiabilities: t.expose('sellingLiabilities', {
    type: 'Amount',
    description: "What the account's offers have on sale.",
  }),
  isAuthorized: flag(t, TrustlineFlag.AUTHORIZED, 'Whether the issuer lets the account send and receive it'),
  isAuthorizedToMaintainLiabilities: flag(
    t,
    TrustlineFlag.AUTHORIZED | TrustlineFlag.MAINTAINS_LIABILITIES,
    'Whether the account may keep its offers, as an authorized one may',
  ),
  isClawbackEnabled: flag(t, TrustlineFlag.CLAWBACK_ENABLED, 'Whether the issuer can take it back'),
  ...sponsorFields(t),
  ...lastModifiedFields(t, (row) => row.lastModified),
  ...rowAsOfFields(t, (row) => row.lastModified),
}));

const BalanceConnection = stateConnection<Trustline>(Balance);

function addHolders<Parent>(
  type: ObjectRef<Types, Parent>,
  description: string,
  heldOf: (parent: Parent) => xdr.TrustLineAsset,
): void {
  builder.objectField(type, 'holders', (t) =>
    t.field({
      type: BalanceConnection,
      description,
      args: pageArguments(t.arg),
      resolve(parent, page, { session }) {
        const held = heldOf(parent as Parent);
        if (held === NATIVE) {
          throw new RequestError(
            'BAD_USER_INPUT',
            'XLM has no trustlines: every account holds it. Use `accounts`.',
          );
        }
        return statePage(session, holderList(held), page);
      },
    }),
  );
}

addHolders(
  Asset,
  'The trustlines of an issued asset by balance, largest first unless `order` is ASC.',
  (asset) => asset,
);
addHolders(
  LiquidityPoolType,
  'The trustlines of its shares by balance, largest first unless `order` is ASC.',
  ({ id }) => id,
);

interface Held {
  asset?: AssetId | null;
  liquidityPoolId?: Address | null;
}

const HELD = {
  asset: { type: 'AssetId', description: 'The asset: XLM unless this or `liquidityPoolId` is given.' },
  liquidityPoolId: { type: 'Address', description: "A pool, by Horizon's id or L… address, for its shares." },
} as const;

function heldArguments(arg: ArgBuilder<Types>): {} {
  return { asset: arg(HELD.asset), liquidityPoolId: arg(HELD.liquidityPoolId) };
}

function heldIn({ asset, liquidityPoolId }: Held): xdr.TrustLineAsset {
  if (!liquidityPoolId) return asset ?? NATIVE;
  if (asset) throw new RequestError('BAD_USER_INPUT', 'Give either `asset` or `liquidityPoolId`, not both.');
  return expectAddress(liquidityPoolId, 'L', 'a liquidity pool');
}

builder.objectFields(Account, (t) => ({
  balance: t.field({
    type: Balance,
    nullable: true,
    description: 'One of its balances now; null if the account or the trustline is gone or unknown.',
    args: heldArguments(t.arg),
    async resolve(address, held, { session }) {
      return balanceIn(await findAccount(session, address), heldIn(held));
    },
  }),
  balanceAt: t.field({
    type: 'Amount',
    nullable: true,
    description:
      'One of its balances as an indexed ledger left it; null if the account or the trustline did not exist ' +
      'then. Where what is held here cannot tell, it fails with HISTORY_UNAVAILABLE or STATE_UNAVAILABLE.',
    args: { ledger: t.arg.int({ required: true, description: 'The ledger.' }), ...heldArguments(t.arg) },
    extensions: { cost: () => 400 },
    resolve: (address, args, { session }) => balanceAt(session, address, heldIn(args as Held), args.ledger),
  }),
}));

const BalanceChangeCause = enumType('BalanceChangeCause', 'What changed a balance.', {
  fee: "A transaction's fee, or the refund of part of it.",
  operation: 'An operation.',
  upgrade: 'An upgrade of the network.',
});

const BalanceChange = builder.objectRef<Change>('BalanceChange').implement({
  description: 'One change of a balance, from the entry before and after it.',
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (change) => idOf(balanceChanges, change) }),
    cause: t.field({
      type: BalanceChangeCause,
      description: 'What made it.',
      resolve: ({ stage, operation }) =>
        operation ? 'operation' : stage === Stage.CLOSE ? 'upgrade' : 'fee',
    }),
    asset: t.field({
      type: Asset,
      nullable: true,
      description: "The asset; null for a pool's shares.",
      resolve: (change) => {
        const held = heldAsset(change);
        return held === NATIVE || held.includes(':') ? held : null;
      },
    }),
    before: t.field({
      type: 'Amount',
      nullable: true,
      description: 'The balance before; null if this created the account or trustline.',
      resolve: ({ change }) => change.before?.balance,
    }),
    after: t.field({
      type: 'Amount',
      nullable: true,
      description: 'The balance after; null if this removed the account or trustline.',
      resolve: ({ change }) => change.after?.balance,
    }),
    amount: t.field({
      type: 'Amount',
      description: 'The difference: negative for a debit.',
      resolve: ({ change }) => (change.after?.balance ?? 0n) - (change.before?.balance ?? 0n),
    }),
    ...causeFields(t),
  }),
});

new HistoryList<Change, BalanceChangeFilter>({
  subject: balanceChanges,
  node: BalanceChange,
  filter: (t) => ({ asset: t.field(HELD.asset), liquidityPoolId: t.field(HELD.liquidityPoolId) }),
  prepare: (given) => ({ ...given, asset: heldIn(given) }),
}).under(Account, 'The history of one of its balances, fees included.', (address) => ({
  account: unmuxed(address),
}));
