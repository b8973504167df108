// Everything that a client is told of a failure is decided here.
import {
  type ExecutionResult,
  type FormattedExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  type SourceLocation,
} from 'graphql';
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

/** graphql-js quotes the input that it rejects, however long. */
const MAX_MESSAGE_LENGTH = 1000;
/** One outage fails every row of a page. */
export const MAX_ERRORS = 20;
const MAX_LOCATIONS = 10;
const STATEMENT_CANCELLED = '57014';

/** What graphql-js says of a resolver's value that does not fit the schema. */
const BAD_OUTPUT = /cannot represent|^Expected (Iterable|value of type)|^Abstract type|^Runtime Object type/;

/** Yoga takes the status and headers from an error's `extensions.http`, and applies a `spec` status only where the GraphQL over HTTP specification asks for it. */
export interface HttpHints {
  status: number;
  spec?: boolean;
  headers?: Record<string, string>;
}

const NOT_RUN: HttpHints = { status: 400, spec: true };

export function clientError(
  code: Code,
  message: string,
  details: object = {},
  http?: HttpHints,
): GraphQLError {
  return new GraphQLError(message, { extensions: { code, ...details, ...(http && { http: { ...http } }) } });
}

export function badRequest(message: string, status: number = 400): GraphQLError {
  return clientError('BAD_REQUEST', message, {}, { status });
}

export function overLimit(message: string, limit: number, status?: number): GraphQLError {
  return clientError('LIMIT_EXCEEDED', message, { limit }, status ? { status } : NOT_RUN);
}

export function secretKeyRefusal(): GraphQLError {
  const message =
    'The request holds a secret key (S…). Sextant never needs one, and has neither used nor logged it. ' +
    'Send the public key (G…), and sign transactions before you submit them.';
  return clientError('BAD_USER_INPUT', message, {}, NOT_RUN);
}

export function slowConsumer(cursor: string | null): GraphQLError {
  const resume = cursor === null ? 'Subscribe again.' : 'Subscribe again with the last cursor as `after`.';
  return clientError('SLOW_CONSUMER', `The client stopped reading. ${resume}`, { cursor });
}

function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

function shown(message: string): string {
  const hidden = hideSecretKeys(message);
  const half = MAX_MESSAGE_LENGTH / 2;
  return hidden.length > MAX_MESSAGE_LENGTH ? `${hidden.slice(0, half)}…${hidden.slice(-half)}` : hidden;
}

/** Its own `locations` hold only if it has no nodes, since the text is dropped once it is parsed. */
function locationsOf({ nodes, locations }: GraphQLError): readonly SourceLocation[] | undefined {
  const tokens = nodes?.slice(0, MAX_LOCATIONS).flatMap(({ loc }) => loc?.startToken ?? []);
  return tokens?.map(({ line, column }) => ({ line, column })) ?? locations;
}

/** Another message and code, at the place of the original. */
function restated(
  original: unknown,
  { message, extensions }: Pick<GraphQLError, 'message' | 'extensions'>,
): GraphQLError {
  if (!(original instanceof GraphQLError)) return new GraphQLError(message, { extensions });
  return Object.assign(new GraphQLError(message, { path: original.path, extensions }), {
    locations: locationsOf(original),
  });
}

/** An error found before execution, which is the client's doing whatever raised it. */
export function inputError(error: unknown, code: Code): GraphQLError {
  if (!(error instanceof GraphQLError || error instanceof RequestError)) throw error;
  const cause = causeOf(error);
  const own = cause instanceof RequestError ? cause.extensions : error.extensions;
  return restated(error, { message: error.message, extensions: { code, http: { ...NOT_RUN }, ...own } });
}

function outage(error: unknown): GraphQLError | null {
  if (!(error instanceof Error)) return null;
  if (databaseErrorCode(error) === STATEMENT_CANCELLED)
    return clientError('TIMEOUT', 'The database took too long. Narrow the filter, or ask for less at once.');
  if (isTransient(error))
    return clientError('UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
  return outage(error.cause);
}

/** Null for an error that nobody meant a client to see. */
function describe(cause: unknown): Pick<GraphQLError, 'message' | 'extensions'> | null {
  if (cause instanceof RequestError) return cause;
  if (cause instanceof Error && cause.name === 'AbortError')
    return clientError('UNAVAILABLE', 'The request was interrupted. Try again.');
  if (!(cause instanceof GraphQLError)) return outage(cause);
  const { message, extensions } = cause;
  if (extensions.code === 'OPERATION_RESOLUTION_FAILURE')
    return clientError(
      'GRAPHQL_VALIDATION_FAILED',
      'Name one of the operations of the document in "operationName".',
      {},
      NOT_RUN,
    );
  if (extensions.code) return cause;
  // Validation lets a null reach a required argument through a variable that has a default.
  if (message.startsWith('Argument "')) return clientError('BAD_USER_INPUT', message);
  if (BAD_OUTPUT.test(message)) return null;
  // As in any Yoga server, a plugin or a field may throw a GraphQLError for the client.
  const code = (extensions.http as HttpHints | undefined)?.status === 401 ? 'UNAUTHENTICATED' : 'BAD_REQUEST';
  return { message, extensions: { ...extensions, code } };
}

export function codeOf(error: unknown): string {
  return (describe(causeOf(error))?.extensions.code as string | undefined) ?? 'INTERNAL_SERVER_ERROR';
}

/** One failed read is the cause of an error in every row that waited for it. */
const logged = new WeakSet<object>();

/** An unexpected error is logged, and the client is told only that there was one. */
export function maskError(error: unknown, log: Logger): GraphQLError {
  const cause = causeOf(error);
  const known = describe(cause);
  if (known === error && error instanceof GraphQLError) return error;
  if (known) return restated(error, known);
  if (!logged.has(Object(cause) as object)) log.error({ err: cause }, 'A request failed');
  logged.add(Object(cause) as object);
  const inField = error instanceof GraphQLError && error.path;
  return restated(
    error,
    clientError('INTERNAL_SERVER_ERROR', 'Unexpected error.', {}, inField ? undefined : { status: 500 }),
  );
}

export function formatError(error: GraphQLError): GraphQLFormattedError {
  // Yoga's `originalError` quotes a body that is not JSON.
  const { http, unexpected, originalError, ...extensions } = error.extensions;
  return { message: shown(error.message), locations: locationsOf(error), path: error.path, extensions };
}

/** A result as it goes on the wire, whatever the transport. Its errors are already masked. */
export function formatResult(result: ExecutionResult): FormattedExecutionResult {
  if (!result.errors && !result.extensions) return result as FormattedExecutionResult;
  const { errors, extensions: { http, ...extensions } = {}, ...rest } = result;
  return {
    ...(errors && { errors: errors.map(formatError) }),
    ...rest,
    ...(Object.keys(extensions).length > 0 && { extensions }),
  };
}
