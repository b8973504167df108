// From any row of history to the rest of its transaction. A derived row has that in hand; a stored one reads it.
import type { OperationRow } from '../normalize/rows/operation-row.ts';
import { DERIVED_FROM, type HistoryRow } from '../normalize/rows/row.ts';
import { type TransactionRow, transactionRow } from '../normalize/rows/transaction-row.ts';
import type { Operation, Transaction } from '../normalize/transaction.ts';
import { splitToid } from '../stellar/toid.ts';
import { hasCurrentRows } from '../store/derived.ts';
import { unpackTransaction } from '../store/formats.ts';
import { operations } from '../subjects/operations.ts';
import { isRecordTable, type Subject } from '../subjects/subject.ts';
import { historyUnavailable } from './availability.ts';
import type { Session } from './session.ts';
import { loadRecordsOf } from './stored-rows.ts';
import { loadTransactionRow, type RowWithBody } from './transaction-rows.ts';
import { loadTransaction } from './transactions.ts';

/** A transaction's own row, or that of a part of it. */
export type RowOfTransaction = Pick<HistoryRow, 'ledgerSequence' | typeof DERIVED_FROM> &
  ({ id: bigint } | { transactionId: bigint });

function transactionIdOf(row: RowOfTransaction): bigint {
  return 'transactionId' in row ? row.transactionId : row.id;
}

/** Retention can drop a transaction between two reads. */
function held<Found>(session: Session, { ledgerSequence }: RowOfTransaction, found: Found | null): Found {
  if (found === null) throw historyUnavailable(session.reader.head, ledgerSequence);
  return found;
}

const opened = new WeakMap<RowOfTransaction, Transaction>();

/** The row's transaction, decoded from its body. */
export function openBody(session: Session, row: RowOfTransaction): Transaction | Promise<Transaction> {
  const inHand = row[DERIVED_FROM] ?? opened.get(row);
  if (inHand) return inHand;
  const remember = (transaction: Transaction): Transaction => opened.set(row, transaction).get(row)!;
  const { id, body } = row as Partial<RowWithBody>;
  if (body) return remember(unpackTransaction(id!, body, session.network));
  return loadTransaction(session, transactionIdOf(row)).then((found) => remember(held(session, row, found)));
}

/** For a resolver that needs XDR. It makes no promise where the body is in hand. */
export function fromBody<Value>(
  session: Session,
  row: RowOfTransaction,
  read: (transaction: Transaction) => Value,
): Value | Promise<Value> {
  const body = openBody(session, row);
  return body instanceof Promise ? body.then(read) : read(body);
}

export function operationIn({ operations }: Transaction, id: bigint): Operation {
  return operations[splitToid(id).operation - 1]!;
}

export function transactionOf(
  session: Session,
  row: RowOfTransaction,
): TransactionRow | Promise<TransactionRow> {
  const inHand = row[DERIVED_FROM];
  if (inHand) return transactionRow(inHand);
  return loadTransactionRow(session, transactionIdOf(row)).then((found) => held(session, row, found));
}

const derivedRecords = new WeakMap<Transaction, Map<object, readonly unknown[]>>();

/** Each of a hundred operations may ask for its own part of the same records. */
function derive<Item>(subject: Subject<Item, never>, transaction: Transaction): readonly Item[] {
  const known = derivedRecords.get(transaction) ?? new Map<object, readonly unknown[]>();
  derivedRecords.set(transaction, known);
  if (!known.has(subject))
    known.set(
      subject,
      subject.stages.flatMap((stage) => subject.ofTransaction!(transaction, stage)),
    );
  return known.get(subject) as readonly Item[];
}

/** All of a subject's records in the row's transaction, in order. */
export async function recordsOf<Item>(
  session: Session,
  subject: Subject<Item, never>,
  row: RowOfTransaction,
  needsBody = false,
): Promise<readonly Item[]> {
  const { table } = subject;
  const isStored =
    !row[DERIVED_FROM] &&
    isRecordTable(table) &&
    hasCurrentRows(session.reader.head, table, row.ledgerSequence);
  if (isStored && !needsBody) return loadRecordsOf<Item>(session, table, transactionIdOf(row));
  return derive(subject, await openBody(session, row));
}

export async function operationOf(
  session: Session,
  row: RowOfTransaction,
  operationId: bigint,
): Promise<OperationRow> {
  const found = (await recordsOf(session, operations, row)).find(({ id }) => id === operationId);
  return held(session, row, found ?? null);
}

export async function findOperation(session: Session, id: bigint): Promise<OperationRow | null> {
  const { ledger, operation } = splitToid(id);
  const transactionId = id - BigInt(operation);
  if (hasCurrentRows(session.reader.head, 'operations', ledger))
    return (await loadRecordsOf<OperationRow>(session, 'operations', transactionId))[operation - 1] ?? null;
  const transaction = await loadTransaction(session, transactionId);
  return transaction && (derive(operations, transaction)[operation - 1] ?? null);
}
