import { RequestError } from '../runtime/request-error.ts';
import { pause } from '../runtime/waiting.ts';
import { type Database, isTransient } from '../store/database.ts';
import { Lock } from '../store/locks.ts';
import { holding } from '../store/ranges.ts';
import { heldLocks } from '../store/leader.ts';
import type { Selection } from '../subjects/selection.ts';
import type { Subject } from '../subjects/subject.ts';
import type { Feed } from './feed.ts';
import { type FeedBatch, follow, type FollowOptions } from './follow.ts';

const CHECK_MS = 250;
/** A backfill holds no lock while it starts, or reconnects. */
const PATIENCE_MS = 4000;

interface Databases {
  feed: Feed;
  primary: Database;
}

export function isHistoryUnavailable(error: unknown): error is RequestError {
  return error instanceof RequestError && error.extensions.code === 'HISTORY_UNAVAILABLE';
}

/** As `follow`, for readers with nobody at hand to try again: it waits at a gap for as long as that is being filled. */
export async function* followPatiently<Item>(
  databases: Databases,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  options: FollowOptions & { after: string },
): AsyncGenerator<FeedBatch<Item>, void> {
  let { after } = options;
  let giveUpAt: number | null = null;
  for (;;) {
    try {
      for await (const batch of follow(databases.feed, subject, selection, { ...options, after })) {
        if (batch.cursor !== after) giveUpAt = null;
        after = batch.cursor;
        yield batch;
      }
      return;
    } catch (error) {
      if (!isHistoryUnavailable(error)) throw error;
      if (giveUpAt === null || (await mayBeFilling(databases, error))) giveUpAt = Date.now() + PATIENCE_MS;
      if (Date.now() > giveUpAt) throw error;
      await pause(CHECK_MS, options.signal);
    }
  }
}

async function mayBeFilling({ feed, primary }: Databases, { extensions }: RequestError): Promise<boolean> {
  try {
    if ((await heldLocks(primary, Lock.BACKFILL)).length > 0) return true;
    // A follower that began before the gap's end fills it too, but does not bring back what was dropped.
    const gapEnd = Number(extensions.resumesAt) - 1;
    const followers = await heldLocks(primary, Lock.FOLLOWING_FROM);
    return followers.some((first) => first <= gapEnd) && !holding(feed.head.ingested, gapEnd);
  } catch (error) {
    if (isTransient(error)) return true;
    throw error;
  }
}
