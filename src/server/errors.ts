// Everything that a client is told of a failure is decided here.
import { GraphQLError, type GraphQLFormattedError, type SourceLocation } from 'graphql';
import type { Logger } from 'pino';
import { type ErrorCode, RequestError } from '../runtime/request-error.ts';
import { hideSecretKeys } from '../stellar/secret-keys.ts';
import { databaseErrorCode, isTransient } from '../store/database.ts';

type Code =
  | ErrorCode
  | 'BAD_REQUEST'
  | 'GRAPHQL_PARSE_FAILED'
  | 'GRAPHQL_VALIDATION_FAILED'
  | 'PERSISTED_QUERY_NOT_FOUND';

export interface ClientError extends GraphQLFormattedError {
  extensions: { code: Code } & Record<string, unknown>;
}

/** graphql-js quotes the input that it rejects, however long. */
const MAX_MESSAGE_LENGTH = 1000;
/** One outage fails every row of a page. */
const MAX_ERRORS = 20;
const MAX_LOCATIONS = 10;
const STATEMENT_CANCELLED = '57014';

/** A request that is turned away, or a stream that is ended. */
export class Refusal extends Error {
  readonly errors: ClientError[];
  /** Null for a well-formed request, whose HTTP status depends on the media type that it accepts. */
  readonly status: number | null;

  constructor(errors: ClientError[], status: number | null = null) {
    super(errors[0]!.message);
    this.errors = errors;
    this.status = status;
  }
}

export function clientError(code: Code, message: string, details: object = {}): ClientError {
  return { message, extensions: { code, ...details } };
}

export function badRequest(message: string, status: number = 400): Refusal {
  return new Refusal([clientError('BAD_REQUEST', message)], status);
}

export function overLimit(message: string, limit: number, status: number | null = null): Refusal {
  return new Refusal([clientError('LIMIT_EXCEEDED', message, { limit })], status);
}

export function secretKeyRefusal(): Refusal {
  const message =
    'The request holds a secret key (S…). Sextant never needs one, and has neither used nor logged it. ' +
    'Send the public key (G…), and sign transactions before you submit them.';
  return new Refusal([clientError('BAD_USER_INPUT', message)]);
}

function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

function shown(message: string): string {
  const hidden = hideSecretKeys(message);
  const half = MAX_MESSAGE_LENGTH / 2;
  return hidden.length > MAX_MESSAGE_LENGTH ? `${hidden.slice(0, half)}…${hidden.slice(-half)}` : hidden;
}

/** Its own `locations` hold only if it has no nodes, since `Documents` drops the text once it is parsed. */
function locationsOf({ nodes, locations }: GraphQLError): readonly SourceLocation[] | undefined {
  const tokens = nodes?.slice(0, MAX_LOCATIONS).flatMap(({ loc }) => loc?.startToken ?? []);
  return tokens?.map(({ line, column }) => ({ line, column })) ?? locations;
}

/** An error found before execution, which is the client's doing whatever raised it. */
export function inputError(error: GraphQLError, code: Code): ClientError {
  const cause = causeOf(error);
  const extensions = cause instanceof RequestError ? cause.extensions : { code };
  return { message: shown(error.message), locations: locationsOf(error), extensions };
}

function outage(error: unknown): ClientError | null {
  if (!(error instanceof Error)) return null;
  if (databaseErrorCode(error) === STATEMENT_CANCELLED)
    return clientError('TIMEOUT', 'The database took too long. Narrow the filter, or ask for less at once.');
  if (isTransient(error))
    return clientError('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  return outage(error.cause);
}

/** Errors raised while a request ran. The unexpected ones are logged and masked. */
export function maskErrors(errors: readonly unknown[], log: Logger): ClientError[] {
  const logged = new Set<string>();
  function describe(cause: unknown): ClientError {
    if (cause instanceof Refusal) return cause.errors[0]!;
    if (cause instanceof RequestError) return { message: shown(cause.message), extensions: cause.extensions };
    // Validation lets a null reach a required argument through a variable that has a default.
    if (cause instanceof GraphQLError && cause.message.startsWith('Argument "'))
      return clientError('BAD_USER_INPUT', shown(cause.message));
    if (cause instanceof Error && cause.name === 'AbortError')
      return clientError('UNAVAILABLE', 'The request was interrupted. Try again.');
    const known = outage(cause);
    if (known) return known;
    if (!logged.has(String(cause))) log.error({ err: cause }, 'A request failed');
    logged.add(String(cause));
    return clientError('INTERNAL_SERVER_ERROR', 'Unexpected error.');
  }
  return errors.slice(0, MAX_ERRORS).map((error) => {
    const { message, extensions } = describe(causeOf(error));
    if (!(error instanceof GraphQLError)) return { message, extensions };
    return { message, locations: locationsOf(error), path: error.path, extensions };
  });
}
