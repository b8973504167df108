import { availableParallelism } from 'node:os';
import type pg from 'pg';
import type { Checkpoint } from '../../sources/archive/history-archive.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type Database, inTransaction } from '../../store/database.ts';
import { lockHead, readHead } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import {
  beginLoad,
  buildDeferredIndex,
  checkLinkToCheckpoint,
  countBucket,
  findBootstrap,
  otherChain,
  recountTotals,
  setState,
} from '../../store/state/loading.ts';
import { tablesInScope } from '../../store/state/rows.ts';
import { advanceState } from '../../store/state/write.ts';
import { type BucketLoad, loadBuckets } from './buckets.ts';
import { announceLoad } from './estimate.ts';
import { replayRun } from './replay.ts';

const MOST_CONNECTIONS = 4;
/** A step that a crash loses is taken again, and the commit that ends the load waits for all before it. */
const STEP_SETTINGS = {
  max_parallel_maintenance_workers: 0,
  synchronous_commit: 'off',
};

type Step = (client: pg.ClientBase) => Promise<void>;

/**
 * Replaces state with a checkpoint's, then applies the ledgers after it that are already stored. State is
 * LOADING throughout, and every step is recorded, so that an interrupted load of the same checkpoint goes on.
 */
export async function bootstrap(
  load: BucketLoad,
  checkpoint: Checkpoint,
  database: Database,
  onBegun: () => Promise<void>,
): Promise<void> {
  const { lease, scope, signal } = load;
  const { log } = database;
  const step = <T>(work: (client: pg.ClientBase) => Promise<T>): Promise<T> => {
    signal.throwIfAborted();
    return lease.use((client) => inTransaction(client, work));
  };
  await lease.use((client) => checkSameChain(client, checkpoint));
  const { stateCoverage } = await lease.use(readHead);
  const begun = stateCoverage === 'LOADING' ? await lease.use(findBootstrap) : null;
  const resumed = begun?.header.equals(checkpoint.header.header.bytes) ? begun : null;
  log.info(
    resumed
      ? `Resuming the load of state at ledger ${checkpoint.sequence}, after ${resumed.bucketsLoaded} of its buckets`
      : `Loading state at ledger ${checkpoint.sequence}`,
  );
  if (!resumed) {
    announceLoad(checkpoint, scope, database);
    await step((client) => beginLoad(client, checkpoint.header.header));
  }
  await onBegun();
  await loadBuckets(load, checkpoint, { skip: resumed?.bucketsLoaded, onBucket: countBucket });

  log.info('Building the indexes of state');
  const { deferredIndexes } = (await lease.use(findBootstrap))!;
  await sideBySide(database, AbortSignal.any([signal, lease.signal]), [
    ...(scope === 'all' ? [recountTotals] : []),
    ...deferredIndexes.map(
      (definition): Step =>
        (client) =>
          buildDeferredIndex(client, definition),
    ),
  ]);
  await step(async (client) => {
    // A small sample is enough to plan by, and autovacuum takes a full one soon.
    await client.query('SET LOCAL default_statistics_target = 10');
    await client.query(
      `ANALYZE asset_totals, ${tablesInScope(scope)
        .map(({ name }) => name)
        .join()}`,
    );
  });
  while (await step((client) => catchUp(client, load)));
}

/** Runs each step in a transaction. Whole indexes on several connections cost less than parallel workers on each. */
async function sideBySide(database: Database, signal: AbortSignal, steps: Step[]): Promise<void> {
  const queue = steps.values();
  const clients: pg.Client[] = [];
  // Building an index can take minutes, and closing the connection is the way not to wait for it.
  const close = (): void => clients.forEach((client) => void client.end());
  async function work(): Promise<void> {
    const client = await database.connect(STEP_SETTINGS);
    clients.push(client);
    for (const step of queue) {
      signal.throwIfAborted();
      await inTransaction(client, step);
    }
  }
  signal.addEventListener('abort', close);
  const lanes = Array.from({ length: Math.min(availableParallelism(), MOST_CONNECTIONS) }, work);
  try {
    await Promise.all(lanes);
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}

/** Applies the next stored ledgers, or if there are none declares state loaded and returns false. */
async function catchUp(client: pg.ClientBase, load: BucketLoad): Promise<boolean> {
  const head = await lockHead(client);
  const first = head.stateLedger + 1;
  await checkLinkToCheckpoint(client, head.stateLedger);
  // A ledger that was stored for the kept names alone lacks the others' changes.
  const stored = holding(head.whole, first);
  if (!stored) {
    const latest = Math.max(head.projected.at(-1)?.last ?? 0, head.stateLedger);
    await setState(client, latest, latest === head.stateLedger ? 'COMPLETE' : 'PARTIAL');
    return false;
  }
  const { rows, last } = await replayRun(client, { first, last: stored.last }, load);
  await advanceState(client, rows, load.scope);
  await setState(client, last, 'LOADING');
  return true;
}

/** Compares a checkpoint with the stored ledger of its number and the next one, where there are such. */
export async function checkSameChain(client: pg.ClientBase, { sequence, header }: Checkpoint): Promise<void> {
  const { rows } = await client.query<{ sequence: number; hash: Buffer; header: Buffer }>(
    'SELECT sequence, hash_bytes AS hash, header FROM ledgers WHERE sequence IN ($1, $1 + 1)',
    [sequence],
  );
  for (const row of rows) {
    const hash =
      row.sequence === sequence
        ? row.hash.toString('hex')
        : xdr.decode(xdr.LedgerHeader, row.header).previousLedgerHash;
    if (hash !== header.hash) throw otherChain(sequence);
  }
}
