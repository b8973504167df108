import type { EntryChange, EntryType } from '../normalize/entry-change.ts';
import { changesAtClose, changesOf, type PlacedChange } from '../normalize/placed-changes.ts';
import { stagedKey } from '../normalize/position.ts';
import { formatPair } from './key.ts';
import type { Subject } from './subject.ts';

/** The parts of a subject whose records are the changes that `wanted` accepts. */
export function changeRecords<Type extends EntryType>(
  wanted: (change: EntryChange) => change is EntryChange<Type>,
): Pick<Subject<PlacedChange<Type>>, 'ofTransaction' | 'ofClosing' | 'keyOf' | 'formatKey'> {
  return {
    ofTransaction: (transaction, stage) => changesOf(transaction, stage, wanted),
    ofClosing: (closing) => changesAtClose(closing, wanted),
    keyOf: ({ ledger, stage, transaction, step, index }) =>
      stagedKey(ledger.sequence, stage, transaction?.parts.index ?? 0, step, index),
    formatKey: formatPair,
  };
}
