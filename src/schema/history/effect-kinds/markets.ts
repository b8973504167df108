import type { FieldMap } from '@pothos/core';
import type { RevokedAmountJson } from '../../../normalize/rows/effect-details.ts';
import type { PoolJson } from '../../../normalize/rows/values.ts';
import { hexId } from '../../../stellar/address.ts';
import { builder, type ObjectFields } from '../../builder.ts';
import { Asset, muxedAccountFields } from '../../handles.ts';
import { poolFields, poolViewIdFields } from '../../market-fields.ts';
import { AssetAmount } from '../../values.ts';
import type { EffectKinds, Telling } from './kind.ts';

const LiquidityPoolSnapshot = builder.objectRef<PoolJson>('LiquidityPoolSnapshot').implement({
  description: 'A pool as an operation left it.',
  fields: (t) => ({ ...poolViewIdFields(t, ({ id }) => id), ...poolFields(t, (pool) => pool) }),
});

const RevokedAmount = builder.objectRef<RevokedAmountJson>('RevokedAmount').implement({
  description: "A pool's asset that became a claimable balance.",
  fields: (t) => ({
    asset: t.expose('asset', { type: Asset, description: 'The asset.' }),
    amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
    claimableBalanceId: t.id({
      description: "Horizon's id of the claimable balance.",
      resolve: ({ claimableBalanceId }) => hexId(claimableBalanceId),
    }),
  }),
});

function poolField<Row extends Telling<{ pool: PoolJson }>>(t: ObjectFields<Row>): FieldMap {
  return {
    liquidityPool: t.field({
      type: LiquidityPoolSnapshot,
      description: 'The pool after the operation.',
      resolve: ({ details }) => details.pool,
    }),
  };
}

export const marketEffects: EffectKinds<
  | 'TRADE'
  | 'LIQUIDITY_POOL_DEPOSITED'
  | 'LIQUIDITY_POOL_WITHDREW'
  | 'LIQUIDITY_POOL_TRADE'
  | 'LIQUIDITY_POOL_CREATED'
  | 'LIQUIDITY_POOL_REMOVED'
  | 'LIQUIDITY_POOL_REVOKED'
> = {
  TRADE: {
    description: 'The account traded through an offer, as its owner or its taker.',
    fields: (t) => ({
      ...muxedAccountFields(t, 'seller', 'The other party.', ({ details }) => details.seller),
      offerId: t.id({ description: 'The offer that was taken.', resolve: ({ details }) => details.offerId }),
      soldAsset: t.field({
        type: Asset,
        description: 'The asset that the account gave.',
        resolve: ({ details }) => details.sold.asset,
      }),
      soldAmount: t.field({
        type: 'Amount',
        description: 'How much it gave.',
        resolve: ({ details }) => details.sold.amount,
      }),
      boughtAsset: t.field({
        type: Asset,
        description: 'The asset that the account got.',
        resolve: ({ details }) => details.bought.asset,
      }),
      boughtAmount: t.field({
        type: 'Amount',
        description: 'How much it got.',
        resolve: ({ details }) => details.bought.amount,
      }),
    }),
  },
  LIQUIDITY_POOL_DEPOSITED: {
    description: 'The account deposited into a pool.',
    fields: (t) => ({
      ...poolField(t),
      reservesDeposited: t.field({
        type: [AssetAmount],
        description: 'What it put in.',
        resolve: ({ details }) => details.reserves,
      }),
      sharesReceived: t.field({
        type: 'Amount',
        description: 'The shares that it got.',
        resolve: ({ details }) => details.shares,
      }),
    }),
  },
  LIQUIDITY_POOL_WITHDREW: {
    description: 'The account withdrew from a pool.',
    fields: (t) => ({
      ...poolField(t),
      reservesReceived: t.field({
        type: [AssetAmount],
        description: 'What it took out.',
        resolve: ({ details }) => details.reserves,
      }),
      sharesRedeemed: t.field({
        type: 'Amount',
        description: 'The shares that it gave up.',
        resolve: ({ details }) => details.shares,
      }),
    }),
  },
  LIQUIDITY_POOL_TRADE: {
    description: 'The account traded with a pool.',
    fields: (t) => ({
      ...poolField(t),
      sold: t.field({
        type: AssetAmount,
        description: 'What the pool gave.',
        resolve: ({ details }) => details.sold,
      }),
      bought: t.field({
        type: AssetAmount,
        description: 'What the pool got.',
        resolve: ({ details }) => details.bought,
      }),
    }),
  },
  LIQUIDITY_POOL_CREATED: { description: 'The first trustline for a pool created it.', fields: poolField },
  LIQUIDITY_POOL_REMOVED: {
    description: 'A pool went with its last trustline.',
    fields: (t) => ({
      liquidityPoolId: t.id({
        nullable: true,
        description: "Horizon's id of the pool.",
        resolve: ({ details }) => hexId(details.liquidityPoolId),
      }),
    }),
  },
  LIQUIDITY_POOL_REVOKED: {
    description: "The issuer revoked a trustline, which redeemed its owner's shares in a pool.",
    fields: (t) => ({
      ...poolField(t),
      reservesRevoked: t.field({
        type: [RevokedAmount],
        description: 'What the shares became.',
        resolve: ({ details }) => details.reserves,
      }),
      sharesRevoked: t.field({
        type: 'Amount',
        description: 'The shares redeemed.',
        resolve: ({ details }) => details.shares,
      }),
    }),
  },
};
