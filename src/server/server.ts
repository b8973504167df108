import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { GraphQLError, type GraphQLSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { createYoga } from 'graphql-yoga';
import type { Logger } from 'pino';
import { WebSocketServer } from 'ws';
import { RequestError } from '../runtime/request-error.ts';
import { createContext, type Gateway } from '../schema/context.ts';

export interface ServerOptions {
  gateway: Gateway;
  schema: GraphQLSchema;
  host: string;
  port: number;
  log: Logger;
}

export interface Server {
  /** The address of `/graphql`. */
  url: string;
  close(): Promise<void>;
}

function bearerToken(header: unknown): string | null {
  return typeof header === 'string' ? (/^Bearer +(\S+)/i.exec(header)?.[1] ?? null) : null;
}

export async function startServer({ gateway, schema, host, port, log }: ServerOptions): Promise<Server> {
  const yoga = createYoga({
    schema,
    logging: false,
    context: ({ request }) =>
      createContext(gateway, request.signal, bearerToken(request.headers.get('authorization'))),
    maskedErrors: {
      maskError(error) {
        const cause = error instanceof GraphQLError ? error.originalError : error;
        if (!cause || cause instanceof GraphQLError) return error as Error;
        if (cause instanceof RequestError) {
          return error instanceof GraphQLError
            ? error
            : new GraphQLError(cause.message, { extensions: cause.extensions });
        }
        log.error({ err: cause }, 'A request failed');
        return new GraphQLError('Unexpected error.', { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
      },
    },
  });
  const http = createServer((request, response) => {
    if (request.url !== '/metrics') return void yoga(request, response);
    response.end(`sextant_database_statements_total ${gateway.feed.database.statements}\n`);
  });
  const sockets = useServer(
    {
      schema,
      context: ({ connectionParams }) =>
        createContext(gateway, gateway.signal, bearerToken(connectionParams?.authorization)),
    },
    new WebSocketServer({ server: http, path: '/graphql' }),
  );
  await once(http.listen(port, host), 'listening');
  return {
    url: `http://${host}:${(http.address() as AddressInfo).port}/graphql`,
    async close() {
      await sockets.dispose();
      http.close();
      http.closeAllConnections();
    },
  };
}
