import type pg from 'pg';
import { parseAddress } from '../../stellar/address.ts';
import { type PageArguments, paginate, type Slice } from '../paging.ts';
import type { Session } from '../session.ts';
import { sliceQuery, type StateList, type StatePage } from '../state/list.ts';
import { type AsOf, asOfHead, type Dated, readState } from '../state/read.ts';

export interface CheckedList<Row> {
  list(slice: Slice): StateList<Row>;
  cursorOf(row: Row): string;
  /** What SQL cannot tell. */
  accepts?(row: Row & Dated): Promise<boolean>;
}

/** A page of a state list whose rows are candidates: it reads on until enough of them pass. */
export async function checkedPage<Row extends pg.QueryResultRow>(
  session: Session,
  checked: CheckedList<Row>,
  page: PageArguments,
): Promise<StatePage<Row & Dated>> {
  let asOf: AsOf = asOfHead(session.reader.head);
  async function read(wanted: Slice): Promise<(Row & Dated)[]> {
    const found: (Row & Dated)[] = [];
    for (let slice = wanted; ;) {
      const { text, values } = sliceQuery(checked.list(slice), slice);
      const { rows, ...at } = await readState<Row>(session, 'all', text, values);
      asOf = at;
      const passes = await Promise.all(rows.map(async (row) => checked.accepts?.(row) ?? true));
      found.push(...rows.filter((_, i) => passes[i]));
      if (found.length >= wanted.limit || rows.length < slice.limit) return found.slice(0, wanted.limit);
      const reached = { [slice.descending ? 'below' : 'above']: checked.cursorOf(rows.at(-1)!) };
      slice = { ...slice, ...reached, limit: Math.min(4 * slice.limit, 1000) };
    }
  }
  return { ...(await paginate(page, (row: Row & Dated) => checked.cursorOf(row), read)), asOf };
}

export function addressOfKind(kinds: string): (text: string) => string | null {
  return (text) => (parseAddress(text) === text && kinds.includes(text[0]!) ? text : null);
}
