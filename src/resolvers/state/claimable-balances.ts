import { type Address, hexId } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { encodeStrkey, strkeyBytes } from '../../stellar/strkey.ts';
import { batched, inOrderOf } from '../session.ts';
import { addressPart, equal, integerPart, type StateList, where } from './list.ts';
import { type Dated, readState } from './read.ts';

interface Row {
  /** The payload of its address. */
  id: Buffer;
  asset: AssetId;
  amount: bigint;
  flags: number;
  sponsor: Address | null;
  /** Claimant XDR, one after another. */
  claimants: Buffer;
  lastModified: number;
}

export type StoredClaimableBalance = Omit<Row, 'id'> & Dated & { id: Address };

export function withAddress(row: Row & Dated): StoredClaimableBalance {
  return { ...row, id: encodeStrkey('B', row.id) };
}

const DETAILS = 'asset, amount, flags, sponsor, claimants';
const KEY = 'id, last_modified AS "lastModified"';

const BY_ID = {
  name: 'state-claimable-balances',
  text: `SELECT ${KEY}, ${DETAILS} FROM claimable_balances WHERE id = ANY ($1)`,
};

export const findClaimableBalance = batched<Address, StoredClaimableBalance | null>(async (session, ids) => {
  const { rows } = await readState<Row>(session, 'all', BY_ID, [ids.map(strkeyBytes)]);
  return inOrderOf(ids, rows.map(withAddress), ({ id }) => id);
});

export interface ClaimableBalanceFilter {
  claimant?: Address | null;
  sponsor?: Address | null;
  asset?: AssetId | null;
}

function payloadOf(address: Address | null | undefined): Buffer | null {
  return address ? strkeyBytes(address) : null;
}

/** The claimable balances that meet every filter. */
export function claimableBalanceList(...filters: ClaimableBalanceFilter[]): StateList<Row> {
  const [claimant, ...others] = filters.flatMap((filter) => payloadOf(filter.claimant) ?? []);
  return {
    scope: 'all',
    order: ['lastModified', 'id'],
    cursorParts: [integerPart(32), (text) => payloadOf(addressPart('B')(text))],
    cursorOf: ({ lastModified, id }) => `${lastModified}-${hexId(encodeStrkey('B', id))}`,
    branches(bind) {
      const tables = claimant
        ? `claimants JOIN (SELECT id, ${DETAILS} FROM claimable_balances) balance USING (id)`
        : 'claimable_balances';
      const conditions = [
        ...equal(bind, { destination: claimant }),
        ...others.map((other) => `id IN (SELECT id FROM claimants WHERE destination = ${bind(other)})`),
        ...filters.flatMap(({ sponsor, asset }) => equal(bind, { sponsor, asset })),
      ];
      return [`SELECT ${KEY}, ${DETAILS} FROM ${tables} ${where(...conditions)}`];
    },
  };
}
