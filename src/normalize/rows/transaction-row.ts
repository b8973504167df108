import type { MemoType, Transaction as TransactionModel } from '../../models/generated/client.ts';
import { type Address, addParticipant, ifMuxed, unmuxed } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { transactionResultCode } from '../result-codes.ts';
import type { Transaction } from '../transaction.ts';
import { type OperationRow, operationRow } from './operation-row.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';
import { memoColumns } from './stored-text.ts';

/** Without the columns that only Sextant reads. */
export type TransactionColumns = Omit<TransactionModel, 'hashKey' | 'innerHashKey' | 'body'>;

export interface TransactionRow extends TransactionColumns, HistoryRow {
  /** Read with a stored row where a filter goes by them. */
  operationRows?: readonly OperationRow[];
}

const MEMO_TYPES: Record<xdr.MemoType, MemoType> = {
  memoNone: 'NONE',
  memoText: 'TEXT',
  memoId: 'ID',
  memoHash: 'HASH',
  memoReturn: 'RETURN',
};

export function transactionRow(transaction: Transaction): TransactionRow {
  const { parts, source } = transaction;
  const feeSource = transaction.feeBump?.tx.feeSource ?? null;
  const { tx } = transaction.inner;
  const { memo, memoBytes } = memoColumns(tx.memo);
  return {
    id: transaction.id,
    hash: parts.hash,
    ledgerSequence: transaction.ledger.sequence,
    closedAt: closeTimeOf(transaction),
    successful: transaction.successful,
    resultCode: transactionResultCode(parts.result.value.result.type),
    sourceAccount: unmuxed(source),
    sourceMuxed: ifMuxed(source),
    sourceSequence: tx.seqNum,
    feeBumpAccount: feeSource && unmuxed(feeSource),
    feeBumpMuxed: ifMuxed(feeSource),
    soroban: transaction.sorobanData !== null,
    feeCharged: transaction.feeCharged,
    maxFee: transaction.maxFee,
    operationCount: tx.operations.length,
    memoType: MEMO_TYPES[tx.memo.type],
    memo,
    memoBytes,
    [DERIVED_FROM]: transaction,
  };
}

/** None, for a stored row whose operations have not been read. */
export function operationRowsOf(row: TransactionRow): readonly OperationRow[] {
  return (row.operationRows ??= row[DERIVED_FROM]?.operations.map(operationRow)) ?? [];
}

/** Muxed where the envelope says so. */
export function feePayerOf(row: TransactionColumns): Address {
  return row.feeBumpMuxed ?? row.feeBumpAccount ?? row.sourceMuxed ?? row.sourceAccount;
}

export function transactionParticipants(
  row: TransactionColumns,
  operations: readonly { participants: readonly Address[] }[],
): Address[] {
  const participants: Address[] = [];
  addParticipant(participants, row.sourceMuxed ?? row.sourceAccount);
  addParticipant(participants, feePayerOf(row));
  for (const operation of operations) {
    for (const address of operation.participants) addParticipant(participants, address);
  }
  return participants;
}
