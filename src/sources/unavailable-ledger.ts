import { OperatorError } from '../runtime/operator-error.ts';

/** A source lacks a ledger that it will never get, though another source may have it. */
export class UnavailableLedgerError extends OperatorError {}
