// graphql-sse's "single connection" mode: PUT reserves a stream, GET opens it, POST adds an operation to it and
// DELETE ends one. Its own handler queues without bound for a client that does not read, and the Yoga plugin that
// wraps that handler skips the hooks that limit and authenticate a request.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { OperationContext, Results, ServerOptions, ServerPlugin } from '../context.ts';
import { badRequest, overLimit } from '../errors.ts';
import { asBody } from '../pages/page.ts';
import { EVENT_STREAM_HEADERS, EventStream } from '../sockets/event-stream.ts';
import { MAX_ID_LENGTH, type OpenSockets } from '../sockets/open-sockets.ts';
import { isHttpRefusal } from './results.ts';

const TOKEN_HEADER = 'x-graphql-event-stream-token';
const RESERVATION_MS = 30_000;

/** `results` is the plugin that answers every other request. */
export function useSingleConnection(
  options: ServerOptions,
  sockets: OpenSockets,
  results: ServerPlugin,
): ServerPlugin {
  const { limits, hasSiblings } = options;
  const reserved = new LRUCache<string, true>({ max: 20_000, ttl: RESERVATION_MS });
  const open = new Map<string, EventStream>();
  const joining = new WeakMap<Request, { stream: EventStream; id: string }>();

  /** An EventSource cannot set a header. Another `token` in a URL may be meant for a plugin. */
  function tokenOf({ headers, url }: Request): string | null {
    const inUrl = url.includes('token=') ? new URL(url).searchParams.get('token') : null;
    return headers.get(TOKEN_HEADER) ?? (inUrl && (reserved.has(inUrl) || open.has(inUrl)) ? inUrl : null);
  }

  function streamOf(token: string): EventStream {
    const stream = open.get(token);
    if (!stream) throw badRequest('No stream is open with this token.', 404);
    return stream;
  }

  return {
    onRequestParse({ request, url, serverContext, fetchAPI: { Response }, endResponse }) {
      if (request.method === 'PUT') {
        if (hasSiblings)
          throw badRequest(
            "A single connection's requests could reach different workers. Use a websocket, or a connection for each operation.",
            501,
          );
        const token = randomUUID();
        reserved.set(token, true);
        return endResponse(
          new Response(token, { status: 201, headers: { 'content-type': 'text/plain; charset=utf-8' } }),
        );
      }
      const token = tokenOf(request);
      if (token === null) return undefined;
      if (request.method === 'DELETE') {
        streamOf(token).cancel(url.searchParams.get('operationId') ?? '');
        return endResponse(new Response(null));
      }
      if (request.headers.get('accept') !== 'text/event-stream') return undefined;
      if (open.has(token)) throw badRequest('This stream is open already.', 409);
      if (!reserved.delete(token)) throw badRequest('No stream is reserved with this token.', 404);
      const stream = new EventStream(options, sockets, request, serverContext as OperationContext);
      open.set(token, stream);
      stream.body.once('close', () => open.delete(token));
      // The headers leave with the first bytes.
      stream.ping();
      return endResponse(new Response(asBody(stream.body), { headers: { ...EVENT_STREAM_HEADERS } }));
    },
    onParams({ request, params, context }) {
      const token = tokenOf(request);
      if (token === null) return;
      const stream = streamOf(token);
      const id: unknown = params.extensions?.operationId;
      if (typeof id !== 'string' || !id || id.length > MAX_ID_LENGTH || context.call.batched)
        throw badRequest('Send one operation, with an "operationId" in its extensions.');
      if (stream.operations.has(id)) throw badRequest('An operation with this id is running already.', 409);
      const most = limits.maxSubscriptionsPerSocket;
      if (stream.operations.size >= most)
        throw overLimit(`A stream carries ${most} operations at once at most.`, most, 429);
      stream.operations.set(id, { cursor: null });
      joining.set(request, { stream, id });
    },
    onResultProcess(payload) {
      const { stream, id = '' } = joining.get(payload.request) ?? {};
      const context = payload.serverContext as OperationContext;
      if (!stream || isHttpRefusal(payload.result as Results)) {
        stream?.cancel(id);
        return results.onResultProcess!(payload);
      }
      // It may have been ended while it was starting.
      if (stream.operations.has(id)) void stream.deliver(id, payload.result as Results, context);
      else context.work?.abort();
      return payload.setResultProcessor((_, { Response }) => new Response(null, { status: 202 }), '');
    },
  };
}
