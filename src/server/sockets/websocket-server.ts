import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { GRAPHQL_TRANSPORT_WS_PROTOCOL } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { urlHoldsSecretKey } from '../../stellar/secret-keys.ts';
import { addressOf, bearerToken } from '../callers.ts';
import type { ServerOptions } from '../context.ts';
import { badRequest, formatResult, type HttpHints, maskError, secretKeyRefusal } from '../errors.ts';
import { pathOf } from '../plugins/routes.ts';
import type { Yoga } from '../yoga.ts';
import type { OpenSockets } from './open-sockets.ts';
import { WebsocketClient } from './websocket-client.ts';
import { createProtocol } from './websocket-protocol.ts';

export interface Websockets {
  upgrade: (request: IncomingMessage, stream: Duplex, head: Buffer) => void;
  /** Whether any has a query or a mutation in hand. */
  busy(): boolean;
  terminate(): void;
}

export function serveWebsockets(yoga: Yoga, sockets: OpenSockets, options: ServerOptions): Websockets {
  const { limits, rateLimits, trustProxy, corsOrigins = ['*'], gateway, metrics, log } = options;
  const protocol = createProtocol(yoga, options);
  const clients = new Set<WebsocketClient>();
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: limits.maxBodyBytes,
    // Taking any other protocol lets graphql-ws close with the code that says why.
    handleProtocols: (offered) =>
      offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) ? GRAPHQL_TRANSPORT_WS_PROTOCOL : [...offered][0]!,
  });

  async function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    const { url = '', headers } = request;
    const { origin, host } = headers;
    if (urlHoldsSecretKey(url)) throw secretKeyRefusal();
    if (pathOf(url) !== '/graphql') throw badRequest('Websockets are at /graphql.', 404);
    // Browsers do not apply CORS to websockets, so the server must.
    if (
      origin &&
      !corsOrigins.includes('*') &&
      !corsOrigins.includes(origin) &&
      URL.parse(origin)?.host !== host
    )
      throw badRequest('Pages of this origin may not connect.', 403);
    const address = addressOf(
      request.socket.remoteAddress ?? '',
      String(headers['x-forwarded-for'] ?? ''),
      trustProxy,
    );
    await rateLimits?.admit({ address, apiKey: bearerToken(headers.authorization) });
    sockets.checkRoom(address);
    server.handleUpgrade(request, stream, head, (socket) => {
      const client = new WebsocketClient(
        socket,
        stream,
        { address, headers, running: new Map() },
        protocol,
        options,
      );
      clients.add(client);
      socket.once('close', sockets.add(address, client)).once('close', () => clients.delete(client));
      if (gateway.signal.aborted) client.goAway();
    });
  }

  function refuse(stream: Duplex, cause: unknown): void {
    const error = maskError(cause, log);
    const { status, headers: own } = (error.extensions.http as HttpHints | undefined) ?? { status: 503 };
    const body = JSON.stringify(metrics.counted(formatResult({ errors: [error] })));
    const headers = {
      ...own,
      'content-type': 'application/json; charset=utf-8',
      'content-length': Buffer.byteLength(body),
      connection: 'close',
    };
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body}`, () =>
      stream.destroy(),
    );
  }

  return {
    upgrade(request, stream, head) {
      stream.on('error', () => stream.destroy());
      upgrade(request, stream, head).catch((error: unknown) => refuse(stream, error));
    },
    busy: () => clients.values().some(({ busy }) => busy),
    terminate: () => server.clients.forEach((socket) => socket.terminate()),
  };
}
