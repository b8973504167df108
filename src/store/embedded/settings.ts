import { totalmem } from 'node:os';

const MEGABYTE = 2 ** 20;

/** For bulk loads and short indexed reads on a small machine that also runs Sextant. */
export function defaultSettings(): Record<string, string> {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE;
  const share = (fraction: number, least: number, most: number): string =>
    `${Math.round(Math.min(most, Math.max(least, memory * fraction)))}MB`;
  return {
    shared_buffers: share(1 / 8, 64, 1024),
    effective_cache_size: share(1 / 2, 128, Infinity),
    maintenance_work_mem: share(1 / 32, 64, 256),
    work_mem: '16MB',
    wal_buffers: '32MB',
    // Each checkpoint makes the next change to a page log all of it.
    max_wal_size: '4GB',
    checkpoint_timeout: '15min',
    // Nothing replicates from it, so a table filled in the transaction that created it can skip the log.
    wal_level: 'minimal',
    max_wal_senders: '0',
    // Compiling a plan, or starting workers for it, takes longer than reading a page of rows.
    jit: 'off',
    max_parallel_workers_per_gather: '0',
    random_page_cost: '1.1',
    // A query locks every partition and index that it might read.
    max_locks_per_transaction: '512',
    log_line_prefix: '',
    log_min_error_statement: 'panic',
  };
}
