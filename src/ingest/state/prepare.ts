import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { CHECKPOINT_FREQUENCY } from '../../sources/archive/history-archive.ts';
import type { ArchiveMirrors } from '../../sources/archive/mirrors.ts';
import { Network } from '../../stellar/network.ts';
import { type Database, databaseErrorCode, inTransaction, isTransient } from '../../store/database.ts';
import { DISK_FULL, diskFullMessage } from '../../store/disk.ts';
import { type Head, latestLedger, lockHead, readHead, type StateScope } from '../../store/head.ts';
import { Lease } from '../../store/lease.ts';
import { Lock } from '../../store/locks.ts';
import { holding } from '../../store/ranges.ts';
import { changeScope, findBootstrap, setState } from '../../store/state/loading.ts';
import { bootstrap } from './bootstrap.ts';
import type { BucketLoad } from './buckets.ts';

export interface StateRequest {
  database: Database;
  /** Null keeps the database's. */
  scope: StateScope | null;
  mirrors: ArchiveMirrors | null;
  /** The ledgers that will be indexed next. If there will be none, `to` is the very checkpoint to load. */
  from: number | null;
  to: number | null;
  stateOnly: boolean;
  /** Whether the source's second ledger changes the one entry of its first, as on the simulated network. */
  revealsGenesis: boolean;
  log: Logger;
  signal: AbortSignal;
  onProgress: BucketLoad['onProgress'];
  /** Told, once a load has begun, the first ledger to index meanwhile. The load then outlasts any failure. */
  onLoading?: (start: number | null) => void;
}

const RETRY_MS = 500;
/** A failed load downloads its bucket again, so it waits longer each time. */
const RELOAD_MS = { first: 15_000, most: 1_800_000 };
const GENESIS = 1;
/** History begins at most this long before `from`, to join it to state. An archive lags by up to two checkpoints. */
const MOST_EXTRA_LEDGERS = 3 * CHECKPOINT_FREQUENCY;

/** Brings state to the scope asked for and loads it if need be. Returns the first ledger to index in place of `from`. */
export async function ensureState(request: StateRequest): Promise<number | null> {
  const { database, from, log, signal, onLoading } = request;
  let inBackground = false;
  async function onBegun(): Promise<void> {
    if (!onLoading || inBackground) return;
    const head = await readHead(database.pool);
    if (head.stateCoverage !== 'LOADING' || head.stateScope !== (request.scope ?? head.stateScope)) return;
    inBackground = true;
    onLoading(joinedStart(head, request) ?? from);
  }

  for (let warned = false, wait = RELOAD_MS.first; ; warned = true) {
    try {
      const before = await readHead(database.pool);
      if (!hasWork(before, request)) return joinedStart(before, request) ?? from;
      return await withBootstrapLease(request, onBegun, async (lease) => {
        await prepare(lease, request, onBegun);
        return inBackground ? from : (joinedStart(await lease.use(readHead), request) ?? from);
      });
    } catch (error) {
      if (signal.aborted) throw error;
      if (isTransient(error)) {
        if (!warned) log.warn(`Waiting for the database: ${messageOf(error)}`);
        await sleep(RETRY_MS, null, { signal });
        continue;
      }
      const full = databaseErrorCode(error) === DISK_FULL;
      if (!full && !inBackground) throw error;
      const cause = full ? diskFullMessage(messageOf(error)) : messageOf(error);
      log.error(`The load of state will go on in ${wait / 1000} s. ${cause}`);
      await sleep(wait, null, { signal });
      wait = Math.min(2 * wait, RELOAD_MS.most);
    }
  }
}

function hasWork(head: Head, request: StateRequest): boolean {
  const changesScope = (request.scope ?? head.stateScope) !== head.stateScope;
  return (
    changesScope ||
    head.stateCoverage === 'LOADING' ||
    beginsAtGenesis(head, request) ||
    needsLoad(head, request)
  );
}

function beginsAtGenesis(head: Head, { revealsGenesis, from }: StateRequest): boolean {
  const isEmpty = head.stateLedger === 0 && head.ranges.length === 0;
  return revealsGenesis && isEmpty && head.stateScope !== 'none' && (from ?? 0) <= GENESIS + 1;
}

function needsLoad(head: Head, { mirrors, from, to, stateOnly }: StateRequest): boolean {
  if (!mirrors || head.stateScope === 'none') return false;
  if (head.stateCoverage !== 'COMPLETE') return true;
  return stateOnly ? (to ?? 0) > head.stateLedger : !joins(head.stateLedger, from);
}

function joins(stateLedger: number, from: number | null): boolean {
  return (from ?? 0) <= stateLedger + 1 + MOST_EXTRA_LEDGERS;
}

