import { useDeferStream } from '@graphql-yoga/plugin-defer-stream';
import { createYoga, type YogaServerInstance } from 'graphql-yoga';
import { createContext } from '../schema/context.ts';
import type { OperationContext, ServerContext, ServerOptions } from './context.ts';
import { maskError } from './errors.ts';
import { MAX_BATCH, useAdmission } from './plugins/admission.ts';
import { useApiRoutes } from './plugins/api-routes.ts';
import { useCacheHeaders } from './plugins/cache-headers.ts';
import { useCompression } from './plugins/compression.ts';
import { useCostLimit } from './plugins/cost.ts';
import { useDocumentLimits } from './plugins/documents.ts';
import { useBoundedExecution, useMaskedParts } from './plugins/execution.ts';
import { useInputChecks, useRequestParsing } from './plugins/inputs.ts';
import { useJit } from './plugins/jit.ts';
import { usePersistedQueries } from './plugins/persisted-queries.ts';
import { useResults } from './plugins/results.ts';
import { useGraphqlPaths, usePages } from './plugins/routes.ts';
import { useSingleConnection } from './plugins/single-connection.ts';
import { useSubscriptions } from './plugins/subscriptions.ts';
import type { OpenSockets } from './sockets/open-sockets.ts';

export type Yoga = YogaServerInstance<ServerContext, object>;

const PREFLIGHT_SECONDS = 86_400;

export function buildYoga(options: ServerOptions, sockets: OpenSockets): Yoga {
  const { gateway, schema, limits, log, corsOrigins = ['*'] } = options;
  return createYoga<ServerContext, object>({
    schema,
    context(initial) {
      const { request, call } = initial as OperationContext;
      const work = new AbortController();
      if (request.signal.aborted) work.abort();
      else request.signal.addEventListener('abort', () => work.abort());
      return { ...createContext(gateway, work.signal, call.apiKey), work };
    },
    // Given a list of one origin, Yoga would name it to every caller.
    cors: ({ headers }) =>
      (corsOrigins.includes('*') || corsOrigins.includes(headers.get('origin') ?? '')) && {
        methods: ['GET', 'POST', 'QUERY', 'PUT', 'DELETE', 'OPTIONS'],
        exposedHeaders: ['Retry-After', 'Date', 'Latest-Ledger', 'State-Coverage'],
        credentials: false,
        maxAge: PREFLIGHT_SECONDS,
      },
    batching: { limit: MAX_BATCH },
    // `useRequestParsing` bounds a body.
    maxRequestBodySize: false,
    maskedErrors: { maskError: (error) => maskError(error, log) },
    multipart: false,
    // Yoga would log what a client got wrong, which may be a mistyped secret key.
    logging: false,
    requestId: false,
    // `usePages` serves these three. Yoga's health check cannot be turned off, and no URL ends in a space.
    graphiql: false,
    landingPage: false,
    healthCheckEndpoint: ' ',
    plugins: [
      usePages(options),
      useAdmission(options),
      useInputChecks(limits),
      usePersistedQueries(),
      useDocumentLimits(limits),
      useDeferStream(),
      useJit(),
      useSubscriptions(options),
      // A config's plugins may wrap or replace what is above, and cannot get round what is below.
      ...options.plugins,
      useApiRoutes(options, sockets),
      useGraphqlPaths(),
      useSingleConnection(options, sockets, useResults(options, sockets)),
      useRequestParsing(limits),
      useCostLimit(options),
      useBoundedExecution(options),
      useMaskedParts(options),
      useCacheHeaders(options),
      useCompression(),
    ],
  });
}
