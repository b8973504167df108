import type { Transaction } from '../../normalize/transaction.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { field, objectType, optional } from '../fields.ts';

type Conditions = Partial<xdr.PreconditionsV2>;

export function preconditionsOf({ inner: { tx } }: Transaction): Conditions | null {
  if ('timeBounds' in tx) return tx.timeBounds && { timeBounds: tx.timeBounds };
  return tx.cond.type === 'precondTime' ? { timeBounds: tx.cond.value } : (tx.cond.value ?? null);
}

const TimeBounds = objectType<xdr.TimeBounds>('TimeBounds', 'Unix seconds, which can lie beyond any date.', {
  minTime: field('BigInt', 'Valid from this time.', ({ minTime }) => minTime),
  maxTime: optional(
    'BigInt',
    'Valid up to and including this time; null for ever.',
    ({ maxTime }) => maxTime || null,
  ),
});

const LedgerBounds = objectType<xdr.LedgerBounds>(
  'LedgerBounds',
  'Ledger numbers, which can exceed an `Int`.',
  {
    minLedger: field('BigInt', 'Valid from this ledger.', ({ minLedger }) => minLedger),
    maxLedger: optional(
      'BigInt',
      'Valid before this ledger; null for ever.',
      ({ maxLedger }) => maxLedger || null,
    ),
  },
);

export const Preconditions = objectType<Conditions>(
  'Preconditions',
  'What a transaction needs to be valid. Null sets no condition.',
  {
    timebounds: optional(TimeBounds, 'When it is valid.', ({ timeBounds }) => timeBounds),
    ledgerbounds: optional(LedgerBounds, 'In which ledgers it is valid.', ({ ledgerBounds }) => ledgerBounds),
    minAccountSequence: optional(
      'BigInt',
      "The least that the source's sequence number may be.",
      ({ minSeqNum }) => minSeqNum,
    ),
    minAccountSequenceAge: optional(
      'BigInt',
      'The seconds that must have passed since that number changed.',
      ({ minSeqAge }) => minSeqAge || null,
    ),
    minAccountSequenceLedgerGap: optional(
      'BigInt',
      'The ledgers that must have passed since then.',
      ({ minSeqLedgerGap }) => minSeqLedgerGap || null,
    ),
    extraSigners: field(
      ['String'],
      'Keys that must sign as well, as strkeys.',
      ({ extraSigners }) => extraSigners ?? [],
    ),
  },
);
