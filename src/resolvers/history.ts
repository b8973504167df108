import { setTimeout as sleep } from 'node:timers/promises';
import type { OperationRow } from '../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../normalize/rows/transaction-row.ts';
import { RequestError } from '../runtime/request-error.ts';
import { type Head, latestLedger } from '../store/head.ts';
import { difference, intersection, span } from '../store/ranges.ts';
import { compareKeys, type Key, ledgerAfter, ledgerOfKey, parseKey } from '../subjects/key.ts';
import { inRange, pick, type Selection } from '../subjects/selection.ts';
import { type AnySubject, idOf, type Subject } from '../subjects/subject.ts';
import { currentHead, heldFor, historyUnavailable, startOfRange } from './availability.ts';
import { type Page, type PageArguments, paginate, sliceOf } from './paging.ts';
import { fromBody, recordsOf } from './related-rows.ts';
import { ledgersOf, scan, type ScanWindow } from './scan.ts';
import { withProgress } from './search-progress.ts';
import type { Session } from './session.ts';

/** How long a page waits for a replica to reach its cursor. */
const LAG_WAIT = { tries: 20, everyMs: 100 };

/** A page of a subject's history. It fails rather than pass over anything that was dropped or never kept. */
export function historyPage<Item>(
  session: Session,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  page: PageArguments,
): Promise<Page<Item>> {
  let reads = 0;
  return paginate(
    page,
    (item) => idOf(subject, item),
    ({ above, below, ...slice }) => {
      const window = {
        ...slice,
        above: above === null ? null : parseKey(above),
        below: below === null ? null : parseKey(below),
      };
      // Later reads look beyond the page for `pageInfo`, and going on from them would skip it.
      if (reads++ > 0) return readWindow(session, subject, selection, window);
      return withProgress(session, slice.descending, (onPassed) =>
        readWindow(session, subject, selection, { ...window, onPassed }),
      );
    },
  );
}

async function readWindow<Item>(
  session: Session,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  window: ScanWindow,
): Promise<Item[]> {
  let { head } = session.reader;
  if (head.replica && window.below) head = await caughtUp(session, head, ledgerOfKey(window.below));
  for (;;) {
    const items = await scanHeld(session, head, subject, selection, window);
    // Going by a stale floor, a read that came near it may have missed what was dropped meanwhile.
    if (head.retainedFrom === 0 || (window.descending && items.length === window.limit)) return items;
    const current = await currentHead(session);
    if (current.retainedFrom === head.retainedFrom) return items;
    head = current;
  }
}

/** A cursor from a gateway that is further on would skip the ledgers between this replica's head and itself. */
async function caughtUp(session: Session, head: Head, ledger: number): Promise<Head> {
  for (let tries = 0; (latestLedger(head) ?? 0) < ledger; tries++) {
    if (tries === LAG_WAIT.tries) {
      throw new RequestError(
        'UNAVAILABLE',
        `This replica has not reached the cursor's ledger, ${ledger}. Try again.`,
      );
    }
    await sleep(LAG_WAIT.everyMs, null, { signal: session.signal });
    head = await currentHead(session);
  }
  return head;
}

/**
 * A list without a lower bound begins at the oldest ledger held. A range is refused if any of it is lost, and
 * a page if it would have to enter lost ledgers. Ledgers that were never ingested are not lost.
 */
async function scanHeld<Item>(
  session: Session,
  head: Head,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  window: ScanWindow,
): Promise<Item[]> {
  const held = heldFor(head, subject, selection, session.network);
  const lost = difference(head.ingested, held);
  // Transactions named by hash are found whole or not at all, as in a look-up.
  if (lost.length === 0 || selection.transactionHashes) return scan(session, subject, selection, window);

  const { range } = selection;
  const [start, end] = await Promise.all([startOfRange(session, range), ledgersOf(session, range)]);
  const last = Math.min(end.last, window.below ? ledgerOfKey(window.below) : Infinity);
  const lower = Math.max(start, window.above ? ledgerFollowing(subject, window.above) : 0);
  const oldest = held[0]?.first ?? Infinity;
  const first = lower || (oldest <= last ? oldest : 0);
  const holes = intersection(lost, span(first, last));
  const hole = window.descending ? holes.at(-1) : holes[0];
  const refusal = (): RequestError =>
    historyUnavailable(head, window.descending ? hole!.last : hole!.first, held);
  if (hole && start > 0) throw refusal();

  const fromLedger = hole && window.descending ? hole.last + 1 : first;
  const toLedger = hole && !window.descending ? hole.first - 1 : last;
  const items = await scan(
    session,
    subject,
    { ...selection, range: { ...range, fromLedger, toLedger } },
    window,
  );
  if (hole && items.length < window.limit) throw refusal();
  return items;
}

/** The first ledger that can hold one of a subject's records after a cursor; 0 for the cursor before all. */
export function ledgerFollowing(subject: AnySubject, cursor: Key): number {
  if (cursor.toid === 0n) return 0;
  // A ledger's id is its first key, but no other ledger follows it there.
  return subject.ofLedger ? ledgerOfKey(cursor) + 1 : ledgerAfter(cursor);
}

/** A page of the records of one transaction, or of one operation. */
export async function pageWithin<Item>(
  session: Session,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  parent: TransactionRow | OperationRow,
  page: PageArguments,
): Promise<Page<Item>> {
  const all = (await admits(session, selection, parent))
    ? await recordsOf(session, subject, parent, selection.needsBody)
    : [];
  const isOwn = (item: Item): boolean => (item as { operationId: bigint | null }).operationId === parent.id;
  const picked = pick(subject, selection, 'transactionId' in parent ? all.filter(isOwn) : all);
  return paginate(
    page,
    (item) => idOf(subject, item),
    async (slice) =>
      sliceOf(picked, slice, (item, cursor) => compareKeys(subject.keyOf(item), parseKey(cursor))),
  );
}

async function admits(
  session: Session,
  { range, transactionHashes }: Selection<unknown>,
  row: TransactionRow | OperationRow,
): Promise<boolean> {
  if (!inRange(range, { sequence: row.ledgerSequence, closedAt: row.closedAt.getTime() / 1000 }))
    return false;
  return (
    !transactionHashes ||
    fromBody(session, row, (body) => transactionHashes.some((hash) => body.hasHash(hash)))
  );
}
