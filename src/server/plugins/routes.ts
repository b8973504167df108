/* oxlint-disable typescript/unbound-method -- Yoga declares the plain functions of a hook's payload as methods. */
import { urlHoldsSecretKey } from '../../stellar/secret-keys.ts';
import type { ServerOptions, ServerPlugin } from '../context.ts';
import { clientError, formatError } from '../errors.ts';
import { graphiqlPage } from '../pages/graphiql.ts';
import { landingPage } from '../pages/landing.ts';
import { asBody, jsonReply, type Page } from '../pages/page.ts';

/** Where Yoga's own graphql-sse plugin listens, and so where its users point their clients. */
const STREAM_PATH = '/graphql/stream';
const NOT_FOUND = jsonReply(404, {
  errors: [formatError(clientError('NOT_FOUND', 'There is nothing here. The API is at /graphql.'))],
});

/** Takes a whole URL or the target of a request. */
export function pathOf(url: string): string {
  const path = /^(?:https?:\/\/[^/]*)?([^?]*)/.exec(url)![1]!;
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}

export const firstSegment = (path: string): string => `/${path.split('/', 2)[1]}`;

/** The pages and the probes, which hold no data of the index's and come before every plugin that could refuse them. */
export function usePages({ probes, networkName, routes, log }: ServerOptions): ServerPlugin {
  const pages = new Map([...probes, ['/', landingPage(networkName)]]);
  const graphiql = graphiqlPage(networkName);

  function pageFor({ method, url, headers }: Request): Page | undefined {
    if (method !== 'GET' && method !== 'HEAD') return undefined;
    const path = pathOf(url);
    if (path === '/graphql')
      return headers.get('accept')?.includes('text/html') && !urlHoldsSecretKey(url) ? graphiql : undefined;
    return routes?.has(firstSegment(path)) ? undefined : pages.get(path);
  }

  return {
    onRequest({ request, fetchAPI, endResponse }) {
      const page = pageFor(request);
      return (
        page &&
        Promise.resolve(page((name) => request.headers.get(name))).then(
          ({ body, ...init }) =>
            endResponse(new fetchAPI.Response(asBody(body), { ...init, headers: { ...init.headers } })),
          (err: unknown) => {
            log.error({ err }, 'A page failed');
            endResponse(new fetchAPI.Response(null, { status: 500 }));
          },
        )
      );
    },
  };
}

/** Whatever is neither a page nor another protocol is GraphQL, or is not found. */
export function useGraphqlPaths(): ServerPlugin {
  return {
    onRequest({ request, serverContext, requestHandler, fetchAPI, endResponse }) {
      const path = pathOf(request.url);
      if (path === '/graphql') return undefined;
      if (path === STREAM_PATH)
        return Promise.resolve(requestHandler(request, serverContext, fetchAPI)).then(endResponse);
      return endResponse(
        new fetchAPI.Response(asBody(NOT_FOUND.body), { status: 404, headers: { ...NOT_FOUND.headers } }),
      );
    },
  };
}
