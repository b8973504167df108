import { type Address, hexId } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { encodeStrkey, strkeyBytes } from '../../stellar/strkey.ts';
import type { ClaimableBalance } from '../../models/generated/client.ts';
import { batched, inOrderOf } from '../session.ts';
import { addressPart, ledgerPart, type StateList } from './list.ts';
import { type Dated, dated, readState } from './read.ts';
import { sqlList, where } from './sql-list.ts';

export function addressOfBalance({ id }: ClaimableBalance): Address {
  return encodeStrkey('B', id);
}

function payloadOf(address: Address): Uint8Array<ArrayBuffer> {
  return new Uint8Array(strkeyBytes(address));
}

function idPart(text: string): Uint8Array<ArrayBuffer> | null {
  const address = addressPart('B')(text);
  return address ? payloadOf(address) : null;
}

export const findClaimableBalance = batched<Address, (ClaimableBalance & Dated) | null>(
  async (session, ids) => {
    const { results, asOf } = await readState(session, 'all', ({ claimableBalance }) => [
      claimableBalance.findMany({ where: { id: { in: ids.map(payloadOf) } } }),
    ]);
    return inOrderOf(ids, dated(results[0], asOf), addressOfBalance);
  },
);

export interface ClaimableBalanceFilter {
  claimant?: Address | null;
  sponsor?: Address | null;
  asset?: AssetId | null;
}

const DETAILS = 'asset, amount, flags, sponsor, claimants, address';

/** The claimable balances that meet every filter. In SQL, since Prisma cannot compare bytes with a cursor's. */
export function claimableBalanceList(...filters: ClaimableBalanceFilter[]): StateList<ClaimableBalance> {
  const [claimant, ...others] = filters.flatMap((filter) =>
    filter.claimant ? [strkeyBytes(filter.claimant)] : [],
  );
  return sqlList<ClaimableBalance>({
    scope: 'all',
    order: ['lastModified', 'id'],
    cursorParts: [ledgerPart, idPart],
    cursorOf: (balance) => `${balance.lastModified}-${hexId(addressOfBalance(balance))}`,
    branches(bind) {
      const tables = claimant
        ? `claimants JOIN (SELECT id, ${DETAILS}, claimable_by FROM claimable_balances) balance USING (id)`
        : 'claimable_balances';
      const conditions = where(
        claimant && `destination = ${bind(claimant)}`,
        ...others.map((other) => `id IN (SELECT id FROM claimants WHERE destination = ${bind(other)})`),
        ...filters.flatMap(({ sponsor, asset }) => [
          sponsor && `sponsor = ${bind(sponsor)}`,
          asset && `asset = ${bind(asset)}`,
        ]),
      );
      return [
        `SELECT id, last_modified AS "lastModified", ${DETAILS}, claimable_by AS "claimableBy" FROM ${tables} ${conditions}`,
      ];
    },
  });
}
