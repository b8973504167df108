import { heldFor, historyUnavailable, startOfRange } from '../resolvers/availability.ts';
import { ledgerFollowing } from '../resolvers/history.ts';
import { loadLedger } from '../resolvers/ledgers.ts';
import { MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import { scan } from '../resolvers/scan.ts';
import { Session } from '../resolvers/session.ts';
import { messageOf } from '../runtime/operator-error.ts';
import { toid } from '../stellar/toid.ts';
import { isTransient } from '../store/database.ts';
import { type Head, latestLedger } from '../store/head.ts';
import { holding, type LedgerRange } from '../store/ranges.ts';
import { compareKeys, endOfLedger, type Key, parseKey } from '../subjects/key.ts';
import type { Selection } from '../subjects/selection.ts';
import type { Subject } from '../subjects/subject.ts';
import type { Feed } from './feed.ts';

export interface FeedBatch<Item> {
  /** Resuming after it gives exactly the records that follow this batch. */
  cursor: string;
  nodes: Item[];
  /** Set once a search of history has gone on for a while without filling a batch, so that it can be charged for. */
  searchMs?: number;
}

export interface FollowOptions {
  /** A cursor. `0` begins at the oldest ledger held; null or `now`, after the latest. */
  after: string | null;
  signal: AbortSignal;
  /** How long a quiet stream goes without an empty batch. With 0, there is one whenever the cursor moves. */
  heartbeatMs?: number;
  batchSize?: number;
}

const HEARTBEAT_MS = 15_000;
/** The first ledger with any history. */
const FIRST_LEDGER = 2;
/** Each step reads its ledger's postings again, so in a large one it takes several batches at once. */
const LARGE_LEDGER_STEP = 1000;
/** A step through history covers so many ledgers: more while steps are quick, and fewer when one is slow. */
const SPAN = { first: 64, most: 65_536, quickMs: 100, slowMs: 1000 };
/** A search that has taken this long sends its cursor. */
const SEARCH_REPORT_MS = 1000;

/**
 * Every record of a selection after a cursor, once and in order, from the index and then live. The first
 * batch is empty. Nothing is read until the last batch has been taken, so a slow reader only falls behind.
 * It ends once the selection's range has passed.
 */
export async function* follow<Item>(
  feed: Feed,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  { after, signal, heartbeatMs = HEARTBEAT_MS, batchSize = MAX_PAGE_SIZE }: FollowOptions,
): AsyncGenerator<FeedBatch<Item>, void> {
  const { fromLedger, fromTime, toLedger, toTime } = selection.range;
  let cursor = await startingKey(feed, after, selection);
  // A time says where to begin only where it reaches into what is lost: a scan passes over the rest by itself.
  const timed = fromTime ? await startOfRange(new Session(feed, signal), selection.range) : 0;
  const start = Math.max(fromLedger ?? 0, holding(feed.head.ingested, timed) ? timed : 0);
  let told = cursor;
  let toldAt = Date.now();
  let span = SPAN.first;
  let searchMs = 0;
  const batchOf = (nodes: Item[]): FeedBatch<Item> => {
    [told, toldAt] = [cursor, Date.now()];
    return { cursor: subject.formatKey(cursor), nodes };
  };
  /** The ledgers that can be read next without a break. Null while the first of them is yet to come. */
  const unread = (head: Head): LedgerRange | null => {
    const held = heldFor(head, subject, selection, feed.network);
    const first = Math.max(ledgerFollowing(subject, cursor), start) || (held[0] ?? head.ingested[0])?.first;
    if (first === undefined) return null;
    const next = Math.max(first, FIRST_LEDGER);
    if (next > (toLedger ?? Infinity)) return { first: next, last: next };
    const range = holding(held, next);
    if (range) return { first: next, last: range.last };
    // What lies past the last ledger taken in order will come, if only once a replica has caught up.
    if (holding(head.ingested, next) || next < (head.projected.at(-1)?.last ?? 0)) {
      throw historyUnavailable(head, next, held);
    }
    return null;
  };

  unread(feed.head);
  yield batchOf([]);
  for (;;) {
    const { head } = feed;
    const ledgers = unread(head);
    if (Math.max(ledgers?.first ?? 0, ledgerFollowing(subject, cursor), start) > (toLedger ?? Infinity))
      return;
    const started = performance.now();
    const behind = ledgers !== null && ledgers.last - ledgers.first >= span;
    // Conditions that never meet would otherwise keep one step going to the end of history.
    if (behind && !selection.transactionHashes) ledgers.last = ledgers.first + span - 1;
    const step =
      ledgers && (await readStep(feed, subject, selection, { cursor, ledgers, batchSize, signal }));
    const tookMs = performance.now() - started;
    if (ledgers && tookMs > SPAN.slowMs) span = Math.ceil(span / 4);
    else if (behind && tookMs < SPAN.quickMs) span = Math.min(4 * span, SPAN.most);
    if (behind && (step?.items.length ?? 0) < batchSize) searchMs += tookMs;
    if (step) {
      for (let at = 0; at < step.items.length; at += batchSize) {
        const nodes = step.items.slice(at, at + batchSize);
        cursor = subject.keyOf(nodes.at(-1)!);
        yield batchOf(nodes);
      }
      if (step.through !== null) cursor = endOfLedger(step.through);
      if (toTime && step.through !== null && (await closeTimeOf(feed, step.through, signal)) >= toTime)
        return;
    }
    if (searchMs >= SEARCH_REPORT_MS) {
      yield { ...batchOf([]), searchMs };
      searchMs = 0;
    }
    if (heartbeatMs === 0 ? told !== cursor : Date.now() - toldAt >= heartbeatMs) yield batchOf([]);
    if (!step && head === feed.head) await feed.changed(signal);
  }
}

async function startingKey(feed: Feed, after: string | null, { range }: Selection<unknown>): Promise<Key> {
  if (after && after.trim() !== 'now') return parseKey(after);
  if (!after && (range.fromLedger || range.fromTime)) return parseKey('0');
  // The feed's copy may be a moment old, and what was committed before the request is not news.
  const latest = latestLedger(await feed.refresh());
  return latest === null ? parseKey('0') : endOfLedger(latest);
}

/** 0 if it cannot be read just now: the next ledger will tell as well. */
async function closeTimeOf(feed: Feed, sequence: number, signal: AbortSignal): Promise<number> {
  const read = feed.liveLedger(sequence)?.ledger() ?? loadLedger(new Session(feed, signal), sequence);
  return (await read.catch(() => null))?.closedAt ?? 0;
}

interface Step<Item> {
  items: Item[];
  /** The last ledger that has now been read to its end, if any. */
  through: number | null;
}

interface StepOptions {
  cursor: Key;
  ledgers: LedgerRange;
  batchSize: number;
  signal: AbortSignal;
}

/** Null if the step must be tried again, as while the database cannot be reached: nothing is lost by waiting. */
async function readStep<Item>(
  feed: Feed,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  { cursor, ledgers: { first, last }, batchSize, signal }: StepOptions,
): Promise<Step<Item> | null> {
  try {
    const live = selection.transactionHashes ? null : feed.liveLedger(first);
    const shared = live && (await live.select(subject, selection));
    if (shared) {
      return { items: shared.filter((item) => compareKeys(subject.keyOf(item), cursor) > 0), through: first };
    }
    // In a ledger too large to hold, the subscribers at the tip read the index together.
    const [session, limit] = live
      ? [live.session, LARGE_LEDGER_STEP]
      : [new Session(feed, signal), batchSize];
    const below = { toid: toid(last + 1), index: null };
    const window = { above: cursor, below, descending: false, limit, following: true, crowded: !!live };
    const range = { ...selection.range, fromLedger: first };
    const items = await scan(session, subject, { ...selection, range }, window);
    // Retention may have dropped these ledgers while they were being read.
    const head = feed.head.retainedFrom > 0 ? await feed.refresh() : feed.head;
    if (!holding(heldFor(head, subject, selection, feed.network), first)) return null;
    return { items, through: items.length < limit ? last : null };
  } catch (error) {
    if (!isTransient(error)) throw error;
    // The feed reports an outage, once for all its streams.
    if (messageOf(error).includes('statement timeout'))
      feed.database.log.warn(`A stream's read from ledger ${first} timed out, and will be tried again`);
    return null;
  }
}
