// History types refer to one another in both directions, so they are named here and get their fields elsewhere.
import type { Effect as EffectRecord } from '../../normalize/effects/effect.ts';
import type { Ledger as LedgerRecord } from '../../normalize/ledger.ts';
import type {
  Operation as OperationRecord,
  Transaction as TransactionRecord,
} from '../../normalize/transaction.ts';
import { loadLedger } from '../../resolvers/ledgers.ts';
import { builder } from '../builder.ts';
import { field, type Fields, optional } from '../fields.ts';

export const Ledger = builder.objectRef<LedgerRecord>('Ledger');
export const Transaction = builder.objectRef<TransactionRecord>('Transaction');
export const Operation = builder.interfaceRef<OperationRecord>('Operation');
export const Effect = builder.interfaceRef<EffectRecord>('Effect');

/** `closedAtName` is what Horizon or RPC calls the ledger's close time on this kind of record. */
export function ledgerFields<Parent>(
  closedAtName: string,
  ledgerOf: (parent: Parent) => { sequence: number; closedAt: number },
): Fields<Parent> {
  return {
    ledgerSequence: field(
      'Int',
      'The number of its ledger. It costs no read.',
      (parent) => ledgerOf(parent).sequence,
    ),
    [closedAtName]: field('DateTime', 'When its ledger closed.', (parent) => ledgerOf(parent).closedAt),
    ledger: optional(Ledger, 'Its ledger; null only if retention has dropped that.', (parent, { session }) =>
      loadLedger(session, ledgerOf(parent).sequence),
    ),
  };
}

/** The way up from a record to its transaction and its ledger. */
export function transactionFields<Parent>(
  closedAtName: string,
  transactionOf: (parent: Parent) => TransactionRecord,
): Fields<Parent> {
  return {
    transaction: field(Transaction, 'Its transaction. It costs no read.', transactionOf),
    transactionHash: field(
      'Hash',
      'The hash of its transaction.',
      (parent) => transactionOf(parent).parts.hash,
    ),
    ...ledgerFields(closedAtName, (parent: Parent) => transactionOf(parent).ledger),
  };
}
