// Work that every serving process offers to do, and that only one may be doing at a time.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../runtime/operator-error.ts';
import { type Database, isTransient } from './database.ts';
import { Lease } from './lease.ts';

const RETRY_MS = 1000;

export interface Duty {
  /** For the log. */
  name: string;
  lock: [kind: number, key: number];
  /** `signal` aborts at shutdown, and when the lock is lost. */
  work(lease: Lease, signal: AbortSignal): Promise<void>;
}

/** Does the work whenever this process can get the lock, until the signal aborts. It never rejects. */
export async function runAsLeader(database: Database, duty: Duty, signal: AbortSignal): Promise<void> {
  const rest = (): Promise<unknown> => sleep(RETRY_MS, null, { signal }).catch(() => {});
  let reported = '';
  while (!signal.aborted) {
    let lease: Lease | undefined;
    try {
      lease = await Lease.open(database);
      // A replica has locks of its own, so it would make a second process the leader.
      while (!signal.aborted && !((await isWritable(lease)) && (await lease.tryLock(...duty.lock))))
        await rest();
      signal.throwIfAborted();
      await duty.work(lease, AbortSignal.any([signal, lease.signal]));
    } catch (error) {
      const message = messageOf(lease?.signal.aborted ? lease.signal.reason : error);
      if (signal.aborted) return;
      if (isTransient(error) || lease?.signal.aborted) {
        if (message !== reported) database.log.warn(`${duty.name} will go on shortly: ${message}`);
      } else if (message !== reported) database.log.error({ err: error }, `${duty.name} failed`);
      reported = message;
    } finally {
      await lease?.close();
    }
    await rest();
  }
}

async function isWritable(lease: Lease): Promise<boolean> {
  const { rows } = await lease.use((client) =>
    client.query<{ writable: boolean }>(
      `SELECT current_setting('transaction_read_only') = 'off' AS writable`,
    ),
  );
  return rows[0]!.writable;
}

/** The keys of the locks of one kind that any process holds. */
export async function heldLocks(database: Database, kind: number): Promise<number[]> {
  const rows = await database.rows<{ key: number }>(
    `SELECT objid::int AS key FROM pg_locks
     WHERE locktype = 'advisory' AND granted AND classid = $1 AND objsubid = 2
       AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
    [kind],
  );
  return rows.map(({ key }) => key);
}
