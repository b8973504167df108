// A slice's cursors as conditions for Prisma Client, whose own `cursor` needs the row to be there still.
import type { Slice } from '../paging.ts';
import { type CursorPart, parseCursor } from './list.ts';

interface Range<Value> {
  equals?: Value;
  gt?: Value;
  lt?: Value;
}

export function directionOf({ descending }: Slice): 'asc' | 'desc' {
  return descending ? 'desc' : 'asc';
}

/** For a list that one column orders. */
export function rangeOf<Value>({ above, below }: Slice, part: CursorPart<Value>): Range<Value> {
  const [gt, lt] = [above, below].map((cursor) =>
    cursor ? parseCursor<[Value]>(cursor, [part])[0] : undefined,
  );
  return { gt, lt };
}

/**
 * For a list that two columns order: up to three runs, in the slice's direction, of which each is one scan of an
 * index. Prisma has no `(a, b) > (x, y)`, and with an `OR` in its place a page would read every tie before it.
 */
export function runsOf<First extends number | bigint, Second>(
  { above, below, descending }: Slice,
  parts: [CursorPart<First>, CursorPart<Second>],
): [Range<First>, Range<Second>][] {
  const [low, high] = [above, below].map((cursor) =>
    cursor ? parseCursor<[First, Second]>(cursor, parts) : null,
  );
  if (low && high && low[0] >= high[0])
    return low[0] === high[0] ? [[{ equals: low[0] }, { gt: low[1], lt: high[1] }]] : [];
  const runs: [Range<First>, Range<Second>][] = [[{ gt: low?.[0], lt: high?.[0] }, {}]];
  if (low) runs.unshift([{ equals: low[0] }, { gt: low[1] }]);
  if (high) runs.push([{ equals: high[0] }, { lt: high[1] }]);
  return descending ? runs.reverse() : runs;
}
