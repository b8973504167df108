import { POSITIONS_PER_LEDGER } from '../normalize/position.ts';
import { BLOCK_LEDGERS, bloomOf, ENTRY_BYTES, positionsOf } from '../store/postings.ts';
import type { Term } from '../subjects/terms.ts';
import { byGroup, type GroupStatement, readWithin } from './partition-groups.ts';
import { type Search, searchWindows } from './search-windows.ts';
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
  /** The most rows to read. */
  wanted: number;
}

/** A term's slots from the near end of a range. */
interface Found {
  slots: Slot[];
  /** The last ledger read, if the range may have more. */
  cutAt: number | null;
}

/** Long rows hold many candidates each, so rows stop at this many bytes for each one wanted. */
const BYTES_A_ROW = 16 * ENTRY_BYTES;

function postingsStatement(order: 'ASC' | 'DESC'): GroupStatement {
  // Each OFFSET and LIMIT keeps its subquery as it is written, and so the rows in the order of the two indexes.
  return {
    name: `postings-${order}`,
    column: 'ledger',
    holds: 'ledgers',
    text: (within) => `
      SELECT place::int, ledger, entries
      FROM unnest($3::int[], $4::int[], $5::varbit[], $6::int[], $7::int[], $8::int[])
        WITH ORDINALITY AS r(key, tag, bloom, first, last, wanted, place),
      LATERAL (
        SELECT *, sum(length(entries)) OVER (ROWS UNBOUNDED PRECEDING) - length(entries) AS bytes_before FROM (
          SELECT p.* FROM (
            (SELECT greatest(block, r.first) AS first, least(block + ${BLOCK_LEDGERS - 1}, r.last) AS last FROM posting_blocks
             WHERE r.bloom IS NOT NULL AND key = r.key AND block > r.first - ${BLOCK_LEDGERS} AND block <= r.last
               AND tags & r.bloom = r.bloom
             ORDER BY block ${order} OFFSET 0)
            UNION ALL SELECT r.first, r.last WHERE r.bloom IS NULL OFFSET 0
          ) stretch, LATERAL (
            SELECT ledger, entries FROM postings
            WHERE key = r.key AND ledger BETWEEN stretch.first AND stretch.last AND ${within}
              AND position(substr(int4send(r.tag), 3) IN entries) > 0
            ORDER BY ledger ${order} LIMIT r.wanted
          ) p
          LIMIT r.wanted
        ) nearest
      ) counted
      WHERE bytes_before < r.wanted * ${BYTES_A_ROW}`,
  };
}

function idOfRead({ term, first, last, wanted }: Read): string {
  return `${term.key} ${term.tag} ${term.shared} ${first} ${last} ${wanted}`;
}

function postingsReader(descending: boolean): (session: Session, reads: Read[]) => Promise<Found[]> {
  const statement = postingsStatement(descending ? 'DESC' : 'ASC');
  return batched<Read[], Found[]>(async (session, groups) => {
    // Subscribers with the same filter ask for the same rows at the same moment.
    const reads: Read[] = [];
    const known = new Map<string, number>();
    const places = groups.map((group) =>
      group.map((read) => {
        const id = idOfRead(read);
        if (!known.has(id)) known.set(id, reads.push(read) - 1);
        return known.get(id)!;
      }),
    );
    const results = reads.map((read) => ({
      ...read,
      slots: [] as Slot[],
      cutAt: null as number | null,
      rows: 0,
      bytes: 0,
    }));
    await Promise.all(
      byGroup(session, results, (read) => read).map(async ({ range, items }) => {
        const column = (valueOf: (read: Read) => number | string): string => `{${items.map(valueOf).join()}}`;
        const rows = await readWithin<{ place: number; ledger: number; entries: Buffer }>(
          session,
          statement,
          range,
          [
            column(({ term }) => term.key),
            column(({ term }) => term.tag),
            // One ledger is found faster without its block.
            column(({ term, first, last }) => (term.shared && first < last ? bloomOf(term) : 'NULL')),
            column(({ first }) => first),
            column(({ last }) => last),
            column(({ wanted }) => wanted),
          ],
        );
        for (const { place, ledger, entries } of rows) {
          const found = items[place - 1]!;
          for (const position of positionsOf(found.term, entries)) found.slots.push(slotOf(ledger, position));
          found.bytes += entries.length;
          if (++found.rows === found.wanted || found.bytes >= found.wanted * BYTES_A_ROW)
            found.cutAt = ledger;
        }
      }),
    );
    return places.map((group) => group.map((place) => results[place]!));
  });
}

const readAscending = postingsReader(false);
const readDescending = postingsReader(true);

/** Bounds one round's rows, and its look-ups of a term in a given ledger. */
const MOST_READ = 5000;

/**
 * The slots that the postings allow, in order, a round at a time. The sparsest list leads and the others are
 * looked up only in its ledgers, so a round costs about what it yields.
 */
export async function* candidates(session: Session, search: Search): AsyncGenerator<Slot[]> {
  if (search.first > search.last) return;
  for await (const window of searchWindows(session, search))
    yield* candidatesWithin(session, { ...search, ...window });
}

async function* candidatesWithin(
  session: Session,
  { plan, first, last, descending, wanted, onPassed }: Search,
): AsyncGenerator<Slot[]> {
  const read = descending ? readDescending : readAscending;
  const isBeyond = (a: number, b: number): boolean => (descending ? a < b : a > b);
  const mostWanted = Math.max(wanted, Math.ceil(MOST_READ / Math.max(...plan.map(({ length }) => length))));

  for (; first <= last; wanted = Math.min(4 * wanted, mostWanted)) {
    const end = descending ? first : last;
    const lists = await Promise.all(
      plan.map(async (terms) => {
        const found = await read(
          session,
          terms.map((term) => ({ term, first, last, wanted })),
        );
        // The list is known whole only as far as the nearest ledger at which one of its terms was cut short.
        let reach = end;
        for (const { cutAt } of found) if (cutAt !== null && isBeyond(reach, cutAt)) reach = cutAt;
        return { terms, reach, known: slotsIn(found).filter((slot) => !isBeyond(ledgerOfSlot(slot), reach)) };
      }),
    );
    const leader = lists.reduce((best, list) => (isBeyond(list.reach, best.reach) ? list : best));
    let slots = [...new Set(leader.known)].sort((a, b) => (descending ? b - a : a - b));

    for (const { terms, reach, known } of lists.filter((list) => list !== leader)) {
      const unread = [...new Set(slots.map(ledgerOfSlot))].filter((ledger) => isBeyond(ledger, reach));
      const probes = unread.flatMap((ledger) =>
        terms.map((term) => ({ term, first: ledger, last: ledger, wanted: 1 })),
      );
      // Where looking up would cost more than it saves, the filter itself sorts the candidates out.
      if (probes.length > MOST_READ) continue;
      const allowed = new Set([...known, ...(probes.length > 0 ? slotsIn(await read(session, probes)) : [])]);
      slots = slots.filter((slot) => allowed.has(slot));
    }
    yield slots;
    onPassed?.(leader.reach);
    if (descending) last = leader.reach - 1;
    else first = leader.reach + 1;
  }
}

function slotsIn(found: Found[]): Slot[] {
  return found.flatMap(({ slots }) => slots);
}
