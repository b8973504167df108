import type { FieldMap } from '@pothos/core';
import type { ReserveJson } from '../../../normalize/rows/operation-details.ts';
import type { OperationRowOf } from '../../../normalize/rows/operation-row.ts';
import { hexId } from '../../../stellar/address.ts';
import { builder, type ObjectFields } from '../../builder.ts';
import { Asset } from '../../handles.ts';
import { priceFields } from '../../market-fields.ts';
import { amountField, type OperationKinds } from './kind.ts';

type ManagedOffer = OperationRowOf<`MANAGE_${'SELL' | 'BUY'}_OFFER`>;

const PoolOperationReserve = builder.objectRef<ReserveJson>('PoolOperationReserve').implement({
  description: "An amount of one of a pool's two assets.",
  fields: (t) => ({
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: 'The asset; null if the transaction failed, as the operation names only the pool.',
    }),
    amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
  }),
});

function offerFields<Row extends ManagedOffer | OperationRowOf<'CREATE_PASSIVE_SELL_OFFER'>>(
  t: ObjectFields<Row>,
  price: string,
): FieldMap {
  return {
    sellingAsset: t.field({
      type: Asset,
      description: 'The asset offered.',
      resolve: ({ sellingAsset }) => sellingAsset!,
    }),
    buyingAsset: t.field({
      type: Asset,
      description: 'The asset wanted.',
      resolve: ({ buyingAsset }) => buyingAsset!,
    }),
    ...priceFields(t, 'price', price, ({ details }) => details.price),
    restingOfferId: t.id({
      nullable: true,
      description:
        'The offer that it left in the book, new or changed; null if it was filled or deleted, or the transaction failed.',
      resolve: ({ details }) => details.restingOfferId,
    }),
  };
}

function offerIdField<Row extends ManagedOffer>(t: ObjectFields<Row>): FieldMap {
  return {
    offerId: t.id({
      nullable: true,
      description: 'The offer to change, or "0" for a new one: see `restingOfferId`.',
      resolve: ({ details }) => details.offerId,
    }),
  };
}

function poolIdField<Row extends OperationRowOf<`LIQUIDITY_POOL_${'DEPOSIT' | 'WITHDRAW'}`>>(
  t: ObjectFields<Row>,
): FieldMap {
  return {
    liquidityPoolId: t.id({
      nullable: true,
      description: "Horizon's id of the pool.",
      resolve: ({ details }) => hexId(details.liquidityPoolId),
    }),
  };
}

export const marketOperations: OperationKinds<
  | 'MANAGE_SELL_OFFER'
  | 'MANAGE_BUY_OFFER'
  | 'CREATE_PASSIVE_SELL_OFFER'
  | 'LIQUIDITY_POOL_DEPOSIT'
  | 'LIQUIDITY_POOL_WITHDRAW'
> = {
  MANAGE_SELL_OFFER: {
    description: 'Creates, changes or deletes an offer to sell an amount.',
    fields: (t) => ({
      ...offerIdField(t),
      ...offerFields(t, 'The buying asset asked for one of the selling asset.'),
      ...amountField(t, 'How much to sell; zero deletes the offer.'),
    }),
  },
  MANAGE_BUY_OFFER: {
    description: 'Creates, changes or deletes an offer to buy an amount.',
    fields: (t) => ({
      ...offerIdField(t),
      ...offerFields(t, 'The selling asset offered for one of the buying asset.'),
      ...amountField(t, 'How much to buy; zero deletes the offer.'),
    }),
  },
  CREATE_PASSIVE_SELL_OFFER: {
    description: 'Creates an offer that does not take offers at its own price.',
    fields: (t) => ({
      ...offerFields(t, 'The buying asset asked for one of the selling asset.'),
      ...amountField(t, 'How much to sell.'),
    }),
  },
  LIQUIDITY_POOL_DEPOSIT: {
    description: 'Puts two assets into a pool in return for shares.',
    fields: (t) => ({
      ...poolIdField(t),
      reservesMax: t.field({
        type: [PoolOperationReserve],
        description: 'The most to put in.',
        resolve: ({ details }) => details.reservesMax,
      }),
      ...priceFields(
        t,
        'minPrice',
        'The least ratio of the first asset to the second.',
        ({ details }) => details.minPrice,
      ),
      ...priceFields(
        t,
        'maxPrice',
        'The greatest ratio of the first asset to the second.',
        ({ details }) => details.maxPrice,
      ),
      reservesDeposited: t.field({
        type: [PoolOperationReserve],
        description: 'What was put in; zero if the transaction failed.',
        resolve: ({ details }) => details.reservesDeposited,
      }),
      sharesReceived: t.field({
        type: 'Amount',
        description: 'The shares issued; zero if the transaction failed.',
        resolve: ({ details }) => details.sharesReceived,
      }),
    }),
  },
  LIQUIDITY_POOL_WITHDRAW: {
    description: "Redeems shares for a pool's two assets.",
    fields: (t) => ({
      ...poolIdField(t),
      shares: t.field({
        type: 'Amount',
        description: 'The shares to redeem.',
        resolve: ({ details }) => details.shares,
      }),
      reservesMin: t.field({
        type: [PoolOperationReserve],
        description: 'The least to take out.',
        resolve: ({ details }) => details.reservesMin,
      }),
      reservesReceived: t.field({
        type: [PoolOperationReserve],
        description: 'What was taken out; zero if the transaction failed.',
        resolve: ({ details }) => details.reservesReceived,
      }),
    }),
  },
};
