import { messageOf } from '../runtime/operator-error.ts';
import { pause } from '../runtime/waiting.ts';
import { type Database, isTransient } from '../store/database.ts';
import { Lease } from '../store/lease.ts';

export const RETRY_MS = 500;

/** Runs work that can be begun again, on a new lease whenever the last one is lost. Being stopped is no error. */
export async function withLeases(
  database: Database,
  signal: AbortSignal,
  work: (lease: Lease) => Promise<void>,
): Promise<void> {
  let unreachable = false;
  while (!signal.aborted) {
    let lease: Lease | undefined;
    try {
      lease = await Lease.open(database);
      unreachable = false;
      return await work(lease);
    } catch (error) {
      if (signal.aborted) return;
      if (!isTransient(error) && !lease?.signal.aborted) throw error;
      if (!unreachable) database.log.warn(`Waiting for the database: ${messageOf(error)}`);
      unreachable = true;
    } finally {
      await lease?.close();
    }
    await pause(RETRY_MS, signal).catch(() => {});
  }
}
