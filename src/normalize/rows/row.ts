// What the rows of history share. Each file here maps one kind of record to its Prisma model's row.
import type { LedgerContext } from '../ledger.ts';
import type { Transaction } from '../transaction.ts';

export const DERIVED_FROM: unique symbol = Symbol('derived from');

/** A row of a transaction, or of a part of one. It is the same whether it was read from its table or derived. */
export interface HistoryRow {
  ledgerSequence: number;
  closedAt: Date;
  /** Set on a derived row, so that its relations and its XDR need no database. */
  [DERIVED_FROM]?: Transaction;
}

const closeTimes = new WeakMap<LedgerContext, Date>();

export function closeTimeOf({ ledger }: Transaction): Date {
  let time = closeTimes.get(ledger);
  if (!time) closeTimes.set(ledger, (time = new Date(1000 * ledger.closedAt)));
  return time;
}
