import { historyUnavailable } from '../resolvers/history.ts';
import { MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import { scan } from '../resolvers/scan.ts';
import { Session } from '../resolvers/session.ts';
import { toid } from '../stellar/toid.ts';
import { isTransient } from '../store/database.ts';
import { type Head, latestLedger, oldestLedger, rangeHolding, readHead } from '../store/head.ts';
import { compareKeys, endOfLedger, type Key, ledgerAfter, ledgerOfKey, parseKey } from '../subjects/key.ts';
import type { Selection } from '../subjects/selection.ts';
import type { Subject } from '../subjects/subject.ts';
import type { Feed } from './feed.ts';

export interface FeedBatch<Item> {
  /** Resuming after it gives exactly the records that follow this batch. */
  cursor: string;
  nodes: Item[];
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
  const { fromLedger, toLedger } = selection.range;
  let cursor = await startingKey(feed, after, selection);
  // A ledger's id is its first key, but nothing of this subject follows it in that ledger.
  if (subject.ofLedger && cursor.toid > 0n) cursor = endOfLedger(ledgerOfKey(cursor));
  let told = cursor;
  let toldAt = Date.now();
  const batchOf = (nodes: Item[]): FeedBatch<Item> => {
    [told, toldAt] = [cursor, Date.now()];
    return { cursor: subject.formatKey(cursor), nodes };
  };
  /** The first ledger still to be read; null until an empty database gets one. */
  const nextLedger = (head: Head): number | null => {
    const first = cursor.toid === 0n && !fromLedger ? oldestLedger(head) : ledgerAfter(cursor);
    return first === null ? null : Math.max(first, fromLedger ?? 0, FIRST_LEDGER);
  };

  checkHeld(feed.head, nextLedger(feed.head));
  yield batchOf([]);
  for (;;) {
    const { head } = feed;
    const next = nextLedger(head);
    if (next !== null && next > (toLedger ?? Infinity)) return;
    checkHeld(head, next);
    const held = next === null ? undefined : rangeHolding(head, next);
    const step =
      held &&
      (await readStep(feed, subject, selection, { cursor, next: next!, last: held.last, batchSize, signal }));
    if (step) {
      for (let at = 0; at < step.items.length; at += batchSize) {
        const nodes = step.items.slice(at, at + batchSize);
        cursor = subject.keyOf(nodes.at(-1)!);
        yield batchOf(nodes);
      }
      if (step.through !== null) cursor = endOfLedger(step.through);
    }
    if (heartbeatMs === 0 ? told !== cursor : Date.now() - toldAt >= heartbeatMs) yield batchOf([]);
    if (!step && head === feed.head) await feed.changed(signal);
  }
}

async function startingKey(feed: Feed, after: string | null, { range }: Selection<unknown>): Promise<Key> {
  if (after && after.trim() !== 'now') return parseKey(after);
  if (!after && (range.fromLedger || range.fromTime)) return parseKey('0');
  // The feed's copy may be a moment old, and what was committed before the request is not news.
  const latest = latestLedger(await readHead(feed.database.pool));
  return latest === null ? parseKey('0') : endOfLedger(latest);
}

/** A ledger past the head will come, if only once a replica has caught up. One in a gap would be skipped. */
function checkHeld(head: Head, next: number | null): void {
  if (next !== null && next < (latestLedger(head) ?? 0) && !rangeHolding(head, next))
    throw historyUnavailable(head, next);
}

interface Step<Item> {
  items: Item[];
  /** The last ledger that has now been read to its end, if any. */
  through: number | null;
}

/** Null while the database cannot be reached: the subscription waits, and loses nothing. */
async function readStep<Item>(
  feed: Feed,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  {
    cursor,
    next,
    last,
    batchSize,
    signal,
  }: { cursor: Key; next: number; last: number; batchSize: number; signal: AbortSignal },
): Promise<Step<Item> | null> {
  try {
    const live = selection.transactionHashes ? null : feed.liveLedger(next);
    if (live) {
      const items = await live.select(subject, selection);
      return { items: items.filter((item) => compareKeys(subject.keyOf(item), cursor) > 0), through: next };
    }
    const below = { toid: toid(last + 1), index: null };
    const window = { above: cursor, below, descending: false, limit: batchSize };
    const items = await scan(new Session(feed, signal), subject, selection, window);
    // Retention may have dropped these ledgers while they were being read.
    checkHeld(feed.head, next);
    return { items, through: items.length < batchSize ? last : null };
  } catch (error) {
    if (isTransient(error)) return null;
    throw error;
  }
}