/** An earlier start than `from`, where that keeps complete state complete. */
function joinedStart(
  { stateLedger, stateCoverage }: Head,
  { from, mirrors, log }: StateRequest,
): number | null {
  if (stateCoverage === 'PARTIAL' || from === null || from <= stateLedger + 1) return null;
  if (mirrors && joins(stateLedger, from)) {
    log.info(`Indexing from ledger ${stateLedger + 1} rather than ${from}, so that state stays complete`);
    return stateLedger + 1;
  }
  log.warn(
    `State is complete at ledger ${stateLedger}. Going on from ${from} leaves a gap, and makes it partial.`,
  );
  return null;
}

/** One process at a time prepares state. The others wait, and then find nothing left to do. */
async function withBootstrapLease<T>(
  { database, log, signal }: StateRequest,
  onWaiting: () => Promise<void>,
  work: (lease: Lease) => Promise<T>,
): Promise<T> {
  const lease = await Lease.open(database, { needsRoom: true });
  // Closing the connection is the way not to wait for a long statement.
  const close = (): void => void lease.close();
  signal.addEventListener('abort', close);
  try {
    if (!(await lease.tryLock(Lock.BOOTSTRAP))) {
      log.info('Another process is preparing state; waiting for it.');
      while (!(await lease.tryLock(Lock.BOOTSTRAP))) {
        await onWaiting();
        await sleep(RETRY_MS, null, { signal });
      }
    }
    return await work(lease);
  } finally {
    signal.removeEventListener('abort', close);
    await lease.close();
  }
}

async function prepare(lease: Lease, request: StateRequest, onBegun: () => Promise<void>): Promise<void> {
  const { mirrors, scope, log, signal, onProgress } = request;
  const head = await lease.use((connection) =>
    inTransaction(connection, async (client) => {
      const { stateScope } = await lockHead(client);
      if (scope !== null && scope !== stateScope) await changeScope(client, scope);
      if (beginsAtGenesis(await readHead(client), request)) await setState(client, GENESIS, 'COMPLETE');
      return readHead(client);
    }),
  );
  if (!mirrors && head.stateCoverage === 'LOADING') {
    throw new OperatorError(
      'A load of state was interrupted. Give --archive to finish it, or --state none to drop it.',
    );
  }
  if (!mirrors || !needsLoad(head, request)) return;

  const sequence = await chooseCheckpoint(lease, head, mirrors, request);
  if (sequence === null) return;
  const started = Date.now();
  const load = {
    lease,
    mirrors,
    network: new Network(head.passphrase),
    scope: head.stateScope,
    signal,
    onProgress,
  };
  await bootstrap(load, await mirrors.checkpoint(sequence), request.database, onBegun);
  const { stateLedger, stateCoverage } = await lease.use(readHead);
  const seconds = ((Date.now() - started) / 1000).toFixed(1);
  log.info(`State is ${stateCoverage.toLowerCase()} at ledger ${stateLedger}, after ${seconds} s`);
}

/**
 * Every ledger after the checkpoint must reach state: from stored history as far as that goes, and then from
 * the source. The newest checkpoint leaves the fewest, and history that begins before it catches up with it.
 */
async function chooseCheckpoint(
  lease: Lease,
  head: Head,
  mirrors: ArchiveMirrors,
  request: StateRequest,
): Promise<number | null> {
  const { from, to, stateOnly, log } = request;
  const latest = latestLedger(head) ?? 0;
  const earliest = (holding(head.whole, latest)?.first ?? latest + 1) - 1;
  const isUsable = (sequence: number): boolean => sequence >= earliest && joins(sequence, from);
  const exact = stateOnly ? to : null;
  const bound = Math.max(to ?? Infinity, latest);
  const begun = head.stateCoverage === 'LOADING' ? (await lease.use(findBootstrap))?.checkpoint : undefined;
  if (exact === null && begun !== undefined && begun <= bound && isUsable(begun)) return begun;

  const sequence = exact ?? (await mirrors.newestUpTo(bound));
  if (sequence !== null && isUsable(sequence)) return sequence;
  const problem =
    sequence === null
      ? `The archive has no checkpoint at or before ledger ${bound}.`
      : `The checkpoint ${sequence} is too old: ledger ${sequence + 1} is neither stored whole with the newest ledgers nor about to be indexed.`;
  if (stateOnly || head.stateCoverage === 'LOADING') throw new OperatorError(`Cannot load state. ${problem}`);
  log.warn(`State will be partial. ${problem} Start again once the archive has a later checkpoint.`);
  return null;
}
