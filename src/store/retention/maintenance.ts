import { pause } from '../../runtime/waiting.ts';
import type { Database } from '../database.ts';
import { Lease } from '../lease.ts';
import { Lock } from '../locks.ts';
import type { Partition } from '../partitions.ts';
import { dropUnusedSchemas } from '../servers/remote-schemas.ts';
import { dropSuccessors, type Successor, swapPartition } from './swap.ts';

const RETRY_MS = 250;
/** A lock that was not free in time, and a deadlock. */
const BUSY_CODES = ['55P03', '40P01'];

/** Gives `work` the sole right to drop and replace partitions, and clears away what it or a predecessor left. */
export async function withMaintenance<T>(
  database: Database,
  signal: AbortSignal,
  work: (lease: Lease) => Promise<T>,
): Promise<T> {
  const lease = await Lease.open(database);
  try {
    while (!(await lease.tryLock(Lock.RETENTION))) await pause(RETRY_MS, signal);
    await lease.use(dropSuccessors);
    const result = await work(lease);
    await lease.use(dropSuccessors);
    await dropUnusedSchemas(lease, database.log);
    return result;
  } finally {
    await lease.close();
  }
}

/** Tries a swap until no statement is in its way. Between tries it holds nobody up. */
export async function swapWhenFree(
  lease: Lease,
  partition: Partition,
  successor: Successor | null,
  signal: AbortSignal,
): Promise<boolean> {
  for (let wait = RETRY_MS; ; wait = Math.min(2 * wait, 20 * RETRY_MS)) {
    try {
      return await lease.use((client) => swapPartition(client, partition, successor));
    } catch (error) {
      if (!BUSY_CODES.includes((error as { code?: string }).code ?? '')) throw error;
    }
    await pause(wait, signal);
  }
}
