import { LAST_OPERATION } from '../stellar/toid.ts';
import type { EntryChange, EntryType } from './entry-change.ts';
import { closingChanges, type LedgerClosing } from './ledger.ts';
import { Stage, type TransactionStage } from './position.ts';
import type { Operation, Transaction } from './transaction.ts';

/** An entry change with its place in the chain. */
export interface PlacedChange<Type extends EntryType = EntryType> {
  change: EntryChange<Type>;
  ledger: { sequence: number; closedAt: number };
  stage: Stage;
  /** Null for an upgrade or an eviction. */
  transaction: Transaction | null;
  operation: Operation | null;
  /** The operation's number from 1; 0 before the operations, 4095 after them. */
  step: number;
  /** Place among the changes of that step, from 0. */
  index: number;
}

/** A stage's changes that `wanted` accepts, in the order in which core made them. */
export function changesOf<Type extends EntryType>(
  transaction: Transaction,
  stage: TransactionStage,
  wanted: (change: EntryChange) => change is EntryChange<Type>,
): PlacedChange<Type>[] {
  const placed: PlacedChange<Type>[] = [];
  const { ledger } = transaction;
  const place = (changes: readonly EntryChange[], step: number, operation: Operation | null = null): void => {
    for (let index = 0; index < changes.length; index++) {
      const change = changes[index]!;
      if (wanted(change)) placed.push({ change, ledger, stage, transaction, operation, step, index });
    }
  };
  if (stage === Stage.FEES) place(transaction.feeChanges, 0);
  else if (stage === Stage.REFUNDS) place(transaction.refundChanges, 0);
  else {
    place(transaction.changesBefore, 0);
    for (const operation of transaction.operations) place(operation.changes, operation.index + 1, operation);
    place(transaction.changesAfter, LAST_OPERATION);
  }
  return placed;
}

export function changesAtClose<Type extends EntryType>(
  closing: LedgerClosing,
  wanted: (change: EntryChange) => change is EntryChange<Type>,
): PlacedChange<Type>[] {
  return closingChanges(closing).flatMap((change, index) =>
    wanted(change)
      ? { change, ledger: closing, stage: Stage.CLOSE, transaction: null, operation: null, step: 0, index }
      : [],
  );
}
