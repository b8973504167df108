import type { LedgerClosing } from '../normalize/ledger.ts';
import { type Position, stageAt, transactionAt } from '../normalize/position.ts';
import type { KeptNames } from '../subjects/keep.ts';

/**
 * A ledger's closing with only what the kept transactions, given by their indexes, need of it. The rest is
 * half of what an `--only` ledger costs. The events before a kept one stay, since cursors go by its number.
 */
export function keptClosing(closing: LedgerClosing, kept: KeptNames, indexes: Set<number>): LedgerClosing {
  const isKept = (position: Position): boolean => indexes.has(transactionAt(position));
  const eventPositions = [...Map.groupBy(closing.eventPositions, stageAt).values()].flatMap((positions) =>
    positions.slice(0, positions.findLastIndex(isKept) + 1),
  );
  return { ...closing, eventPositions, evictedKeys: kept.inClosing(closing) ? closing.evictedKeys : [] };
}
