import { isDeepStrictEqual } from 'node:util';
import type pg from 'pg';
import { OperatorError } from '../runtime/operator-error.ts';
import * as xdr from '../stellar/xdr.ts';
import type { KeptName } from '../subjects/keep.ts';
import type { RecordTable } from '../subjects/subject.ts';
import { copyInto } from './copy.ts';
import { ensurePartitions } from './create-partitions.ts';
import { inTransaction } from './database.ts';
import { tablesFor, withWritten } from './derived.ts';
import { leftToFollower } from './follower.ts';
import { announceHead, type Head, lockHead, writeCoverage } from './head.ts';
import { copyTarget, type HistoryRows } from './history-rows.ts';
import { HISTORY_TABLES } from './partitions.ts';
import { type BlockRows, mergeBlocks } from './postings.ts';
import { PROJECTIONS } from './projections.ts';
import { covers, type LedgerRange, overlaps, union } from './ranges.ts';
import { keptNames, type Policy, storedLedgers, withStored } from './retention/coverage.ts';
import { clearHistory } from './retention/clear.ts';

/** Consecutive ledgers, ready to be written. */
export interface Batch {
  range: LedgerRange;
  /** The hash that the first ledger links to, and the last ledger's own. */
  previousHash: string;
  lastHash: string;
  transactionCount: number;
  history: HistoryRows & { blocks: BlockRows };
  /** The tables that `history` fills. */
  tables: RecordTable[];
  /** The names to which `history` is confined; null if it has every transaction. */
  only: KeptName[] | null;
  /** One for each of `PROJECTIONS`, which see every transaction whatever is kept. */
  projections: unknown[];
}

export interface CommitSettings {
  /** The head by which the batch was planned. */
  planned: Head;
  policy: Policy;
  sourceTip: number | null;
}

/** Another process has changed what the batch was planned by, most often by storing the same ledgers first. */
export class OverlapError extends Error {}

export function unlessOverlap(error: unknown): void {
  if (!(error instanceof OverlapError)) throw error;
}

/** A ledger is there already, or its partition has just been dropped. */
const OVERLAP_CODES = ['23505', '23514'];

/** History, state and the head move together or not at all. */
export async function commitBatch(
  client: pg.ClientBase,
  batch: Batch,
  { planned, policy, sourceTip }: CommitSettings,
): Promise<void> {
  const { range, only } = batch;
  const stores = !overlaps(storedLedgers(planned, policy), range);
  const partitions = stores ? await ensurePartitions(client, range, planned.partitionLedgers) : [];
  // Another server commits just before this one does, so it may hold rows from an attempt that failed.
  const replaces = overlaps(planned.ingested, range) || partitions.some(({ server }) => server !== null);

  await inTransaction(client, async () => {
    // History is written before the head is locked, so that several processes can write it side by side.
    if (stores) await writeHistory(client, batch, replaces);
    const head = await lockHead(client);
    if (stores && !isStillNeeded(batch, head, policy, replaces)) throw new OverlapError();
    await checkLinks(client, batch);
    if (stores) await mergeBlocks(client, batch.history.blocks);

    const projects = await isDueForProjection(client, range, head);
    const advancesState =
      projects &&
      head.stateScope !== 'none' &&
      head.stateCoverage !== 'LOADING' &&
      range.last > head.stateLedger;
    for (const [i, projection] of projects ? PROJECTIONS.entries() : []) {
      await projection.write(client, batch.projections[i], { range, head, advancesState });
    }

    const coverage = stores
      ? {
          ...withStored(head, range, only !== null, policy),
          derived: withWritten(head.derived, range, batch.tables),
        }
      : head;
    await writeCoverage(client, { ...coverage, projected: union(head.projected, projects ? [range] : []) });
    const stateBroken = advancesState && range.first > head.stateLedger + 1;
    const written = await client.query(MARK_COMMIT, [
      advancesState ? range.last : head.stateLedger,
      stateBroken ? 'PARTIAL' : head.stateCoverage,
      sourceTip,
      partitions.map(({ first }) => first),
    ]);
    if (written.rowCount !== partitions.length) throw new OverlapError();
    await announceHead(client);
  });
}

const MARK_COMMIT = `
  WITH moved AS (UPDATE head SET state_ledger = $1, state_coverage = $2, source_tip = $3,
    ingestion_error = NULL, ingestion_wait = NULL)
  UPDATE partitions SET writes = writes + 1, thinned = false, summarized = false WHERE first_ledger = ANY($4)`;

export async function copyHistory(client: pg.ClientBase, rows: HistoryRows): Promise<void> {
  for (const { name } of HISTORY_TABLES) {
    await copyInto(client, copyTarget(name), rows[name]).catch((error: pg.DatabaseError) => {
      throw OVERLAP_CODES.includes(error.code!) ? new OverlapError() : error;
    });
  }
}

async function writeHistory(
  client: pg.ClientBase,
  { range, history }: Batch,
  replaces: boolean,
): Promise<void> {
  const replaced = replaces && (await clearHistory(client, range, history.postings)).ledgers.at(-1);
  await copyHistory(client, history);
  if (!replaced) return;
  const { sequence, hash } = replaced;
  const same = await client.query('SELECT FROM ledgers WHERE sequence = $1 AND hash_bytes = $2', [
    sequence,
    hash,
  ]);
  if (same.rowCount === 0) throw otherChain(`Ledger ${sequence} differs from the one stored`);
}

function isStillNeeded(
  { range, only, tables }: Batch,
  head: Head,
  policy: Policy,
  replaces: boolean,
): boolean {
  if (only && !isDeepStrictEqual(only, keptNames(head))) return false;
  if (!isDeepStrictEqual(tables, tablesFor(head, range))) return false;
  return !overlaps(replaces ? storedLedgers(head, policy) : head.ingested, range);
}

async function isDueForProjection(client: pg.ClientBase, range: LedgerRange, head: Head): Promise<boolean> {
  if (covers(head.projected, range)) return false;
  if (overlaps(head.projected, range)) throw new OverlapError();
  const isAhead = range.first > (head.projected.at(-1)?.last ?? 0) + 1;
  return !isAhead || !covers(await leftToFollower(client, head), range);
}

/** The batch must fit between the stored ledgers on either side, and end in the stored one if it is not new. */
async function checkLinks(client: pg.ClientBase, { range, previousHash, lastHash }: Batch): Promise<void> {
  const { rows } = await client.query<{ sequence: number; hash: Buffer; header: Buffer }>(
    'SELECT sequence, hash_bytes AS hash, header FROM ledgers WHERE sequence IN ($1, $2, $3)',
    [range.first - 1, range.last, range.last + 1],
  );
  for (const { sequence, hash, header } of rows) {
    const before = sequence < range.first;
    const stored =
      sequence > range.last ? xdr.decode(xdr.LedgerHeader, header).previousLedgerHash : hash.toString('hex');
    if (stored === (before ? previousHash : lastHash)) continue;
    const ledger = before ? range.first : range.last;
    throw otherChain(`Ledger ${ledger} has a broken hash link to the stored ledger ${sequence}`);
  }
}

function otherChain(evidence: string): OperatorError {
  return new OperatorError(
    `${evidence}: the source holds another chain than the database. If the network was reset, start a new database, or pass --wipe-after-reset to empty this one.`,
  );
}
