import type { FieldMap } from '@pothos/core';
import type { PoolJson } from '../normalize/rows/values.ts';
import { type Address, hexId } from '../stellar/address.ts';
import { formatPrice, type Fraction } from '../stellar/amount.ts';
import { type ObjectFields } from './builder.ts';
import { AssetAmount, Price } from './values.ts';

/** Horizon's two forms of a price: `price`, rounded, and `priceR`, exact. */
export function priceFields<Parent>(
  t: ObjectFields<Parent>,
  name: string,
  description: string,
  priceOf: (parent: Parent) => Fraction,
): FieldMap {
  return {
    [name]: t.field({
      type: 'Decimal',
      description: `${description} Rounded to seven places.`,
      resolve: (parent) => formatPrice(priceOf(parent)),
    }),
    [`${name}R`]: t.field({
      type: Price,
      description: `\`${name}\` as an exact fraction.`,
      resolve: priceOf,
    }),
  };
}

/** For a view of a pool. Caches take all objects of a type with one `id` for the same, and these differ. */
export function poolViewIdFields<Parent>(
  t: ObjectFields<Parent>,
  addressOf: (parent: Parent) => Address,
): FieldMap {
  const id = {
    description: "Horizon's id of the pool, in hex.",
    resolve: (parent: Parent) => hexId(addressOf(parent)),
  };
  return {
    liquidityPoolId: t.id(id),
    id: t.id({
      ...id,
      deprecationReason: 'Use `liquidityPoolId`. A cache that goes by `id` mixes up the views of one pool.',
    }),
  };
}

/** The fields of a pool that are the same in its current state and in an effect's record of it. */
export function poolFields<Parent>(t: ObjectFields<Parent>, poolOf: (parent: Parent) => PoolJson): FieldMap {
  return {
    address: t.field({
      type: 'Address',
      description: "The pool's L… address.",
      resolve: (parent) => poolOf(parent).id,
    }),
    type: t.string({
      description: 'The formula of the pool: `constant_product`.',
      resolve: () => 'constant_product',
    }),
    feeBp: t.int({
      description: 'The fee on a swap, in hundredths of a percent.',
      resolve: (parent) => poolOf(parent).feeBp,
    }),
    totalTrustlines: t.field({
      type: 'BigInt',
      description: 'How many accounts can hold its shares.',
      resolve: (parent) => poolOf(parent).totalTrustlines,
    }),
    totalShares: t.field({
      type: 'Amount',
      description: 'The shares in existence.',
      resolve: (parent) => poolOf(parent).totalShares,
    }),
    reserves: t.field({
      type: [AssetAmount],
      description: "The two assets, in the protocol's order.",
      resolve: (parent) => poolOf(parent).reserves,
    }),
  };
}
