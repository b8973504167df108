import { LAST_TRANSACTION, toid } from '../stellar/toid.ts';

/** The phases of closing a ledger, in the order in which core goes through them. */
export const Stage = {
  /** The header. */
  OPEN: 0,
  /** Every transaction's fee is charged before the first one is applied. */
  FEES: 1,
  APPLY: 2,
  /** From protocol 23, Soroban fees are refunded after the last transaction. */
  REFUNDS: 3,
  /** Upgrades, then evictions. */
  CLOSE: 4,
} as const;

export type Stage = (typeof Stage)[keyof typeof Stage];
export type TransactionStage = typeof Stage.FEES | typeof Stage.APPLY | typeof Stage.REFUNDS;

export const TRANSACTION_STAGES: readonly TransactionStage[] = [Stage.FEES, Stage.APPLY, Stage.REFUNDS];

/** One stage of one transaction (0 for OPEN and CLOSE), as a number that sorts in chain order. */
export type Position = number;

export const POSITIONS_PER_LEDGER = 2 ** 23;
const POSITION_BYTES = 3;

export function positionOf(stage: Stage, transactionIndex: number): Position {
  return (stage << 20) | transactionIndex;
}

export function stageAt(position: Position): Stage {
  return (position >> 20) as Stage;
}

export function transactionAt(position: Position): number {
  return position & 0xfffff;
}

export function packPositions(positions: readonly Position[]): Buffer {
  const bytes = Buffer.allocUnsafe(positions.length * POSITION_BYTES);
  positions.forEach((position, i) => bytes.writeUIntBE(position, i * POSITION_BYTES, POSITION_BYTES));
  return bytes;
}

export function unpackPositions(bytes: Buffer): Position[] {
  const positions: Position[] = [];
  for (let at = 0; at < bytes.length; at += POSITION_BYTES)
    positions.push(bytes.readUIntBE(at, POSITION_BYTES));
  return positions;
}

/** Keys of the FEES and REFUNDS stages that are not RPC's carry their transaction as `index / this`. */
export const RECORDS_PER_FEE = 100;

/** The key of a record of any stage. As in RPC's event ids, fees take the first TOID and refunds a late one. */
export function stagedKey(
  ledger: number,
  stage: Stage,
  transaction: number,
  step: number,
  index: number,
): { toid: bigint; index: number } {
  if (stage === Stage.APPLY) return { toid: toid(ledger, transaction, step), index };
  if (stage === Stage.CLOSE) return { toid: toid(ledger, LAST_TRANSACTION, 1), index };
  const first = toid(ledger, stage === Stage.FEES ? 0 : LAST_TRANSACTION);
  return { toid: first, index: transaction * RECORDS_PER_FEE + index };
}
