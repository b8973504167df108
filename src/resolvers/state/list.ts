import type pg from 'pg';
import { RequestError } from '../../runtime/request-error.ts';
import { parseAddress } from '../../stellar/address.ts';
import { type Page, type PageArguments, paginate, type Slice } from '../paging.ts';
import type { Session } from '../session.ts';
import { type AsOf, type Dated, type NeededScope, readState } from './read.ts';

export type StatePage<Item> = Page<Item> & Dated;

/** Adds a value to a statement's parameters and gives its placeholder. */
export type Bind = (value: unknown) => string;

export interface StateList<Row> {
  scope: NeededScope;
  /** The columns that order the list and tell its rows apart. A cursor is their values, joined by `-`. */
  order: (keyof Row & string)[];
  /** For each of those, its value from a cursor's text, or null if that is none. */
  cursorParts: ((text: string) => unknown)[];
  /** For values that are not written as they are. */
  cursorOf?: (row: Row) => string;
  /** Queries whose union is the list. An index gives each in the list's order. */
  branches(bind: Bind): string[];
  /** Whether a branch can give a row more than once. */
  repeats?: boolean;
}

export function statePage<Row extends pg.QueryResultRow>(
  session: Session,
  list: StateList<Row>,
  page: PageArguments,
): Promise<StatePage<Row & Dated>> {
  let asOf: AsOf | undefined;
  async function read(slice: Slice): Promise<(Row & Dated)[]> {
    const { text, values } = sliceQuery(list, slice);
    const { rows, ...at } = await readState<Row>(session, list.scope, text, values);
    asOf ??= at;
    return rows;
  }
  const { cursorOf = (row: Row): string => list.order.map((column) => row[column]).join('-') } = list;
  return paginate<Row & Dated>(page, cursorOf, read).then((found) => ({ ...found, asOf: asOf! }));
}

export function mapPage<From, To>(page: StatePage<From>, map: (item: From) => To): StatePage<To> {
  const sources = new Map(page.nodes.map((item) => [map(item), item]));
  return { ...page, nodes: [...sources.keys()], cursorOf: (item) => page.cursorOf(sources.get(item)!) };
}

export function sliceQuery<Row>(
  list: StateList<Row>,
  { above, below, descending, limit }: Slice,
): { text: string; values: unknown[] } {
  const values: unknown[] = [];
  const bind: Bind = (value) => `$${values.push(value)}`;
  const columns = list.order.map((column) => `"${column}"`);
  const bound = (cursor: string | null, comparison: string): string | null =>
    cursor && `(${columns.join()}) ${comparison} (${parseCursor(list, cursor).map(bind).join()})`;
  const within = where(bound(above, '>'), bound(below, '<'));
  const first = `ORDER BY ${columns.map((column) => (descending ? `${column} DESC` : column)).join()} LIMIT ${limit}`;
  const branches = list
    .branches(bind)
    .map(
      (branch) => `(SELECT ${list.repeats ? 'DISTINCT' : ''} * FROM (${branch}) branch ${within} ${first})`,
    );
  return { text: branches.length === 1 ? branches[0]! : `${branches.join(' UNION ')} ${first}`, values };
}

function parseCursor<Row>({ cursorParts }: StateList<Row>, cursor: string): unknown[] {
  const texts = cursor.trim().split('-');
  const parts = cursorParts.map((parse, i) => parse(texts[i] ?? ''));
  if (texts.length === parts.length && !parts.includes(null)) return parts;
  throw new RequestError(
    'INVALID_CURSOR',
    'This is not a cursor of this list. Pass one from an earlier page of it.',
  );
}

/** Leaves out the conditions of filter fields that were not given. */
export function where(...conditions: (string | null | undefined | false)[]): string {
  const given = conditions.filter(Boolean);
  return given.length === 0 ? '' : `WHERE ${given.join(' AND ')}`;
}

/** A condition for each column whose value was given. */
export function equal(bind: Bind, values: Record<string, string | Buffer | null | undefined>): string[] {
  return Object.entries(values).flatMap(([column, value]) => (value ? `${column} = ${bind(value)}` : []));
}

export function integerPart(bits: 32 | 64): (text: string) => string | null {
  return (text) => (/^\d{1,19}$/.test(text) && BigInt(text) < 2n ** BigInt(bits - 1) ? text : null);
}

export function addressPart(kind: 'G' | 'L' | 'B'): (text: string) => string | null {
  return (text) => {
    const address = parseAddress(text);
    return address?.[0] === kind ? address : null;
  };
}
