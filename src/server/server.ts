import { once } from 'node:events';
import { createServer } from 'node:http';
import type { ServerOptions } from './context.ts';
import { listen, type ListenAddress } from './listen.ts';
import { OpenSockets } from './sockets/open-sockets.ts';
import { serveWebsockets } from './sockets/websocket-server.ts';
import { buildYoga, type Yoga } from './yoga.ts';

export interface Server {
  port: number;
  yoga: Yoga;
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

export async function startServer(options: ServerOptions & ListenAddress): Promise<Server> {
  const { limits, metrics } = options;
  const sockets = new OpenSockets(limits);
  const yoga = buildYoga(options, sockets);
  const websockets = serveWebsockets(yoga, sockets, options);
  metrics.gauge('sockets', 'Open websockets and event streams.', { read: () => sockets.size });
  const answer = yoga.requestListener;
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
      unanswered++;
      response.on('close', () => unanswered--);
      answer(request, response);
    },
  );
  // Frees an answer that its client never reads.
  http.timeout = LONGEST_SILENCE_MS + 1000 * Math.max(limits.requestTimeout, limits.slowClientTimeout);
  http.on('upgrade', websockets.upgrade);

  return {
    yoga,
    port: await listen(http, options),
    async close() {
      const closed = once(http.close(), 'close');
      sockets.close();
      const deadline = Date.now() + DRAIN_MS;
      let busyAt = Date.now();
      const sweep = setInterval(() => {
        http.closeIdleConnections();
        if (unanswered > 0 || websockets.busy()) busyAt = Date.now();
        if (Date.now() < Math.min(deadline, busyAt + LAST_CALL_MS)) return;
        http.closeAllConnections();
        websockets.terminate();
      }, 50);
      await closed;
      clearInterval(sweep);
      await yoga.dispose();
    },
  };
}
