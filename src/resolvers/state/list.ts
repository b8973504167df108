import { RequestError } from '../../runtime/request-error.ts';
import { parseAddress } from '../../stellar/address.ts';
import { type Page, type PageArguments, paginate, type Slice } from '../paging.ts';
import type { Session } from '../session.ts';
import type { AsOf, Dated, DatedRows } from './read.ts';

export type StatePage<Item> = Page<Item> & Dated;

export interface StateList<Row> {
  /** The values of the columns that order the list, joined by `-`. */
  cursorOf(row: Row): string;
  read(session: Session, slice: Slice): Promise<DatedRows<Row>>;
}

export async function statePage<Row>(
  session: Session,
  list: StateList<Row>,
  page: PageArguments,
): Promise<StatePage<Row & Dated>> {
  let asOf: AsOf | undefined;
  async function read(slice: Slice): Promise<(Row & Dated)[]> {
    const found = await list.read(session, slice);
    asOf ??= found.asOf;
    return found.rows;
  }
  return { ...(await paginate<Row & Dated>(page, (row) => list.cursorOf(row), read)), asOf: asOf! };
}

export function mapPage<From, To>(page: StatePage<From>, map: (item: From) => To): StatePage<To> {
  const sources = new Map(page.nodes.map((item) => [map(item), item]));
  return { ...page, nodes: [...sources.keys()], cursorOf: (item) => page.cursorOf(sources.get(item)!) };
}

/** Gives a column's value from its part of a cursor, or null if that is none. */
export type CursorPart<Value = unknown> = (text: string) => Value | null;

export function parseCursor<Values extends unknown[]>(
  cursor: string,
  parts: { [Place in keyof Values]: CursorPart<Values[Place]> },
): Values {
  const texts = cursor.trim().split('-');
  const values = parts.map((parse, i) => parse(texts[i] ?? ''));
  if (texts.length === values.length && !values.includes(null)) return values as Values;
  throw new RequestError(
    'INVALID_CURSOR',
    'This is not a cursor of this list. Pass one from an earlier page of it.',
  );
}

export function bigintPart(text: string): bigint | null {
  return /^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n ? BigInt(text) : null;
}

export function ledgerPart(text: string): number | null {
  return /^\d{1,19}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : null;
}

export function addressPart(kind: 'G' | 'L' | 'B'): CursorPart<string> {
  return (text) => {
    const address = parseAddress(text);
    return address?.[0] === kind ? address : null;
  };
}
