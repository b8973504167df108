import type { Operation } from '../../../normalize/transaction.ts';
import { hexId } from '../../../stellar/address.ts';
import type { AssetId } from '../../../stellar/asset.ts';
import { field, type Fields, objectType, optional } from '../../fields.ts';
import { Asset } from '../../handles.ts';
import { priceFields } from '../../values.ts';
import type { OperationKinds, OperationOf } from './kind.ts';

type OfferOperation = OperationOf<'manageSellOffer' | 'manageBuyOffer' | 'createPassiveSellOffer'>;
type PoolOperation = OperationOf<'liquidityPoolDeposit' | 'liquidityPoolWithdraw'>;
type Deposit = OperationOf<'liquidityPoolDeposit'>;

interface Reserve {
  asset: AssetId | null;
  amount: bigint;
}

const PoolOperationReserve = objectType<Reserve>(
  'PoolOperationReserve',
  "An amount of one of a pool's two assets.",
  {
    asset: optional(
      Asset,
      'The asset; null if the transaction failed, as the operation names only the pool.',
      ({ asset }) => asset,
    ),
    amount: field('Amount', 'How much of it.', ({ amount }) => amount),
  },
);

function reserves({ assets }: Operation, amountA: bigint, amountB: bigint): Reserve[] {
  return [
    { asset: assets[0] ?? null, amount: amountA },
    { asset: assets[1] ?? null, amount: amountB },
  ];
}

function reservesMoved(operation: PoolOperation, sign: bigint): Reserve[] {
  const change = operation.poolChange(operation.body.value.liquidityPoolId);
  return reserves(operation, sign * (change?.reserveA ?? 0n), sign * (change?.reserveB ?? 0n));
}

function offerFields(price: string): Fields<OfferOperation> {
  return {
    sellingAsset: field(Asset, 'The asset offered.', ({ body }) => body.value.selling),
    buyingAsset: field(Asset, 'The asset wanted.', ({ body }) => body.value.buying),
    ...priceFields('price', price, ({ body }: OfferOperation) => body.value.price),
    restingOfferId: optional(
      'ID',
      'The offer that it left in the book, new or changed; null if it was filled or deleted, or the transaction failed.',
      ({ offerResult }) => offerResult?.offer.value?.offerId,
    ),
  };
}

const offerId: Fields<OperationOf<'manageSellOffer' | 'manageBuyOffer'>> = {
  offerId: field(
    'ID',
    'The offer to change, or "0" for a new one: see `restingOfferId`.',
    ({ body }) => body.value.offerId,
  ),
};

const poolId: Fields<PoolOperation> = {
  liquidityPoolId: field('ID', "Horizon's id of the pool.", ({ body }) => hexId(body.value.liquidityPoolId)),
};

export const marketOperations: OperationKinds<
  OfferOperation['body']['type'] | PoolOperation['body']['type']
> = {
  manageSellOffer: {
    description: 'Creates, changes or deletes an offer to sell an amount.',
    fields: {
      ...offerId,
      ...offerFields('The buying asset asked for one of the selling asset.'),
      amount: field('Amount', 'How much to sell; zero deletes the offer.', ({ body }) => body.value.amount),
    },
  },
  manageBuyOffer: {
    description: 'Creates, changes or deletes an offer to buy an amount.',
    fields: {
      ...offerId,
      ...offerFields('The selling asset offered for one of the buying asset.'),
      amount: field('Amount', 'How much to buy; zero deletes the offer.', ({ body }) => body.value.buyAmount),
    },
  },
  createPassiveSellOffer: {
    description: 'Creates an offer that does not take offers at its own price.',
    fields: {
      ...offerFields('The buying asset asked for one of the selling asset.'),
      amount: field('Amount', 'How much to sell.', ({ body }) => body.value.amount),
    },
  },
  liquidityPoolDeposit: {
    description: 'Puts two assets into a pool in return for shares.',
    fields: {
      ...poolId,
      reservesMax: field([PoolOperationReserve], 'The most to put in.', (operation) =>
        reserves(operation, operation.body.value.maxAmountA, operation.body.value.maxAmountB),
      ),
      ...priceFields(
        'minPrice',
        'The least ratio of the first asset to the second.',
        ({ body }: Deposit) => body.value.minPrice,
      ),
      ...priceFields(
        'maxPrice',
        'The greatest ratio of the first asset to the second.',
        ({ body }: Deposit) => body.value.maxPrice,
      ),
      reservesDeposited: field(
        [PoolOperationReserve],
        'What was put in; zero if the transaction failed.',
        (operation) => reservesMoved(operation, 1n),
      ),
      sharesReceived: field(
        'Amount',
        'The shares issued; zero if the transaction failed.',
        (operation) => operation.poolChange(operation.body.value.liquidityPoolId)?.shares ?? 0n,
      ),
    },
  },
  liquidityPoolWithdraw: {
    description: "Redeems shares for a pool's two assets.",
    fields: {
      ...poolId,
      shares: field('Amount', 'The shares to redeem.', ({ body }) => body.value.amount),
      reservesMin: field([PoolOperationReserve], 'The least to take out.', (operation) =>
        reserves(operation, operation.body.value.minAmountA, operation.body.value.minAmountB),
      ),
      reservesReceived: field(
        [PoolOperationReserve],
        'What was taken out; zero if the transaction failed.',
        (operation) => reservesMoved(operation, -1n),
      ),
    },
  },
};
