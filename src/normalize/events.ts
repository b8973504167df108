import { LAST_OPERATION, LAST_TRANSACTION } from '../stellar/toid.ts';
import type * as xdr from '../stellar/xdr.ts';
import { Stage, type TransactionStage } from './position.ts';
import type { Operation, Transaction } from './transaction.ts';

export interface Event {
  transaction: Transaction;
  /** Null for a fee or a refund. */
  operation: Operation | null;
  /** With the ledger, these three are the parts of RPC's id. */
  transactionPart: number;
  operationPart: number;
  index: number;
  raw: xdr.ContractEvent;
}

const STAGES: Record<xdr.TransactionEventStage, TransactionStage> = {
  transactionEventStageBeforeAllTxs: Stage.FEES,
  transactionEventStageAfterTx: Stage.APPLY,
  transactionEventStageAfterAllTxs: Stage.REFUNDS,
};

/** The events of a stage that belong to the transaction as a whole. */
export function transactionLevelEvents(
  transaction: Transaction,
  stage: TransactionStage,
): xdr.ContractEvent[] {
  const events: xdr.ContractEvent[] = [];
  for (const staged of transaction.meta.events) if (STAGES[staged.stage] === stage) events.push(staged.event);
  return events;
}

export function operationEvents(operation: Operation): Event[] {
  const { transaction } = operation;
  return operation.events.map((raw, index) => ({
    transaction,
    operation,
    transactionPart: transaction.parts.index,
    operationPart: operation.index,
    index,
    raw,
  }));
}

export function eventsOf(transaction: Transaction, stage: TransactionStage): Event[] {
  const { index, feeEventsBefore, refundEventsBefore } = transaction.parts;
  const numbered = (transactionPart: number, operationPart: number, first: number): Event[] =>
    transactionLevelEvents(transaction, stage).map((raw, i) => ({
      transaction,
      operation: null,
      transactionPart,
      operationPart,
      index: first + i,
      raw,
    }));
  if (stage === Stage.FEES) return numbered(0, 0, feeEventsBefore);
  if (stage === Stage.REFUNDS) return numbered(LAST_TRANSACTION, 0, refundEventsBefore);
  const events = transaction.fromOperations(operationEvents);
  events.push(...numbered(index, LAST_OPERATION, 0));
  return events;
}
