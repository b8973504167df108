/** The stable values of `extensions.code`. */
export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'INVALID_CURSOR'
  | 'HISTORY_UNAVAILABLE'
  | 'STATE_UNAVAILABLE'
  | 'LIMIT_EXCEEDED'
  | 'RATE_LIMITED'
  | 'TIMEOUT'
  | 'SLOW_CONSUMER'
  | 'UNAUTHENTICATED'
  | 'NOT_FOUND'
  | 'RPC_NOT_CONFIGURED'
  | 'RPC_UNAVAILABLE'
  | 'UNAVAILABLE'
  | 'INTERNAL_SERVER_ERROR';

/** An error that the client may see. Its message says what to change. */
export class RequestError extends Error {
  readonly extensions: { code: ErrorCode } & Record<string, unknown>;

  constructor(code: ErrorCode, message: string, details: Record<string, unknown> = {}) {
    super(message);
    this.extensions = { code, ...details };
  }
}
