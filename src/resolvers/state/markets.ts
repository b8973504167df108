import type { Offer, Pool } from '../../markets/entries.ts';
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { batched, inOrderOf } from '../session.ts';
import { addressPart, equal, integerPart, type StateList, where } from './list.ts';
import { type Dated, readState } from './read.ts';

interface OfferRow extends Offer {
  flags: number;
  lastModified: number;
  sponsor: Address | null;
}

interface PoolRow extends Pool {
  totalShares: bigint;
  trustlineCount: bigint;
  lastModified: number;
}

export type StoredOffer = OfferRow & Dated;
export type StoredPool = PoolRow & Dated;

const OFFERS = `
  SELECT id, seller, selling, buying, amount, json_build_object('n', price_n, 'd', price_d) AS price, flags,
    last_modified AS "lastModified", sponsor
  FROM offers`;

const POOLS = `
  SELECT id, asset_a AS "assetA", asset_b AS "assetB", reserve_a AS "reserveA", reserve_b AS "reserveB", fee,
    total_shares AS "totalShares", trustline_count AS "trustlineCount", last_modified AS "lastModified"
  FROM liquidity_pools`;

const OFFERS_BY_ID = { name: 'state-offers', text: `${OFFERS} WHERE id = ANY ($1)` };
const POOLS_BY_ID = { name: 'state-pools', text: `${POOLS} WHERE id = ANY ($1)` };

export const findOffer = batched<bigint, StoredOffer | null>(async (session, ids) => {
  const possible = ids.filter((id) => BigInt.asIntN(64, id) === id);
  const { rows } = await readState<OfferRow>(session, 'markets', OFFERS_BY_ID, [possible]);
  return inOrderOf(ids, rows, ({ id }) => id);
});

export const findPool = batched<Address, StoredPool | null>(async (session, ids) => {
  const { rows } = await readState<PoolRow>(session, 'markets', POOLS_BY_ID, [ids]);
  return inOrderOf(ids, rows, ({ id }) => id);
});

export interface OfferFilter {
  seller?: Address | null;
  selling?: AssetId | null;
  buying?: AssetId | null;
  sponsor?: Address | null;
}

/** The offers that meet every filter. */
export function offerList(...filters: OfferFilter[]): StateList<OfferRow> {
  return {
    scope: 'markets',
    order: ['id'],
    cursorParts: [integerPart(64)],
    branches(bind) {
      const conditions = filters.flatMap(({ seller, selling, buying, sponsor }) =>
        equal(bind, { seller, selling, buying, sponsor }),
      );
      return [`${OFFERS} ${where(...conditions)}`];
    },
  };
}

export interface PoolFilter {
  /** The pool holds all of these. */
  reserves?: readonly AssetId[] | null;
  account?: Address | null;
}

/** The pools that meet every filter. */
export function poolList(...filters: PoolFilter[]): StateList<PoolRow> {
  const accounts = filters.flatMap(({ account }) => account ?? []);
  const [one, other, third] = new Set(filters.flatMap(({ reserves }) => reserves ?? []));
  return {
    scope: accounts.length > 0 ? 'all' : 'markets',
    order: ['id'],
    cursorParts: [addressPart('L')],
    branches(bind) {
      const held = accounts.map(
        (account) => `id = ANY (ARRAY (SELECT asset FROM trustlines WHERE account = ${bind(account)}))`,
      );
      const sides = one
        ? [
            { asset_a: one, asset_b: other },
            { asset_a: other, asset_b: one },
          ]
        : [{}];
      return sides.map((side) => `${POOLS} ${where(...held, ...equal(bind, side), third && 'false')}`);
    },
  };
}
