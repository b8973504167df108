import { POSITION_BYTES, POSITIONS_PER_LEDGER } from '../ingest/normalize/position.ts';
import type { Statement } from '../store/database.ts';
import type { Term } from '../subjects/terms.ts';
import { batched, type Session } from './session.ts';

/** A ledger and a position in it, as one number that sorts in chain order. */
export type Slot = number;

export function slotOf(ledger: number, position: number): Slot {
  return ledger * POSITIONS_PER_LEDGER + position;
}

export function ledgerOfSlot(slot: Slot): number {
  return Math.floor(slot / POSITIONS_PER_LEDGER);
}

interface Read {
  term: Term;
  first: number;
  last: number;
  /** Rows are read until they hold this many positions. */
  wanted: number;
}

interface Posting {
  ledger: number;
  positions: Buffer;
}

function postingsStatement(order: 'ASC' | 'DESC'): Statement {
  // The running sum keeps the rows of a common term, which are long, from being sent when one fills the page.
  return {
    name: `postings-${order}`,
    text: `
      SELECT place::int, ledger, positions
      FROM unnest($1::int[], $2::int[], $3::int[], $4::int[]) WITH ORDINALITY AS r(term, first, last, wanted, place),
      LATERAL (
        SELECT ledger, positions,
          sum(length(positions)) OVER (ORDER BY ledger ${order} ROWS UNBOUNDED PRECEDING) - length(positions) AS bytes_before
        FROM (
          SELECT ledger, positions FROM postings p
          WHERE p.term = r.term AND ledger BETWEEN r.first AND r.last ORDER BY ledger ${order} LIMIT r.wanted
        ) nearest
      ) counted
      WHERE bytes_before < r.wanted * ${POSITION_BYTES}
      ORDER BY place, bytes_before`,
  };
}

function postingsReader(statement: Statement): (session: Session, reads: Read[]) => Promise<Posting[][]> {
  return batched<Read[], Posting[][]>(async (session, groups) => {
    const reads = groups.flat();
    const columns = (['term', 'first', 'last', 'wanted'] as const).map(
      (name) => `{${reads.map((read) => read[name]).join()}}`,
    );
    const results = reads.map((): Posting[] => []);
    for (const row of await session.rows<Posting & { place: number }>(statement, columns))
      results[row.place - 1]!.push(row);
    return groups.map((group) => results.splice(0, group.length));
  });
}

export const POSTINGS_STATEMENTS = {
  ascending: postingsStatement('ASC'),
  descending: postingsStatement('DESC'),
};
const readAscending = postingsReader(POSTINGS_STATEMENTS.ascending);
const readDescending = postingsReader(POSTINGS_STATEMENTS.descending);

/** Bounds one round's rows, and its look-ups of a term in a given ledger. */
const MOST_READ = 5000;

export interface Search {
  /** A candidate has a term from each list. */
  plan: Term[][];
  first: number;
  last: number;
  descending: boolean;
  /** How many candidates are likely to be needed. */
  wanted: number;
}

/**
 * The slots that the postings allow, in order, a round at a time. The sparsest list leads and the others are
 * looked up only in its ledgers, so a round costs about what it yields.
 */
export async function* candidates(
  session: Session,
  { plan, first, last, descending, wanted }: Search,
): AsyncGenerator<Slot[]> {
  const read = descending ? readDescending : readAscending;
  const isBeyond = (a: number, b: number): boolean => (descending ? a < b : a > b);
  const mostWanted = Math.max(wanted, Math.ceil(MOST_READ / Math.max(...plan.map(({ length }) => length))));

  for (; first <= last; wanted = Math.min(4 * wanted, mostWanted)) {
    const end = descending ? first : last;
    const lists = await Promise.all(
      plan.map(async (terms) => {
        const postings = await read(
          session,
          terms.map((term) => ({ term, first, last, wanted })),
        );
        // The list is known whole only as far as the nearest ledger at which one of its terms was cut short.
        let reach = end;
        for (const rows of postings) {
          const cut = rows.reduce((bytes, row) => bytes + row.positions.length, 0) >= wanted * POSITION_BYTES;
          if (cut && isBeyond(reach, rows.at(-1)!.ledger)) reach = rows.at(-1)!.ledger;
        }
        return { terms, reach, postings: postings.flat().filter(({ ledger }) => !isBeyond(ledger, reach)) };
      }),
    );
    const leader = lists.reduce((best, list) => (isBeyond(list.reach, best.reach) ? list : best));
    let slots = [...slotsIn(leader.postings)].sort((a, b) => (descending ? b - a : a - b));

    for (const { terms, reach, postings } of lists.filter((list) => list !== leader)) {
      const unread = [...new Set(slots.map(ledgerOfSlot))].filter((ledger) => isBeyond(ledger, reach));
      const probes = unread.flatMap((ledger) =>
        terms.map((term) => ({ term, first: ledger, last: ledger, wanted: 1 })),
      );
      // Where looking up would cost more than it saves, the filter itself sorts the candidates out.
      if (probes.length > MOST_READ) continue;
      const allowed = slotsIn([
        ...postings,
        ...(probes.length > 0 ? (await read(session, probes)).flat() : []),
      ]);
      slots = slots.filter((slot) => allowed.has(slot));
    }
    yield slots;
    if (descending) last = leader.reach - 1;
    else first = leader.reach + 1;
  }
}

function slotsIn(postings: Posting[]): Set<Slot> {
  const slots = new Set<Slot>();
  for (const { ledger, positions } of postings) {
    for (let at = 0; at < positions.length; at += POSITION_BYTES) {
      slots.add(slotOf(ledger, positions.readUIntBE(at, POSITION_BYTES)));
    }
  }
  return slots;
}
