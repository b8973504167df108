// The parts of a range that a search reads one after another, so that it opens only the partitions it gets to.
import { BLOCK_LEDGERS, bloomOf } from '../store/postings.ts';
import { difference, intersection, type LedgerRange } from '../store/ranges.ts';
import type { Term } from '../subjects/terms.ts';
import { byGroup, groupsOf, nearestPart } from './partition-groups.ts';
import type { Session } from './session.ts';

export interface Search extends LedgerRange {
  /** A candidate has a term from each list. */
  plan: Term[][];
  descending: boolean;
  /** How many candidates are likely to be needed. */
  wanted: number;
  /** Told the last ledger of each round that the caller has been through. */
  onPassed?: (ledger: number) => void;
}

const FIRST_PARTITIONS = 2;
const MOST_BLOCKS = 2000;

/** The nearest blocks of a range that may hold one of some addresses' terms. This table is not partitioned. */
async function nearestBlocks(
  session: Session,
  terms: Term[],
  { first, last }: LedgerRange,
  descending: boolean,
  count: number,
): Promise<LedgerRange[]> {
  const order = descending ? 'DESC' : 'ASC';
  const text = `
    SELECT DISTINCT block FROM unnest($1::int[], $2::varbit[]) AS r(key, bloom), LATERAL (
      SELECT block FROM posting_blocks
      WHERE key = r.key AND block > $3 - ${BLOCK_LEDGERS} AND block <= $4 AND tags & r.bloom = r.bloom
      ORDER BY block ${order} LIMIT $5
    ) nearest ORDER BY block ${order} LIMIT $5`;
  const values = [terms.map(({ key }) => key), terms.map(bloomOf), first, last, count];
  const rows = await session.rows<{ block: number }>({ name: `blocks-${order}`, text }, values);
  return rows.map(({ block }) => ({
    first: Math.max(block, first),
    last: Math.min(block + BLOCK_LEDGERS - 1, last),
  }));
}

/** In the search's order. Each lies in one group of partitions, and what they leave out has no candidate. */
export async function* searchWindows(session: Session, search: Search): AsyncGenerator<LedgerRange> {
  const { plan, descending, wanted } = search;
  const ofAddresses = plan.find((terms) => terms.every(({ shared }) => shared));
  let rest: LedgerRange | undefined = { first: search.first, last: search.last };
  for (let growth = 1; rest; growth = Math.min(4 * growth, MOST_BLOCKS)) {
    const { head } = session.reader;
    let searched = nearestPart(head, rest, descending, FIRST_PARTITIONS * growth);
    if (!ofAddresses || (searched.first === rest.first && searched.last === rest.last)) {
      yield searched;
    } else {
      const count = Math.min(wanted * growth, MOST_BLOCKS);
      const blocks = await nearestBlocks(session, ofAddresses, rest, descending, count);
      const inOrder = intersection(descending ? blocks.toReversed() : blocks, groupsOf(head));
      const windows = byGroup(session, inOrder, (piece) => piece).map(({ range }) => range);
      yield* descending ? windows.reverse() : windows;
      if (blocks.length < count) return;
      const furthest = blocks.at(-1)!;
      searched = descending
        ? { first: furthest.first, last: rest.last }
        : { first: rest.first, last: furthest.last };
    }
    [rest] = difference([rest], [searched]);
  }
}
