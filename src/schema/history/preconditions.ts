import type { Transaction } from '../../normalize/transaction.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';

type Conditions = Partial<xdr.PreconditionsV2>;

export function preconditionsOf({ inner: { tx } }: Transaction): Conditions | null {
  if ('timeBounds' in tx) return tx.timeBounds && { timeBounds: tx.timeBounds };
  return tx.cond.type === 'precondTime' ? { timeBounds: tx.cond.value } : (tx.cond.value ?? null);
}

const TimeBounds = builder.objectRef<xdr.TimeBounds>('TimeBounds').implement({
  description: 'Unix seconds, which can lie beyond any date.',
  fields: (t) => ({
    minTime: t.expose('minTime', { type: 'BigInt', description: 'Valid from this time.' }),
    maxTime: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'Valid up to and including this time; null for ever.',
      resolve: ({ maxTime }) => maxTime || null,
    }),
  }),
});

const LedgerBounds = builder.objectRef<xdr.LedgerBounds>('LedgerBounds').implement({
  description: 'Ledger numbers, which can exceed an `Int`.',
  fields: (t) => ({
    minLedger: t.expose('minLedger', { type: 'BigInt', description: 'Valid from this ledger.' }),
    maxLedger: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'Valid before this ledger; null for ever.',
      resolve: ({ maxLedger }) => maxLedger || null,
    }),
  }),
});

export const Preconditions = builder.objectRef<Conditions>('Preconditions').implement({
  description: 'What a transaction needs to be valid. Null sets no condition.',
  fields: (t) => ({
    timebounds: t.expose('timeBounds', {
      type: TimeBounds,
      nullable: true,
      description: 'When it is valid.',
    }),
    ledgerbounds: t.expose('ledgerBounds', {
      type: LedgerBounds,
      nullable: true,
      description: 'In which ledgers it is valid.',
    }),
    minAccountSequence: t.expose('minSeqNum', {
      type: 'BigInt',
      nullable: true,
      description: "The least that the source's sequence number may be.",
    }),
    minAccountSequenceAge: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The seconds that must have passed since that number changed.',
      resolve: ({ minSeqAge }) => minSeqAge || null,
    }),
    minAccountSequenceLedgerGap: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The ledgers that must have passed since then.',
      resolve: ({ minSeqLedgerGap }) => minSeqLedgerGap || null,
    }),
    extraSigners: t.stringList({
      description: 'Keys that must sign as well, as strkeys.',
      resolve: ({ extraSigners }) => extraSigners ?? [],
    }),
  }),
});
