import type { Effect } from '../../../normalize/effects/effect.ts';
import type { RevokedReserve } from '../../../normalize/revocations.ts';
import { hexId } from '../../../stellar/address.ts';
import type * as xdr from '../../../stellar/xdr.ts';
import { field, objectType } from '../../fields.ts';
import { Asset, muxedAccountFields } from '../../handles.ts';
import { AssetAmount, poolFields } from '../../values.ts';
import type { DetailFields, EffectKinds } from './kind.ts';

const LiquidityPoolSnapshot = objectType<xdr.LiquidityPoolEntry>(
  'LiquidityPoolSnapshot',
  'A pool as an operation left it.',
  poolFields((pool) => pool),
);

const RevokedAmount = objectType<RevokedReserve>(
  'RevokedAmount',
  "A pool's asset that became a claimable balance.",
  {
    asset: field(Asset, 'The asset.', ({ asset }) => asset),
    amount: field('Amount', 'How much of it.', ({ amount }) => amount),
    claimableBalanceId: field('ID', "Horizon's id of the claimable balance.", ({ balance }) =>
      hexId(balance!.balanceId),
    ),
  },
);

const pool: DetailFields<{ pool: xdr.LiquidityPoolEntry }> = {
  liquidityPool: field(LiquidityPoolSnapshot, 'The pool after the operation.', ({ details }) => details.pool),
};

export const marketEffects: EffectKinds<
  'trade' | `liquidity_pool_${'deposited' | 'withdrew' | 'trade' | 'created' | 'removed' | 'revoked'}`
> = {
  trade: {
    description: 'The account traded through an offer, as its owner or its taker.',
    fields: {
      ...muxedAccountFields('seller', 'The other party.', ({ details }: Effect<'trade'>) => details.seller),
      offerId: field('ID', 'The offer that was taken.', ({ details }) => details.offerId),
      soldAsset: field(Asset, 'The asset that the account gave.', ({ details }) => details.sold.asset),
      soldAmount: field('Amount', 'How much it gave.', ({ details }) => details.sold.amount),
      boughtAsset: field(Asset, 'The asset that the account got.', ({ details }) => details.bought.asset),
      boughtAmount: field('Amount', 'How much it got.', ({ details }) => details.bought.amount),
    },
  },
  liquidity_pool_deposited: {
    description: 'The account deposited into a pool.',
    fields: {
      ...pool,
      reservesDeposited: field([AssetAmount], 'What it put in.', ({ details }) => details.reserves),
      sharesReceived: field('Amount', 'The shares that it got.', ({ details }) => details.shares),
    },
  },
  liquidity_pool_withdrew: {
    description: 'The account withdrew from a pool.',
    fields: {
      ...pool,
      reservesReceived: field([AssetAmount], 'What it took out.', ({ details }) => details.reserves),
      sharesRedeemed: field('Amount', 'The shares that it gave up.', ({ details }) => details.shares),
    },
  },
  liquidity_pool_trade: {
    description: 'The account traded with a pool.',
    fields: {
      ...pool,
      sold: field(AssetAmount, 'What the pool gave.', ({ details }) => details.sold),
      bought: field(AssetAmount, 'What the pool got.', ({ details }) => details.bought),
    },
  },
  liquidity_pool_created: { description: 'The first trustline for a pool created it.', fields: pool },
  liquidity_pool_removed: {
    description: 'A pool went with its last trustline.',
    fields: {
      liquidityPoolId: field('ID', "Horizon's id of the pool.", ({ details }) => hexId(details.poolId)),
    },
  },
  liquidity_pool_revoked: {
    description: "The issuer revoked a trustline, which redeemed its owner's shares in a pool.",
    fields: {
      ...pool,
      reservesRevoked: field([RevokedAmount], 'What the shares became.', ({ details }) => details.reserves),
      sharesRevoked: field('Amount', 'The shares redeemed.', ({ details }) => details.shares),
    },
  },
};
