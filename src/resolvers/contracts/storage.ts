import { isUtf8 } from 'node:buffer';
import { RequestError } from '../../runtime/request-error.ts';
import {
  fitsPattern,
  isPattern,
  listValues,
  type SoughtValue,
  type ValuePattern,
} from '../../soroban/value-pattern.ts';
import type { Address } from '../../stellar/address.ts';
import { bytesOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { SORTED_BYTES, sortKey, VECTOR_HEAD } from '../../store/state/sort-key.ts';
import { type KeyFilter, soughtKey } from '../../subjects/storage-changes.ts';
import type { PageArguments } from '../paging.ts';
import type { Session } from '../session.ts';
import { mapPage, type StatePage, statePage } from '../state/list.ts';
import { readStateBySql } from '../state/read.ts';
import { type Bind, sqlList, where } from '../state/sql-list.ts';
import { DATA_COLUMNS, type DataEntry, dataEntryOf, type DataRow } from './entries.ts';

type Row = DataRow & { sortKey: Buffer };
type Range = [from: Buffer, before: Buffer];

/** Each reading of a prefix is a scan of its own. */
const MOST_READINGS = 128;
/** Of a key that stays a pattern, this many parts narrow the search, which may leave this many entries to try. */
const SEARCH = { parts: 8, candidates: 2000 };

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

function countOf(prefix: readonly SoughtValue[]): number {
  return prefix.reduce((count, element) => count * (isPattern(element) ? element.count : element.length), 1);
}

/** Hex seldom stands for a string that is not UTF-8, so that reading yields where a prefix has too many. */
function withoutOddStrings(element: SoughtValue): SoughtValue {
  if (isPattern(element) || element.length === 1) return element;
  return element.filter(({ type, value }) => type !== 'scvString' || isUtf8(bytesOf(value)));
}

function rangesOf(given: KeyFilter['keyPrefix']): Range[] {
  if (!given?.length) return ALL_BUT_NONCES;
  const prefix = countOf(given) > MOST_READINGS ? given.map(withoutOddStrings) : given;
  const keyPrefix = prefix.filter((element): element is readonly xdr.ScVal[] => !isPattern(element));
  if (keyPrefix.length < prefix.length || countOf(prefix) > MOST_READINGS || prefix.length > SORTED_BYTES) {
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

/** The leading elements of a vector, as far as they are few and short enough for `rangesOf`. */
function searchablePrefix({ vector = [], map }: ValuePattern): xdr.ScVal[][] {
  const prefix: xdr.ScVal[][] = [];
  let bytes = VECTOR_HEAD;
  for (const element of map ? [] : vector) {
    if (element.count === 0 || countOf([...prefix, element]) > MOST_READINGS) break;
    const values = listValues(element);
    bytes += Math.max(...values.map((value) => xdr.encode(xdr.ScVal, value).length));
    if (bytes > SORTED_BYTES) break;
    prefix.push(values);
  }
  return prefix;
}

/** The parts that hold no others. Field names come last, since all keys of a kind share them. */
function simpleParts({ values, vector, map }: ValuePattern): xdr.ScVal[][] {
  if (!vector && !map) return [values];
  if (values.length > 0) return [];
  const inner = vector ?? [...map!.map(([, value]) => value), ...map!.map(([key]) => key)];
  return inner.flatMap(simpleParts);
}

/** The stored keys that fit a pattern. In SQL, since Prisma can neither range over bytes nor search in them. */
async function keysFitting(session: Session, contract: Address, pattern: ValuePattern): Promise<xdr.ScVal[]> {
  const prefix = searchablePrefix(pattern);
  const ranges = rangesOf(prefix);
  const rest =
    prefix.length > 0 ? pattern.vector!.slice(prefix.length).flatMap(simpleParts) : simpleParts(pattern);
  const parts = rest
    .slice(0, SEARCH.parts)
    .map((values) => values.map((value) => xdr.encode(xdr.ScVal, value)));
  const hasPart = (_: unknown, place: number): string =>
    `AND EXISTS (SELECT FROM unnest($${place + 4}::bytea[]) part
       WHERE position(part IN CASE WHEN length(sort_key) > ${SORTED_BYTES} THEN entry ELSE sort_key END) > 0)`;
  const { rows } = await readStateBySql<{ entry: Buffer }>(
    session,
    'all',
    `SELECT entry FROM unnest($2::bytea[], $3::bytea[]) ranges (low, high), LATERAL (
       SELECT entry FROM contract_data
       WHERE contract = $1 AND temporary IN (false, true) AND sort_key >= low AND sort_key < high ${parts.map(hasPart).join(' ')}
       LIMIT ${SEARCH.candidates + 1}) found
     LIMIT ${SEARCH.candidates + 1}`,
    [contract, ranges.map(([from]) => from), ranges.map(([, before]) => before), ...parts],
  );
  if (rows.length > SEARCH.candidates) {
    const problem = `More than ${SEARCH.candidates} keys resemble one of \`keys\`. Give its \`json\` or \`xdr\` instead.`;
    throw new RequestError('LIMIT_EXCEEDED', problem, { limit: SEARCH.candidates });
  }
  const keys = rows.map(({ entry }) => xdr.decode(xdr.ContractDataEntry, entry).key.value);
  return keys.filter((key) => fitsPattern(pattern, key));
}

async function listKeys(
  session: Session,
  contract: Address,
  given: NonNullable<KeyFilter['keys']>,
): Promise<xdr.ScVal[]> {
  const keys: xdr.ScVal[] = [];
  for (const key of given.map(soughtKey))
    keys.push(...(isPattern(key) ? await keysFitting(session, contract, key) : key));
  return keys;
}

/** Persistent entries and then temporary ones, each in the order of their keys' XDR. In SQL, since Prisma has no ranges of bytes. */
export async function storagePage(
  session: Session,
  contract: Address,
  { keys: given, keyPrefix, durabilities }: KeyFilter,
  page: PageArguments,
): Promise<StatePage<DataEntry>> {
  const ranges = rangesOf(keyPrefix);
  const keys = given && (await listKeys(session, contract, given));
  function branches(bind: Bind): string[] {
    const common = [
      `contract = ${bind(contract)}`,
      keys && `sort_key = ANY (${bind(keys.map(sortKeyOf))}::bytea[])`,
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
