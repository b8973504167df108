import type pg from 'pg';
import { OperatorError } from '../runtime/operator-error.ts';
import * as xdr from '../stellar/xdr.ts';
import { copyInto } from './copy.ts';
import { inTransaction } from './database.ts';
import { announceHead, type Head, type LedgerRange, lockHead } from './head.ts';
import type { HistoryRows } from './history-rows.ts';
import { ensurePartitions } from './partitions.ts';
import { PROJECTIONS } from './projections.ts';

/** Consecutive ledgers, ready to be written. */
export interface Batch {
  range: LedgerRange;
  /** The hash that the first ledger links to, and the last ledger's own. */
  previousHash: string;
  lastHash: string;
  transactionCount: number;
  history: HistoryRows;
  /** One for each of `PROJECTIONS`. */
  projections: unknown[];
}

/** Another process stored some of the same ledgers first. */
export class OverlapError extends Error {}

const UNIQUE_VIOLATION = '23505';

/** History, state and the head move together or not at all. */
export async function commitBatch(
  client: pg.ClientBase,
  batch: Batch,
  { partitionLedgers, sourceTip }: { partitionLedgers: number; sourceTip: number | null },
): Promise<void> {
  const { range, history } = batch;
  await ensurePartitions(client, range, partitionLedgers);
  await inTransaction(client, async () => {
    // History is written before the head is locked, so that several processes can write it side by side.
    await copyInto(client, 'ledgers', history.ledgers).catch((error: pg.DatabaseError) => {
      throw error.code === UNIQUE_VIOLATION ? new OverlapError() : error;
    });
    await copyInto(client, 'transactions', history.transactions);
    await copyInto(client, 'postings', history.postings);

    const head = await lockHead(client);
    await checkNeighbours(client, batch);
    const advancesState =
      head.stateScope !== 'none' && head.stateCoverage !== 'LOADING' && range.last > head.stateLedger;
    for (const [i, projection] of PROJECTIONS.entries()) {
      await projection.write(client, batch.projections[i], { range, head, advancesState });
    }
    await addRange(client, head, range);
    const stateBroken = advancesState && range.first > head.stateLedger + 1;
    await client.query(
      'UPDATE head SET state_ledger = $1, state_coverage = $2, source_tip = $3, ingestion_error = NULL',
      [
        advancesState ? range.last : head.stateLedger,
        stateBroken ? 'PARTIAL' : head.stateCoverage,
        sourceTip,
      ],
    );
    await announceHead(client);
  });
}

async function checkNeighbours(
  client: pg.ClientBase,
  { range, previousHash, lastHash }: Batch,
): Promise<void> {
  const { rows } = await client.query<{ sequence: number; hash: Buffer; header: Buffer }>(
    'SELECT sequence, hash, header FROM ledgers WHERE sequence IN ($1, $2)',
    [range.first - 1, range.last + 1],
  );
  for (const { sequence, hash, header } of rows) {
    const before = sequence < range.first;
    const stored = before ? hash.toString('hex') : xdr.decode(xdr.LedgerHeader, header).previousLedgerHash;
    if (stored === (before ? previousHash : lastHash)) continue;
    throw new OperatorError(
      `Ledger ${before ? range.first : range.last} has a broken hash link to the stored ledger ${sequence}: ` +
        'the source holds another chain than the database. If the network was reset, start a new database.',
    );
  }
}

async function addRange(client: pg.ClientBase, { ranges }: Head, added: LedgerRange): Promise<void> {
  const first = ranges.find(({ last }) => last === added.first - 1)?.first ?? added.first;
  const following = ranges.find((range) => range.first === added.last + 1);
  if (following) await client.query('DELETE FROM ledger_ranges WHERE first_ledger = $1', [following.first]);
  await client.query(
    'INSERT INTO ledger_ranges VALUES ($1, $2) ON CONFLICT (first_ledger) DO UPDATE SET last_ledger = $2',
    [first, following?.last ?? added.last],
  );
}
