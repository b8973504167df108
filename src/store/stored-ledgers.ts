// Reads ledgers back as they are stored, for whatever derives something from them again.
import type { Ledger, LedgerClosing, LedgerCounts } from '../normalize/ledger.ts';
import type { Transaction } from '../normalize/transaction.ts';
import type { Network } from '../stellar/network.ts';
import { splitToid, toid } from '../stellar/toid.ts';
import * as xdr from '../stellar/xdr.ts';
import type { Queryable } from './database.ts';
import { unpackClosing, unpackTransaction } from './formats.ts';
import type { LedgerRange } from './ranges.ts';

/** The columns that a ledger of any release has. */
export const LEDGER_RECORD_COLUMNS = `
  sequence, close_time AS "closedAt", encode(hash_bytes, 'hex') AS hash, header,
  successful_transaction_count AS "successfulTransactionCount", failed_transaction_count AS "failedTransactionCount",
  operation_count AS "operationCount", tx_set_operation_count AS "txSetOperationCount"`;

export interface LedgerRecordColumns extends LedgerCounts {
  sequence: number;
  closedAt: bigint;
  hash: string;
  header: Uint8Array;
}

export interface StoredLedger extends LedgerRecordColumns {
  closing: Uint8Array;
  transactions: { id: bigint; body: Uint8Array }[];
}

/** A slice ends at whichever of these comes first, but holds at least one ledger. */
const SLICE = { ledgers: 200, transactions: 5000 };

/** The first stored ledgers of a range, as many as are worth holding in memory at once. */
export async function readSlice(client: Queryable, { first, last }: LedgerRange): Promise<StoredLedger[]> {
  const { rows } = await client.query<Omit<StoredLedger, 'transactions'>>(
    `SELECT ${LEDGER_RECORD_COLUMNS}, closing FROM ledgers WHERE sequence BETWEEN $1 AND $2 ORDER BY sequence LIMIT $3`,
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

export function ledgerRecord(stored: LedgerRecordColumns): Ledger {
  return {
    ...stored,
    closedAt: Number(stored.closedAt),
    header: xdr.Encoded.from(xdr.LedgerHeader, stored.header),
  };
}

/** Like `unpackLedger`, it hands over the transactions one by one and keeps none. */
export function unpackStored(
  stored: StoredLedger,
  network: Network,
  visit: (transaction: Transaction) => void,
): { ledger: Ledger; closing: LedgerClosing } {
  for (const { id, body } of stored.transactions) visit(unpackTransaction(id, body, network));
  const ledger = ledgerRecord(stored);
  return { ledger, closing: unpackClosing(ledger.sequence, ledger.closedAt, stored.closing) };
}
