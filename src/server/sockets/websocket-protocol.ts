// graphql-ws speaks the protocol. Each operation goes through Yoga as a request of its own: `getEnveloped` alone
// would skip the hooks in which rate limits, keys and many authentication plugins do their work.
import type { IncomingHttpHeaders } from 'node:http';
import { type ExecutionArgs, type ExecutionResult, type GraphQLError, parse } from 'graphql';
import { makeServer, type Server } from 'graphql-ws';
import { abortable } from '../../runtime/waiting.ts';
import type { OperationContext, Results, ServerOptions, SocketOperation } from '../context.ts';
import { clientError, formatResult, overLimit } from '../errors.ts';
import { isJsonObject } from '../plugins/inputs.ts';
import type { Yoga } from '../yoga.ts';

const INIT_TIMEOUT_MS = 10_000;
/** graphql-ws asks for a document, to choose between `execute` and `subscribe`. Yoga has done either by then. */
const ANY_DOCUMENT = parse('{ __typename }');
/** These describe the upgrade, and not an operation. */
const UPGRADE_HEADERS =
  /^(connection|upgrade|transfer-encoding|last-event-id|(content|sec-websocket|x-graphql)-.*)$/;

export interface Running {
  stop: AbortController;
  isSubscription: boolean;
  /** Of the last result that was sent. */
  cursor: string | null;
  /** What ended it, if anything did. */
  errors?: readonly GraphQLError[];
  /** Resolves when graphql-ws has let go of its id. */
  finished?: Promise<void>;
}

export interface Connection {
  address: string;
  headers: IncomingHttpHeaders;
  running: Map<string, Running>;
}

export function createProtocol(yoga: Yoga, { schema, limits, metrics }: ServerOptions): Server<Connection> {
  const { Request } = yoga.fetchAPI;

  async function start(
    { address, headers }: Connection,
    connectionParams: Record<string, unknown>,
    payload: object,
    running: Running,
  ): Promise<Results> {
    const { signal } = running.stop;
    const request = new Request(`http://${headers.host ?? 'localhost'}/graphql`, {
      method: 'POST',
      headers: headersOf(headers, connectionParams),
      body: JSON.stringify(payload),
      signal,
    });
    let accepted: Results | undefined;
    const socketOperation: SocketOperation = {
      address,
      accept(results, context) {
        running.isSubscription =
          (context.prepared as OperationContext['prepared'] | undefined)?.operation.operation ===
          'subscription';
        accepted = Symbol.asyncIterator in results ? relay(results, context, running) : results;
      },
    };
    const { status } = await yoga.handleRequest(request, { socketOperation, connectionParams });
    if (accepted) return accepted;
    const code = status === 401 || status === 403 ? 'UNAUTHENTICATED' : 'BAD_REQUEST';
    return { errors: [clientError(code, `A plugin answered with HTTP status ${status}.`, { status })] };
  }

  return makeServer<Record<string, unknown>, Connection>({
    connectionInitWaitTimeout: INIT_TIMEOUT_MS,
    async onSubscribe({ extra: connection, connectionParams = {} }, id, payload) {
      const running = connection.running.get(id)!;
      const most = limits.maxSubscriptionsPerSocket;
      if (connection.running.size > most)
        return [overLimit(`A socket carries ${most} operations at once at most.`, most)];
      // graphql-ws would wait for a query that its client has given up.
      const { signal } = running.stop;
      const results = await abortable(start(connection, connectionParams, payload, running), signal).catch(
        (error: unknown): Results => {
          if (!signal.aborted) throw error;
          return { data: null };
        },
      );
      if (!(Symbol.asyncIterator in results) && isRefusal(results)) return results.errors;
      return { schema, document: ANY_DOCUMENT, rootValue: results };
    },
    execute: ({ rootValue }: ExecutionArgs) => rootValue as ExecutionResult,
    onNext: (_context, _id, _payload, _args, result) =>
      metrics.counted(formatResult(result as ExecutionResult)),
    onError: ({ extra }, id, _payload, errors) =>
      metrics.counted(formatResult({ errors: extra.running.get(id)?.errors ?? errors })).errors,
  });
}

/** The protocol has a message of its own for errors that end an operation with no data. */
function isRefusal(result: ExecutionResult): boolean {
  return result.errors !== undefined && !('data' in result) && !('hasNext' in result);
}

async function* relay(
  results: AsyncIterable<ExecutionResult>,
  context: OperationContext,
  running: Running,
): AsyncGenerator<ExecutionResult> {
  const { signal } = running.stop;
  const iterator = results[Symbol.asyncIterator]();
  try {
    for (;;) {
      // A config's stream need not end when it is told to.
      const next = await abortable(iterator.next(), signal);
      if (next.done) return;
      if (isRefusal(next.value)) throw new AggregateError((running.errors = next.value.errors!));
      running.cursor = context.cursor ?? null;
      yield next.value;
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    context.work.abort();
    Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

/** Browsers cannot set headers on a websocket, so clients put `authorization` in its parameters, in either of two ways. */
function headersOf(upgrade: IncomingHttpHeaders, params: Record<string, unknown>): Record<string, string> {
  const kept = Object.entries(upgrade).filter(([name]) => !UPGRADE_HEADERS.test(name));
  const given = isJsonObject(params.headers) ? { ...params.headers, ...params } : params;
  const authorization = given.authorization ?? given.Authorization;
  return {
    ...Object.fromEntries(kept.map(([name, value]) => [name, String(value)])),
    ...(typeof authorization === 'string' && { authorization }),
    'content-type': 'application/json',
    accept: 'text/event-stream',
  };
}
