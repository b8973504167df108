import { parseAddress } from '../../stellar/address.ts';
import type { CursorPart, StateList } from '../state/list.ts';
import type { Dated } from '../state/read.ts';

/** A list whose rows are candidates, for what SQL cannot tell: it reads on until enough of them pass. */
export function checkedList<Row>(
  candidates: StateList<Row>,
  accepts: (row: Row & Dated) => Promise<boolean>,
): StateList<Row> {
  return {
    ...candidates,
    async read(session, wanted) {
      const found: (Row & Dated)[] = [];
      for (let slice = wanted; ;) {
        const { rows, asOf } = await candidates.read(session, slice);
        const passes = await Promise.all(rows.map(accepts));
        found.push(...rows.filter((_, i) => passes[i]));
        if (found.length >= wanted.limit || rows.length < slice.limit)
          return { asOf, rows: found.slice(0, wanted.limit) };
        const reached = { [slice.descending ? 'below' : 'above']: candidates.cursorOf(rows.at(-1)!) };
        slice = { ...slice, ...reached, limit: Math.min(4 * slice.limit, 1000) };
      }
    },
  };
}

export function addressOfKind(kinds: string): CursorPart<string> {
  return (text) => (parseAddress(text) === text && kinds.includes(text[0]!) ? text : null);
}
