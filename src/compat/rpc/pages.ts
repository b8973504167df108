import { historyPage } from '../../resolvers/history.ts';
import { MAX_PAGE_SIZE } from '../../resolvers/paging.ts';
import type { ApiCall } from '../../server/api-route.ts';
import { rangeHolding } from '../../store/head.ts';
import type { Selection } from '../../subjects/selection.ts';
import type { Subject } from '../../subjects/subject.ts';
import { Code, type HeldLedgers, MethodError } from './method.ts';

/** So many records count as one request against the rate limit. */
const RECORDS_OF_A_REQUEST = 1000;

export interface Stretch {
  first: number;
  last: number;
  after: string | null;
  limit: number;
}

/** Clients take the range out of this message, so it has RPC's words. */
export function outOfRange({ oldest, latest }: HeldLedgers): MethodError {
  return new MethodError(
    Code.INVALID_REQUEST,
    `startLedger must be within the ledger range: ${oldest.sequence} - ${latest.sequence}`,
  );
}

/** A selection's records in order. It stops before a gap in the index, and `last` is the last ledger that it could reach. */
export async function readStretch<Item>(
  call: ApiCall,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  stretch: Stretch,
): Promise<{ items: Item[]; last: number }> {
  const { first, limit } = stretch;
  const items: Item[] = [];
  if (first > stretch.last) return { items, last: first - 1 };
  const run = rangeHolding(call.session.reader.head, first);
  if (!run) throw new MethodError(Code.INVALID_REQUEST, `ledger ${first} is in a gap of this index`);
  const last = Math.min(stretch.last, run.last);
  const within = { ...selection, range: { fromLedger: first, toLedger: last } };
  for (let { after } = stretch; items.length < limit;) {
    const size = Math.min(limit - items.length, MAX_PAGE_SIZE);
    const page = await historyPage(call.session, subject, within, { first: size, after, order: 'ASC' });
    items.push(...page.nodes);
    if (page.nodes.length < size) break;
    after = page.cursorOf(page.nodes.at(-1)!);
  }
  await call.spend(Math.floor(items.length / RECORDS_OF_A_REQUEST));
  return { items, last };
}
