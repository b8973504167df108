import { type Position, positionOf, RECORDS_PER_FEE, Stage } from '../normalize/position.ts';
import { RequestError } from '../runtime/request-error.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import { LAST_OPERATION, LAST_TRANSACTION, splitToid, toid } from '../stellar/toid.ts';

/** A record's place in chain order: a TOID, and a number among the records that share it. */
export interface Key {
  toid: bigint;
  /** Null in a cursor that gives only the TOID, which stands for all of its records. */
  index: number | null;
}

const LAST_INDEX = 2 ** 32 - 1;
const END_OF_LEDGER = toid(0, LAST_TRANSACTION, LAST_OPERATION);

export function compareKeys(a: Key, b: Key): number {
  if (a.toid !== b.toid) return a.toid < b.toid ? -1 : 1;
  return a.index === null || b.index === null ? 0 : a.index - b.index;
}

/** Reads our cursors, Horizon's paging tokens and RPC's event ids, which all have this one form. */
export function parseKey(cursor: string): Key {
  const match = /^(\d{1,19})(?:-(\d{1,19}))?$/.exec(cursor.trim());
  if (!match || BigInt(match[1]!) > MAX_INT64) {
    throw new RequestError(
      'INVALID_CURSOR',
      'This is not a cursor. Pass an id, a cursor from an earlier answer, or a Horizon or RPC paging token.',
    );
  }
  return {
    toid: BigInt(match[1]!),
    index: match[2] === undefined ? null : Math.min(Number(match[2]), LAST_INDEX),
  };
}

export function formatToid({ toid }: Key): string {
  return toid.toString();
}

export function formatPair({ toid, index }: Key): string {
  return index === null ? toid.toString() : `${toid}-${index}`;
}

export function ledgerOfKey(key: Key): number {
  return Number(key.toid >> 32n);
}

/** The key that follows every record of a ledger. */
export function endOfLedger(sequence: number): Key {
  return { toid: toid(sequence, LAST_TRANSACTION, LAST_OPERATION), index: LAST_INDEX };
}

/** The first ledger that can hold a record after `key`. */
export function ledgerAfter(key: Key): number {
  const ledger = ledgerOfKey(key);
  const isEnd = BigInt.asUintN(32, key.toid) === END_OF_LEDGER && (key.index ?? LAST_INDEX) === LAST_INDEX;
  return isEnd ? ledger + 1 : ledger;
}

export function stageOfKey(key: Key): Stage {
  const { transaction, operation } = splitToid(key.toid);
  if (transaction === 0) return Stage.FEES;
  if (transaction < LAST_TRANSACTION) return Stage.APPLY;
  return operation === 0 ? Stage.REFUNDS : Stage.CLOSE;
}

/**
 * The position that holds the record with this key, if there is one: no later record is before it and no
 * earlier one after it. `eventPositions` is for a subject that is `numberedByLedger`.
 */
export function positionOfKey(key: Key, descending: boolean, eventPositions?: readonly Position[]): Position {
  const stage = stageOfKey(key);
  const { transaction, operation } = splitToid(key.toid);
  if (stage === Stage.APPLY) return positionOf(stage, transaction);
  if (stage === Stage.CLOSE) return positionOf(stage, 0);
  const stageStart = positionOf(stage, 0);
  const stageEnd = positionOf(stage, LAST_TRANSACTION);
  if (operation > 0) return stageEnd;
  if (key.index === null) return descending ? stageStart : stageEnd;
  if (!eventPositions)
    return positionOf(stage, Math.min(Math.floor(key.index / RECORDS_PER_FEE), LAST_TRANSACTION));
  return (
    eventPositions.filter((position) => position >= stageStart && position <= stageEnd)[key.index] ?? stageEnd
  );
}
