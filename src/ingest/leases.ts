import { messageOf } from '../runtime/operator-error.ts';
import { pause } from '../runtime/waiting.ts';
import { type Database, databaseErrorCode, isTransient } from '../store/database.ts';
import { DISK_FULL, diskFullMessage } from '../store/disk.ts';
import { clearIngestionWait, recordIngestionWait } from '../store/head.ts';
import { Lease } from '../store/lease.ts';

export const RETRY_MS = 500;
const DISK_RETRY_MS = 2000;
const REPORT_EVERY_MS = 300_000;

/** Runs work that can be begun again, on a new lease whenever the last one is lost. Being stopped is no error. */
export async function withLeases(
  database: Database,
  signal: AbortSignal,
  work: (lease: Lease) => Promise<void>,
): Promise<void> {
  let unreachable = false;
  let diskFull: string | null = null;
  let reportedAt = 0;
  while (!signal.aborted) {
    let lease: Lease | undefined;
    try {
      lease = await Lease.open(database, { needsRoom: true });
      unreachable = false;
      await work(lease);
      if (diskFull) await clearIngestionWait(database.pool, diskFull);
      return;
    } catch (error) {
      if (signal.aborted) return;
      const full = [error, lease?.signal.reason].find((cause) => databaseErrorCode(cause) === DISK_FULL);
      if (full) {
        const message = diskFullMessage(messageOf(full));
        if (Date.now() - reportedAt > REPORT_EVERY_MS) {
          database.log.error(message);
          reportedAt = Date.now();
        }
        await recordIngestionWait(database.pool, (diskFull = message)).catch(() => {});
        await pause(DISK_RETRY_MS, signal).catch(() => {});
        continue;
      }
      if (!isTransient(error) && !lease?.signal.aborted) throw error;
      if (!unreachable) database.log.warn(`Waiting for the database: ${messageOf(error)}`);
      unreachable = true;
    } finally {
      await lease?.close();
    }
    await pause(RETRY_MS, signal).catch(() => {});
  }
}
