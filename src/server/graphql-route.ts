// `/graphql` as the GraphQL over HTTP specification has it.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { LRUCache } from 'lru-cache';
import { urlHoldsSecretKey } from '../stellar/secret-keys.ts';
import { isFinal } from './caching.ts';
import type { Caller } from './callers.ts';
import { METHODS } from './cors.ts';
import { badRequest, type Refusal, secretKeyRefusal } from './errors.ts';
import { EVENT_STREAM_HEADERS, lastEvent, streamEvents } from './event-stream.ts';
import { readParams } from './http-params.ts';
import type { Pipeline } from './pipeline.ts';
import { reply, weightsOf } from './replies.ts';
import type { Sockets } from './sockets.ts';

const PLAIN = 'application/json; charset=utf-8';
const STRICT = 'application/graphql-response+json; charset=utf-8';
/** A day, and not for ever: a test network is reset now and then, and uses its ledger numbers again. */
const FINAL = 'public, max-age=86400, immutable';

interface Accepted {
  /** The type of a single result; null if the client takes neither. */
  json: string | null;
  events: boolean;
}

const negotiated = new LRUCache<string, Accepted>({
  max: 100,
  memoMethod(header) {
    const weights = weightsOf(header);
    const plain = weights.get('application/json') ?? weights.get('application/*') ?? weights.get('*/*') ?? 0;
    const strict = weights.get('application/graphql-response+json') ?? 0;
    const events = weights.get('text/event-stream') ?? weights.get('text/*') ?? weights.get('*/*') ?? 0;
    const json = strict > 0 && strict >= plain ? STRICT : plain > 0 ? PLAIN : null;
    return { json, events: events > 0 };
  },
});

export async function serveGraphql(
  services: { pipeline: Pipeline; sockets: Sockets },
  caller: Caller,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { pipeline } = services;
  const { schema, limits, gateway } = pipeline.options;
  const { method } = request;
  const accepted = negotiated.memo(request.headers.accept || '*/*');
  try {
    if (urlHoldsSecretKey(request.url!)) throw secretKeyRefusal();
    if (method !== 'POST' && method !== 'GET' && method !== 'QUERY')
      throw badRequest('Use POST or GET.', 405);
    if (!accepted.json && !accepted.events) throw badRequest('Accept application/json.', 406);
    const prepared = await pipeline.prepare(caller, () => readParams(request, limits.maxBodyBytes));
    const kind = prepared.operation.operation;
    if (kind === 'mutation' && method !== 'POST') throw badRequest('Send a mutation with POST.', 405);
    if (kind === 'subscription') {
      if (!accepted.events)
        throw badRequest('For a subscription, accept text/event-stream or use a websocket.', 406);
      return await streamEvents(services, prepared, caller, response);
    }

    if (response.destroyed) return;
    const work = new AbortController();
    response.on('close', () => response.writableEnded || work.abort());
    const result = await pipeline.execute(prepared, caller, work);
    if (!accepted.json) return await reply(response, 200, { ...EVENT_STREAM_HEADERS }, lastEvent(result));
    const headers: OutgoingHttpHeaders = { 'content-type': accepted.json };
    if (method === 'GET') {
      const final = await isFinal({ schema, gateway, signal: work.signal }, prepared, result);
      headers['cache-control'] = final ? FINAL : 'no-store';
      headers.vary = 'Accept, Accept-Encoding, Origin';
    }
    if (gateway.signal.aborted) headers.connection = 'close';
    await reply(response, 200, headers, JSON.stringify(result));
  } catch (error) {
    await refuse(response, pipeline.refusalFor(error), accepted);
  }
}

export function refusalHeaders({ status, errors }: Refusal): Record<string, string> {
  const headers: Record<string, string> = { 'content-type': PLAIN, 'cache-control': 'no-store' };
  const { retryAfter } = errors[0]!.extensions;
  if (typeof retryAfter === 'number') headers['retry-after'] = String(retryAfter);
  if (status === 405) headers.allow = METHODS;
  return headers;
}

function refuse(response: ServerResponse, refusal: Refusal, { json }: Accepted): Promise<void> {
  const { errors, status } = refusal;
  // An EventSource shows nothing of a reply that is not a stream.
  if (!json && (status ?? 200) === 200)
    return reply(response, 200, { ...EVENT_STREAM_HEADERS }, lastEvent({ errors }));
  const headers = { ...refusalHeaders(refusal), 'content-type': json ?? PLAIN };
  return reply(response, status ?? (json === STRICT ? 400 : 200), headers, JSON.stringify({ errors }));
}
