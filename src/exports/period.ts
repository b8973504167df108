// An export of a period must not pass for whole where only a part of the period is there.
import type { Ledger } from '../normalize/ledger.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import { formatTime } from '../stellar/time.ts';

/** Ledger 1 has no meta, so nothing is missing before this one. */
export const FIRST_LEDGER = 2;

/** Whether no later ledger can close before a time. From protocol 30, several can close within a second. */
export function closesPeriod({ closedAt, header }: Ledger, end: number): boolean {
  return closedAt + (header.value.ledgerVersion < 30 ? 1 : 0) >= end;
}

export function notHeld(time: number, held: string): OperatorError {
  return new OperatorError(
    `The ledgers around ${formatTime(time)} are missing, so the export would be incomplete. ${held}. For what there is of the range, pass --partial.`,
  );
}
