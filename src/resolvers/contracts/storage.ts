import { RequestError } from '../../runtime/request-error.ts';
import type { Address } from '../../stellar/address.ts';
import * as xdr from '../../stellar/xdr.ts';
import { SORTED_BYTES, sortKey } from '../../store/state/sort-key.ts';
import type { KeyFilter } from '../../subjects/storage-changes.ts';
import type { PageArguments } from '../paging.ts';
import type { Session } from '../session.ts';
import { mapPage, type StatePage, statePage } from '../state/list.ts';
import { type Bind, sqlList, where } from '../state/sql-list.ts';
import { DATA_COLUMNS, type DataEntry, dataEntryOf, type DataRow } from './entries.ts';

type Row = DataRow & { sortKey: Buffer };
type Range = [from: Buffer, before: Buffer];

/** Each reading of a prefix is a scan of its own. */
const MOST_READINGS = 128;

/** Keys sort by their type first. Nonces, of type 21, are the host's and no part of a contract's storage. */
const ALL_BUT_NONCES: Range[] = [
  [Buffer.of(0, 0, 0, 0), Buffer.of(0, 0, 0, 21)],
  [Buffer.of(0, 0, 0, 22), Buffer.of(1)],
];

function sortKeyOf(value: xdr.ScVal): Buffer {
  return sortKey(xdr.encode(xdr.ScVal, value));
}

function beginningWith(start: xdr.ScVal): Range {
  const from = sortKeyOf(start);
  if (from.length > SORTED_BYTES) {
    throw new RequestError(
      'LIMIT_EXCEEDED',
      `\`keyPrefix\` can take ${SORTED_BYTES} bytes of XDR at most. Use \`keys\`.`,
      {
        limit: SORTED_BYTES,
      },
    );
  }
  // What follows whole elements is a type or nothing, and a type's first byte is zero.
  return [from, Buffer.concat([from, Buffer.of(1)])];
}

function rangesOf(keyPrefix: KeyFilter['keyPrefix']): Range[] {
  if (!keyPrefix?.length) return ALL_BUT_NONCES;
  if (
    keyPrefix.reduce((count, { length }) => count * length, 1) > MOST_READINGS ||
    keyPrefix.length > SORTED_BYTES
  ) {
    throw new RequestError(
      'LIMIT_EXCEEDED',
      `\`keyPrefix\` could stand for more than ${MOST_READINGS} keys. Name its types, as in [{ symbol: "Balance" }, { u32: 7 }].`,
      { limit: MOST_READINGS },
    );
  }
  const vectors = keyPrefix.reduce<xdr.ScVal[][]>(
    (starts, readings) => starts.flatMap((start) => readings.map((reading) => [...start, reading])),
    [[]],
  );
  const bare = keyPrefix.length === 1 ? keyPrefix[0]!.filter(({ type }) => type !== 'scvVec') : [];
  return [...vectors.map((value): xdr.ScVal => ({ type: 'scvVec', value })), ...bare].map(beginningWith);
}

/** Persistent entries and then temporary ones, each in the order of their keys' XDR. In SQL, since Prisma has no ranges of bytes. */
export async function storagePage(
  session: Session,
  contract: Address,
  { keys, keyPrefix, durabilities }: KeyFilter,
  page: PageArguments,
): Promise<StatePage<DataEntry>> {
  const ranges = rangesOf(keyPrefix);
  function branches(bind: Bind): string[] {
    const common = [
      `contract = ${bind(contract)}`,
      keys && `sort_key = ANY (${bind(keys.flat().map(sortKeyOf))}::bytea[])`,
    ];
    return ranges.flatMap(([from, before]) => {
      const range = `sort_key >= ${bind(from)} AND sort_key < ${bind(before)}`;
      return [false, true].map((temporary) => {
        const wanted = durabilities?.includes(temporary ? 'temporary' : 'persistent') ?? true;
        const conditions = where(...common, `temporary = ${temporary}`, range, !wanted && 'false');
        return `SELECT ${DATA_COLUMNS}, sort_key AS "sortKey" FROM contract_data d ${conditions}`;
      });
    });
  }
  const list = sqlList<Row>({
    scope: 'all',
    order: ['temporary', 'sortKey'],
    cursorParts: [
      (text) => (text === '0' || text === '1' ? text === '1' : null),
      (text) => (/^([0-9a-f]{2})+$/.test(text) ? Buffer.from(text, 'hex') : null),
    ],
    cursorOf: (row) => `${Number(row.temporary)}-${row.sortKey.toString('hex')}`,
    branches,
  });
  return mapPage(await statePage(session, list, page), dataEntryOf);
}
