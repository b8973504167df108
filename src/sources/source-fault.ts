import { OperatorError } from '../runtime/operator-error.ts';

/** A source fails or withholds something. Another source, or this one later, may not: it never stops a follower. */
export class SourceFault extends OperatorError {}

/** A source works, and says that it lacks a ledger. */
export class UnavailableLedgerError extends SourceFault {}

/** No source holds the next ledger, and the operator has allowed a gap. */
export class LeftBehindError extends OperatorError {
  /** The newest ledger of the sources. */
  readonly tip: number;

  constructor(message: string, tip: number) {
    super(message);
    this.tip = tip;
  }
}
