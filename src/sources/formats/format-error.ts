import { OperatorError } from '../../runtime/operator-error.ts';

/**
 * - `foreign`: nothing suggests that the bytes were meant to be ledgers.
 * - `truncated`: good so far, and a writer may yet finish them.
 * - `unreliable`: the compression is damaged, so nothing that came out of it can be trusted.
 * - `invalid`: anything else.
 */
export type FormatFault = 'foreign' | 'truncated' | 'unreliable' | 'invalid';

export class FormatError extends OperatorError {
  readonly fault: FormatFault;

  constructor(fault: FormatFault, message: string) {
    super(message);
    this.fault = fault;
  }

  /** The same fault, said of a file or URL. */
  at(origin: string): FormatError {
    return new FormatError(this.fault, `${origin}: ${this.message}`);
  }
}

export function tooLarge(what: string, maxBytes: number): FormatError {
  return new FormatError('invalid', `${what} is larger than the limit of ${maxBytes} bytes`);
}
