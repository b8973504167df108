import { reindex } from '../ingest/reindex.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import { pause } from '../runtime/waiting.ts';
import { heldLedgers, pendingLedgers } from '../store/derived.ts';
import { readHead } from '../store/head.ts';
import { type Duty, runAsLeader } from '../store/leader.ts';
import { Lock } from '../store/locks.ts';
import { countLedgers, describeRanges, difference, intersection, type LedgerRange } from '../store/ranges.ts';
import { chooseTables, requestReindex } from '../store/reindex/requests.ts';
import { pendingStateUpgrades, upgradeState } from '../store/state/upgrade.ts';
import { isRecordTable, RECORD_TABLES, type RecordTable } from '../subjects/subject.ts';
import type { Installation } from './installation.ts';

export interface TableOptions {
  /** `all`, `none`, or names parted by commas. The database remembers it. */
  tables?: string;
  /** False leaves pending ledgers to `sextant reindex`. */
  reindex?: boolean;
}

export interface ReindexOptions extends Pick<TableOptions, 'tables'> {
  from?: number;
  to?: number;
  /** Whether to leave alone the ledgers that are up to date. */
  pending?: boolean;
  threads: number;
}

const LOOK_EVERY_MS = 10_000;
const ALL_LEDGERS = { first: 0, last: 2 ** 31 - 1 };

export function parseTables(text: string): RecordTable[] {
  const names = text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (names.join() === 'all') return [...RECORD_TABLES];
  if (names.join() === 'none') return [];
  if (names.length > 0 && names.every(isRecordTable))
    return RECORD_TABLES.filter((table) => names.includes(table));
  throw new OperatorError(
    `--tables must be all, none, or a list of ${RECORD_TABLES.join(', ')}. Ledgers and transactions are always filled.`,
  );
}

export async function prepareTables({ database }: Installation, { tables }: TableOptions): Promise<void> {
  if (tables !== undefined) await chooseTables(database, parseTables(tables));
}

/** Rebuilds a range, or goes on with a rebuild that was interrupted. */
export async function runReindex(installation: Installation, options: ReindexOptions): Promise<void> {
  const { database, log } = installation;
  const range = { first: options.from ?? ALL_LEDGERS.first, last: options.to ?? ALL_LEDGERS.last };
  if (range.first > range.last) throw new OperatorError('--from is after --to.');
  const held = heldLedgers(await readHead(database.pool));
  const bounded = options.from !== undefined || options.to !== undefined;
  if (bounded && intersection(held, [range]).length === 0)
    throw new OperatorError(`No ledger in that range is held. The database has ${describeRanges(held)}.`);
  await prepareTables(installation, options);
  if (!options.pending) await requestReindex(database, range);
  await catchUp(installation, range, options.threads);
  if (difference(held, [range]).length > 0 && !options.pending)
    log.info("Tokens' sums cover all ledgers, so only a reindex without --from and --to rebuilds them.");
}

async function catchUp(installation: Installation, range: LedgerRange, threads: number): Promise<void> {
  const { database, log, signal } = installation;
  const startedAt = Date.now();
  const pending = intersection(pendingLedgers(await readHead(database.pool)), [range]);
  const total = countLedgers(pending);
  log.info(total === 0 ? 'No ledger needs reindexing' : `Reindexing ledgers ${describeRanges(pending)}`);
  const progress = installation.startProgress('Reindexing', 'ledgers');
  await reindex({
    database,
    range,
    threads,
    signal,
    onProgress: (left) => progress.update(Math.max(0, total - countLedgers(left)), total),
  }).finally(() => progress.finish());
  signal.throwIfAborted();
  if (total > 0) log.info(`Reindexed ${total} ledgers in ${((Date.now() - startedAt) / 1000).toFixed(1)} s`);

  const rows = installation.startProgress('Filling the readable columns of state', 'rows');
  await upgradeState(database, signal, ({ table, rows: done }) => rows.update(done, null, table)).finally(
    () => rows.finish(),
  );
}

/** Keeps the database up to date with one thread, in one process at a time, until shutdown. It never rejects. */
export async function reindexInBackground(installation: Installation, options: TableOptions): Promise<void> {
  if (options.reindex === false) return;
  const { database, signal } = installation;
  const isPending = async (): Promise<boolean> => {
    const head = await readHead(database.pool);
    // State that is being loaded cannot be filled in until the load ends.
    const state = head.stateCoverage === 'LOADING' ? [] : await pendingStateUpgrades(database.pool);
    return pendingLedgers(head).length + state.length > 0;
  };
  while (!signal.aborted) {
    if (await isPending().catch(() => false)) {
      const done = new AbortController();
      const work = (_: unknown, leading: AbortSignal): Promise<void> =>
        catchUp({ ...installation, signal: leading }, ALL_LEDGERS, 1).then(() => done.abort());
      const duty: Duty = { name: 'Reindexing', lock: [Lock.BACKGROUND_REINDEX, 0], work };
      await runAsLeader(database, duty, AbortSignal.any([signal, done.signal]));
    }
    await pause(LOOK_EVERY_MS, signal).catch(() => {});
  }
}

/** For ingestion with no gateway beside it. What is still pending when that ends is left for later. */
export async function withReindexing(
  installation: Installation,
  options: TableOptions,
  ingest: () => Promise<void>,
): Promise<void> {
  await prepareTables(installation, options);
  const ended = new AbortController();
  const signal = AbortSignal.any([installation.signal, ended.signal]);
  const background = reindexInBackground({ ...installation, signal }, options);
  try {
    await ingest();
  } finally {
    ended.abort();
    await background;
  }
  const pending = pendingLedgers(await readHead(installation.database.pool));
  if (pending.length > 0)
    installation.log.info(`Ledgers ${describeRanges(pending)} await "sextant reindex --pending".`);
}
