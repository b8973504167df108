import { RequestError } from '../runtime/request-error.ts';
import { type Head, oldestLedger } from '../store/head.ts';
import { compareKeys, ledgerAfter, ledgerOfKey, parseKey } from '../subjects/key.ts';
import { inRange, pick, type RangeFilter, type Selection } from '../subjects/selection.ts';
import { idOf, type Subject } from '../subjects/subject.ts';
import type { Transaction } from '../ingest/normalize/transaction.ts';
import { loadLedger } from './ledgers.ts';
import { type Page, type PageArguments, paginate, sliceOf } from './paging.ts';
import { scan } from './scan.ts';
import type { Session } from './session.ts';

export function historyUnavailable(head: Head, ledger: number): RequestError {
  const oldest = oldestLedger(head);
  const resumesAt = head.ranges.find(({ first }) => first > ledger)?.first ?? null;
  const gap =
    resumesAt !== null && resumesAt !== oldest ? `, and after a gap history resumes at ${resumesAt}` : '';
  return new RequestError(
    'HISTORY_UNAVAILABLE',
    `Ledger ${ledger} is not held here. The oldest ledger held is ${oldest ?? 'none'}${gap}.`,
    { oldestLedger: oldest, resumesAt },
  );
}

/** A page of a subject's history. */
export async function historyPage<Item>(
  session: Session,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  page: PageArguments,
): Promise<Page<Item>> {
  await checkRetained(session, selection.range, page);
  return paginate(
    page,
    (item) => idOf(subject, item),
    ({ above, below, ...window }) =>
      scan(session, subject, selection, {
        ...window,
        above: above === null ? null : parseKey(above),
        below: below === null ? null : parseKey(below),
      }),
  );
}

/** A cursor or a range that reaches into dropped history would get an answer that looks whole and is not. */
async function checkRetained(
  session: Session,
  range: RangeFilter,
  { after, before }: PageArguments,
): Promise<void> {
  const { head } = session.reader;
  if (head.retainedFrom === 0) return;
  const cursors = [after, before].flatMap((cursor) => (cursor ? parseKey(cursor) : []));
  const named = [
    range.fromLedger,
    range.toLedger,
    ...cursors.map((key) => ledgerOfKey(key) && ledgerAfter(key)),
  ];
  const dropped = named.find((ledger) => ledger && ledger < head.retainedFrom);
  if (dropped) throw historyUnavailable(head, dropped);
  const time = range.fromTime ?? range.toTime;
  if (time === null || time === undefined) return;
  const oldest = await loadLedger(session, head.retainedFrom);
  if (oldest && time < oldest.closedAt) throw historyUnavailable(head, head.retainedFrom - 1);
}

/** A page of records that come from one transaction already in hand, which costs no read. */
export function pageWithin<Item>(
  transaction: Transaction,
  items: readonly Item[],
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  page: PageArguments,
): Promise<Page<Item>> {
  const picked = admits(selection, transaction) ? pick(subject, selection, items) : [];
  return paginate(
    page,
    (item) => idOf(subject, item),
    async (slice) =>
      sliceOf(picked, slice, (item, cursor) => compareKeys(subject.keyOf(item), parseKey(cursor))),
  );
}

function admits({ range, transactionHashes }: Selection<unknown>, transaction: Transaction): boolean {
  return (
    inRange(range, transaction.ledger) &&
    (transactionHashes?.some((hash) => transaction.hasHash(hash)) ?? true)
  );
}
