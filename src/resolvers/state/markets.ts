import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { LiquidityPool, Offer } from '../../models/generated/client.ts';
import { batched, inOrderOf } from '../session.ts';
import { directionOf, rangeOf } from './bounds.ts';
import { addressPart, bigintPart, type StateList } from './list.ts';
import { type Dated, dated, readState } from './read.ts';

export const findOffer = batched<bigint, (Offer & Dated) | null>(async (session, ids) => {
  const possible = ids.filter((id) => BigInt.asIntN(64, id) === id);
  const { results, asOf } = await readState(session, 'markets', ({ offer }) => [
    offer.findMany({ where: { id: { in: possible } } }),
  ]);
  return inOrderOf(ids, dated(results[0], asOf), ({ id }) => id);
});

export const findPool = batched<Address, (LiquidityPool & Dated) | null>(async (session, ids) => {
  const { results, asOf } = await readState(session, 'markets', ({ liquidityPool }) => [
    liquidityPool.findMany({ where: { id: { in: [...ids] } } }),
  ]);
  return inOrderOf(ids, dated(results[0], asOf), ({ id }) => id);
});

export interface OfferFilter {
  seller?: Address | null;
  selling?: AssetId | null;
  buying?: AssetId | null;
  sponsor?: Address | null;
}

/** The offers that meet every filter. */
export function offerList(...filters: OfferFilter[]): StateList<Offer> {
  const conditions = filters.map(({ seller, selling, buying, sponsor }) => ({
    seller: seller ?? undefined,
    selling: selling ?? undefined,
    buying: buying ?? undefined,
    sponsor: sponsor ?? undefined,
  }));
  return {
    cursorOf: ({ id }) => id.toString(),
    async read(session, slice) {
      const where = { AND: conditions, id: rangeOf(slice, bigintPart) };
      const { results, asOf } = await readState(session, 'markets', ({ offer }) => [
        offer.findMany({ where, orderBy: { id: directionOf(slice) }, take: slice.limit }),
      ]);
      return { asOf, rows: dated(results[0], asOf) };
    },
  };
}

export interface PoolFilter {
  /** The pool holds all of these. */
  reserves?: readonly AssetId[] | null;
  account?: Address | null;
}

/** The pools that meet every filter. */
export function poolList(...filters: PoolFilter[]): StateList<LiquidityPool> {
  const held = filters.flatMap(({ account }) => (account ? { trustlines: { some: { account } } } : []));
  const [one, other, third] = new Set(filters.flatMap(({ reserves }) => reserves ?? []));
  // An asset can be on either side, and each side has its own index.
  const eitherSide = [
    { assetA: one, assetB: other },
    { assetA: other, assetB: one },
  ];
  const sides = third ? [] : one ? eitherSide : [{}];
  return {
    cursorOf: ({ id }) => id,
    async read(session, slice) {
      const where = { AND: held, id: rangeOf(slice, addressPart('L')) };
      const first = { orderBy: { id: directionOf(slice) }, take: slice.limit };
      const { results, asOf } = await readState(
        session,
        held.length > 0 ? 'all' : 'markets',
        ({ liquidityPool }) =>
          sides.map((side) => liquidityPool.findMany({ where: { ...where, ...side }, ...first })),
      );
      const pools = results.flat().sort((a, b) => (a.id < b.id === slice.descending ? 1 : -1));
      return { asOf, rows: dated(pools.slice(0, slice.limit), asOf) };
    },
  };
}
