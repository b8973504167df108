import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { GRAPHQL_TRANSPORT_WS_PROTOCOL } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { urlHoldsSecretKey } from '../stellar/secret-keys.ts';
import { callerOf } from './callers.ts';
import { Cors } from './cors.ts';
import { badRequest, clientError, type Refusal, secretKeyRefusal } from './errors.ts';
import { graphiqlRoute } from './graphiql.ts';
import { refusalHeaders, serveGraphql } from './graphql-route.ts';
import { landingRoute } from './landing.ts';
import { listen, type ListenAddress } from './listen.ts';
import { Pipeline, type PipelineOptions } from './pipeline.ts';
import type { Route } from './probes.ts';
import { replyJson } from './replies.ts';
import { Sockets } from './sockets.ts';
import { WebsocketClient } from './websocket.ts';

export interface ServerOptions extends PipelineOptions, ListenAddress {
  networkName: string;
  corsOrigins?: string[];
  /** How many proxies stand in front. */
  trustProxy: number;
  probes: Map<string, Route>;
}

export interface Server {
  port: number;
  /** Answers the requests in hand, and closes streams so that their clients connect again. */
  close(): Promise<void>;
}

const DRAIN_MS = 20_000;
/** How long a websocket's client has to answer the close. */
const LAST_CALL_MS = 1000;
/** Longer than the minute for which load balancers keep an idle connection, or they would send into a closed one. */
const KEEP_ALIVE_MS = 65_000;
/** More than a mutation waits for its transaction. */
const LONGEST_SILENCE_MS = 120_000;
const NOT_FOUND = { errors: [clientError('NOT_FOUND', 'There is nothing here. The API is at /graphql.')] };

function pathOf({ url = '' }: IncomingMessage): string {
  const path = url.split('?', 1)[0]!;
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}

function asksForPage({ method, headers, url }: IncomingMessage): boolean {
  if (method !== 'GET' && method !== 'HEAD') return false;
  return (headers.accept?.includes('text/html') ?? false) && !urlHoldsSecretKey(url!);
}

function refuseUpgrade(stream: Duplex, refusal: Refusal): void {
  const status = refusal.status ?? 400;
  const body = JSON.stringify({ errors: refusal.errors });
  const headers = {
    ...refusalHeaders(refusal),
    'content-length': Buffer.byteLength(body),
    connection: 'close',
  };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body}`, () =>
    stream.destroy(),
  );
}

export async function startServer(options: ServerOptions): Promise<Server> {
  const { limits, metrics, rateLimits, trustProxy, networkName, gateway } = options;
  const pipeline = new Pipeline(options);
  const sockets = new Sockets(limits);
  const services = { pipeline, sockets };
  const cors = new Cors(options.corsOrigins);
  const graphiql = graphiqlRoute(networkName);
  const routes = new Map([...options.probes, ['/', landingRoute(networkName)]]);
  metrics.gauge('sockets', 'Open websockets and event streams.', { read: () => sockets.size });

  function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = pathOf(request);
    if (path !== '/graphql') {
      const found = request.method === 'GET' || request.method === 'HEAD' ? routes.get(path) : undefined;
      return found ? found(response) : replyJson(response, 404, NOT_FOUND);
    }
    if (asksForPage(request)) return graphiql(response);
    return serveGraphql(services, callerOf(request, trustProxy), request, response);
  }

  const websockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.maxBodyBytes,
    // Taking any other protocol lets us close with a reason that names ours.
    handleProtocols: (offered) =>
      offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) ? GRAPHQL_TRANSPORT_WS_PROTOCOL : [...offered][0]!,
  });

  async function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    const caller = callerOf(request, trustProxy);
    if (urlHoldsSecretKey(request.url!)) throw secretKeyRefusal();
    if (pathOf(request) !== '/graphql') throw badRequest('Websockets are at /graphql.', 404);
    if (!cors.admitsSocket(request)) throw badRequest('Pages of this origin may not connect.', 403);
    await rateLimits?.admit(caller);
    sockets.checkRoom(caller.address);
    websockets.handleUpgrade(request, stream, head, (socket) => {
      const client = new WebsocketClient(socket, stream, caller, pipeline);
      socket.once('close', sockets.add(caller.address, client));
      if (gateway.signal.aborted) client.goAway();
    });
  }

  let unanswered = 0;
  const http = createServer(
    {
      keepAliveTimeout: KEEP_ALIVE_MS,
      requestTimeout: 1000 * limits.requestTimeout,
      connectionsCheckingInterval: 1000,
      // Some HTTP clients offer an upgrade to HTTP/2 with every request.
      shouldUpgradeCallback: ({ headers }) => headers.upgrade?.toLowerCase() === 'websocket',
    },
    (request, response) => {
      if (cors.apply(request, response)) return;
      unanswered++;
      response.on('close', () => unanswered--);
      route(request, response).catch((error: unknown) => {
        const { errors } = pipeline.refusalFor(error);
        return response.headersSent ? void response.destroy() : replyJson(response, 500, { errors });
      });
    },
  );
  // Frees an answer that its client never reads.
  http.timeout = LONGEST_SILENCE_MS + 1000 * Math.max(limits.requestTimeout, limits.slowClientTimeout);
  http.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    stream.on('error', () => stream.destroy());
    upgrade(request, stream, head).catch((error: unknown) =>
      refuseUpgrade(stream, pipeline.refusalFor(error)),
    );
  });

  return {
    port: await listen(http, options),
    async close() {
      const closed = once(http.close(), 'close');
      sockets.close();
      const deadline = Date.now() + DRAIN_MS;
      let busyAt = Date.now();
      const sweep = setInterval(() => {
        http.closeIdleConnections();
        if (unanswered + pipeline.running > 0) busyAt = Date.now();
        if (Date.now() < Math.min(deadline, busyAt + LAST_CALL_MS)) return;
        http.closeAllConnections();
        for (const socket of websockets.clients) socket.terminate();
      }, 50);
      await closed;
      clearInterval(sweep);
    },
  };
}
