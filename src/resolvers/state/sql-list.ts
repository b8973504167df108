// Lists of state that Prisma Client cannot express.
import type pg from 'pg';
import type { Slice } from '../paging.ts';
import { type CursorPart, parseCursor, type StateList } from './list.ts';
import { type NeededScope, readStateBySql } from './read.ts';

/** Adds a value to a statement's parameters and gives its placeholder. */
export type Bind = (value: unknown) => string;

export interface SqlList<Row> {
  scope: NeededScope;
  /** The columns that order the list and tell its rows apart. */
  order: (keyof Row & string)[];
  cursorParts: CursorPart[];
  /** For values that are not written as they are. */
  cursorOf?: (row: Row) => string;
  /** Queries whose union is the list. An index gives each in the list's order. */
  branches(bind: Bind, slice: Slice): string[];
  /** Whether a branch can give a row more than once. */
  repeats?: boolean;
}

export function sqlList<Row extends pg.QueryResultRow>(list: SqlList<Row>): StateList<Row> {
  return {
    cursorOf: list.cursorOf ?? ((row) => list.order.map((column) => row[column]).join('-')),
    read(session, slice) {
      const { text, values } = sliceQuery(list, slice);
      return readStateBySql<Row>(session, list.scope, text, values);
    },
  };
}

function sliceQuery<Row>(list: SqlList<Row>, slice: Slice): { text: string; values: unknown[] } {
  const { above, below, descending, limit } = slice;
  const values: unknown[] = [];
  const bind: Bind = (value) => `$${values.push(value)}`;
  const columns = list.order.map((column) => `"${column}"`);
  const bound = (cursor: string | null, comparison: string): string | null =>
    cursor && `(${columns.join()}) ${comparison} (${parseCursor(cursor, list.cursorParts).map(bind).join()})`;
  const within = where(bound(above, '>'), bound(below, '<'));
  const first = `ORDER BY ${columns.map((column) => (descending ? `${column} DESC` : column)).join()} LIMIT ${limit}`;
  const branches = list
    .branches(bind, slice)
    .map(
      (branch) => `(SELECT ${list.repeats ? 'DISTINCT' : ''} * FROM (${branch}) branch ${within} ${first})`,
    );
  return { text: branches.length === 1 ? branches[0]! : `${branches.join(' UNION ')} ${first}`, values };
}

/** Leaves out the conditions of filter fields that were not given. */
export function where(...conditions: (string | null | undefined | false)[]): string {
  const given = conditions.filter(Boolean);
  return given.length === 0 ? '' : `WHERE ${given.join(' AND ')}`;
}
