import type { PlacedChange } from '../../normalize/placed-changes.ts';
import { type Fields, optional } from '../fields.ts';
import { ledgerFields, Operation, Transaction } from '../history/refs.ts';

type Placed = Pick<PlacedChange, 'ledger' | 'transaction' | 'operation'>;

/** The way from an entry's change to what made it. */
export const causeFields: Fields<Placed> = {
  operation: optional(
    Operation,
    'The operation that made it; null for a fee or an upgrade.',
    ({ operation }) => operation,
  ),
  transaction: optional(
    Transaction,
    'Its transaction; null for an upgrade.',
    ({ transaction }) => transaction,
  ),
  transactionHash: optional(
    'Hash',
    'The hash of `transaction`; null for an upgrade.',
    ({ transaction }) => transaction?.parts.hash,
  ),
  ...ledgerFields('createdAt', ({ ledger }: Placed) => ledger),
};
