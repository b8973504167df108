import { TRANSACTION_STAGES } from '../normalize/position.ts';
import { type Transfer, type TransferKind, transfersOf } from '../normalize/transfers.ts';
import { type Address, isMuxed, muxedId, unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { LAST_OPERATION } from '../stellar/toid.ts';
import { formatPair, stagedKey } from './key.ts';
import { memoFacet, memoValues } from './memos.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type Direction = 'IN' | 'OUT' | 'ANY';

export interface TransferFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  direction?: Direction | null;
  from?: AnyOf<Address>;
  to?: AnyOf<Address>;
  assets?: AnyOf<AssetId>;
  tokens?: AnyOf<Address>;
  kinds?: AnyOf<TransferKind>;
  includeFees?: boolean | null;
  /** In stroops, so only classic assets can meet it. */
  minAmount?: bigint | null;
  minUnits?: bigint | null;
  memos?: AnyOf<string>;
  muxedIds?: AnyOf<bigint>;
  transactionHashes?: AnyOf<string>;
}

/** An i128 has at most this many hex digits. */
const MOST_DIGITS = 32;

function groupOf(kind: TransferKind): string {
  return kind === 'fee' || kind === 'refund' ? 'fees' : 'value';
}

function magnitudeOf(units: bigint): number {
  return units.toString(16).length;
}

function magnitudesFrom(least: bigint | null | undefined): AnyOf<string> {
  if (!least || least < 0n) return null;
  const first = magnitudeOf(least);
  return Array.from({ length: Math.max(0, MOST_DIGITS - first + 1) }, (_, i) => String(first + i));
}

function partyFacets(direction: 'IN' | 'OUT', address: Address | null): string[] {
  if (address === null) return [];
  return isMuxed(address) ? [direction + address, direction + unmuxed(address)] : [direction + address];
}

/** CAP-67 treats a memo and the receiver's muxed id as one thing: what tells whose payment it is. */
function references({ operation, transaction, to }: Transfer): string[] | null {
  if (operation === null) return null;
  const id = to === null ? null : muxedId(to);
  return [memoFacet(transaction.inner.tx.memo), id === null ? null : String(id)].filter(
    (value) => value !== null,
  );
}

export const transfers: Subject<Transfer, TransferFilter> = {
  name: 'transfers',
  stages: TRANSACTION_STAGES,
  ofTransaction: transfersOf,
  keyOf({ transaction, stage, operation, index }) {
    const step = operation ? operation.index + 1 : LAST_OPERATION;
    return stagedKey(transaction.ledger.sequence, stage, transaction.parts.index, step, index);
  },
  formatKey: formatPair,
  facetsOf(transfer) {
    const party = [...partyFacets('OUT', transfer.from), ...partyFacets('IN', transfer.to)];
    return {
      group: groupOf(transfer.kind),
      party,
      kind: transfer.kind,
      token: transfer.token,
      magnitude: String(magnitudeOf(transfer.units)),
      reference: references(transfer),
    };
  },
  indexes: indexes(
    'transfers',
    ['group'],
    ['group', 'party'],
    ['group', 'kind'],
    ['group', 'token'],
    ['group', 'magnitude'],
    ['group', 'reference'],
  ),
  select({ kinds, minAmount, minUnits, muxedIds, ...filter }, network) {
    const directions = !filter.direction || filter.direction === 'ANY' ? ['IN', 'OUT'] : [filter.direction];
    return {
      conditions: conditions(
        ['reference', muxedIds?.map(String)],
        ['reference', memoValues(filter.memos)],
        ['party', filter.addresses?.flatMap((address) => directions.map((direction) => direction + address))],
        ['party', filter.from?.map((address) => `OUT${address}`)],
        ['party', filter.to?.map((address) => `IN${address}`)],
        ['token', filter.tokens],
        ['token', filter.assets?.map((asset) => network.assetContract(asset))],
        ['kind', kinds],
        ['magnitude', magnitudesFrom(minAmount)],
        ['magnitude', magnitudesFrom(minUnits)],
        ['group', kinds?.map(groupOf) ?? (filter.includeFees ? ['value', 'fees'] : ['value'])],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts: ({ asset, units, to }) =>
        units >= (minUnits ?? 0n) &&
        (!minAmount || (asset !== null && units >= minAmount)) &&
        (!muxedIds || muxedIds.some((id) => to !== null && id === muxedId(to))),
    };
  },
};
