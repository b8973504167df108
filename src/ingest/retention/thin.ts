import { once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { splitToid, toid } from '../../stellar/toid.ts';
import { copyInto } from '../../store/copy.ts';
import type { Queryable } from '../../store/database.ts';
import type { Head } from '../../store/head.ts';
import type { HistoryRows } from '../../store/history-rows.ts';
import type { Lease } from '../../store/lease.ts';
import { createTableLike, HISTORY_TABLES, type Partition } from '../../store/partitions.ts';
import { intersection } from '../../store/ranges.ts';
import { keptNames } from '../../store/retention/coverage.ts';
import { successorName } from '../../store/retention/swap.ts';
import type { StoredLedger, ThinSettings } from './thin-worker.ts';

const WORKER_FILE = new URL(`thin-worker${extname(import.meta.filename)}`, import.meta.url);

/** A slice ends at whichever of these comes first, but holds at least one ledger. */
const SLICE = { ledgers: 200, transactions: 5000 };

/** Copies what a partition has of the kept names into its successors, with a thread of its own. */
export class Thinner {
  readonly #worker: Worker;
  readonly #failed: Promise<never>;

  constructor(head: Head) {
    // The ends of a name's ranges stay, so that a time can be told to lie inside or outside of them.
    const boundaries = Object.values(head.kept).flatMap((ranges) =>
      ranges.flatMap(({ first, last }) => [first, last]),
    );
    const workerData: ThinSettings = { passphrase: head.passphrase, names: keptNames(head), boundaries };
    this.#worker = new Worker(WORKER_FILE, { workerData });
    this.#failed = new Promise((_, reject) => this.#worker.once('error', reject));
    this.#failed.catch(() => {});
  }

  static isNeeded({ kept }: Head, partition: Partition): boolean {
    return Object.values(kept).some((ranges) => intersection(ranges, [partition]).length > 0);
  }

  /** Returns whether anything stays. */
  async writeSuccessors(lease: Lease, partition: Partition, signal: AbortSignal): Promise<boolean> {
    for (const table of HISTORY_TABLES) {
      const { partitionedBy: column } = table;
      const name = successorName(table, partition);
      // With its bounds as a constraint, attaching the table does not have to read it.
      const bounds = `${column} >= ${table.lowestIn(partition.first)} AND ${column} < ${table.lowestIn(partition.last + 1)}`;
      await lease.use((client) =>
        client.query(`${createTableLike(table, name)}; ALTER TABLE ${name} ADD CHECK (${bounds})`),
      );
    }
    let stays = false;
    for (let first = partition.first; ;) {
      signal.throwIfAborted();
      const ledgers = await lease.use((client) => readSlice(client, first, partition.last));
      if (ledgers.length === 0) return stays;
      first = ledgers.at(-1)!.sequence + 1;
      this.#worker.postMessage(ledgers);
      const [rows] = (await Promise.race([this.#failed, once(this.#worker, 'message')])) as [HistoryRows];
      stays ||= rows.ledgers.length > 0;
      for (const table of HISTORY_TABLES) {
        await lease.use((client) => copyInto(client, successorName(table, partition), rows[table.name]));
      }
    }
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}

async function readSlice(client: Queryable, first: number, last: number): Promise<StoredLedger[]> {
  const { rows } = await client.query<Omit<StoredLedger, 'transactions'>>(
    `SELECT sequence, closed_at AS "closedAt", encode(hash, 'hex') AS hash, header, closing,
       successful_transaction_count AS "successfulTransactionCount", failed_transaction_count AS "failedTransactionCount",
       operation_count AS "operationCount", tx_set_operation_count AS "txSetOperationCount"
     FROM ledgers WHERE sequence BETWEEN $1 AND $2 ORDER BY sequence LIMIT $3`,
    [first, last, SLICE.ledgers],
  );
  let room = SLICE.transactions;
  const ledgers = rows.filter(
    (row, i) => (room -= row.successfulTransactionCount + row.failedTransactionCount) >= 0 || i === 0,
  );
  if (ledgers.length === 0) return [];
  const transactions = await client.query<StoredLedger['transactions'][number]>(
    'SELECT id, body FROM transactions WHERE id >= $1 AND id < $2 ORDER BY id',
    [toid(first), toid(ledgers.at(-1)!.sequence + 1)],
  );
  const byLedger = Map.groupBy(transactions.rows, ({ id }) => splitToid(id).ledger);
  return ledgers.map((ledger) => ({ ...ledger, transactions: byLedger.get(ledger.sequence) ?? [] }));
}
