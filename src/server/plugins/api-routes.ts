/* oxlint-disable typescript/unbound-method -- Yoga declares the plain functions of a hook's payload as methods. */
// Serves the other protocols behind every hook that can refuse a GraphQL request.
import type { ExecutionResult, GraphQLError } from 'graphql';
import type { FetchAPI, YogaServer } from 'graphql-yoga';
import { createContext } from '../../schema/context.ts';
import { hideSecretKeys, holdsSecretKey } from '../../stellar/secret-keys.ts';
import type { ApiCall, ApiRoute, Failure } from '../api-route.ts';
import type { OperationContext, Results, ServerOptions, ServerPlugin } from '../context.ts';
import { clientError, type HttpHints, maskError, overLimit, secretKeyRefusal } from '../errors.ts';
import { asBody, type Reply } from '../pages/page.ts';
import { EVENT_STREAM_HEADERS, EventStream } from '../sockets/event-stream.ts';
import type { OpenSockets } from '../sockets/open-sockets.ts';
import { bodyTooLarge, readChunks } from './inputs.ts';
import { firstSegment, pathOf } from './routes.ts';

/** What our own resolvers may say to a stand-in operation. It was then let through to them. */
const OWN_ANSWERS = ['HISTORY_UNAVAILABLE', 'STATE_UNAVAILABLE', 'RPC_NOT_CONFIGURED', 'BAD_USER_INPUT'];

/** A header's first value, if it can be a part of a link. */
function linkPart({ headers }: Request, name: string, form: RegExp): string | undefined {
  const value = headers.get(name)?.split(',', 1)[0]!.trim();
  return value && form.test(value) ? value : undefined;
}

function baseOf(request: Request, segment: string, behindProxy: boolean): string {
  const HOST = /^[\w.:[\]-]+$/;
  const scheme = linkPart(request, 'x-forwarded-proto', /^https?$/) ?? request.url.split(':', 1)[0];
  const host =
    (behindProxy && linkPart(request, 'x-forwarded-host', HOST)) ||
    (linkPart(request, 'host', HOST) ?? new URL(request.url).host);
  const prefix = (behindProxy && linkPart(request, 'x-forwarded-prefix', /^(\/[\w.~-]+)+\/?$/)) || '';
  return `${scheme}://${host}${prefix.replace(/\/$/, '')}${segment}`;
}

function responseOf({ Response }: FetchAPI, { body, status, headers }: Reply): Response {
  return new Response(asBody(body), { status, headers: { ...headers } });
}

function described({ message, extensions }: GraphQLError): Failure {
  const { spec, status } = (extensions.http ?? {}) as Partial<HttpHints>;
  return {
    code: String(extensions.code),
    message: hideSecretKeys(message),
    status: spec ? undefined : status,
  };
}

function refusalOf(route: ApiRoute, error: GraphQLError): Reply {
  const reply = route.refusal(described(error));
  return {
    ...reply,
    headers: { ...reply.headers, ...(error.extensions.http as HttpHints | undefined)?.headers },
  };
}

export function useApiRoutes(options: ServerOptions, sockets: OpenSockets): ServerPlugin {
  const { routes, gateway, plugins, limits, rateLimits, metrics, log, trustProxy } = options;
  const routeOf = ({ url }: Request): ApiRoute | undefined => routes?.get(firstSegment(pathOf(url)));
  const turnedAway = new WeakMap<Request, GraphQLError>();
  let yoga: YogaServer<OperationContext, object>;

  /** A plugin may act on any hook, down to a resolver's, so the operation is really run. */
  async function askPlugins(request: Request, server: OperationContext, query: string): Promise<void> {
    const context = Object.create(server) as OperationContext;
    const run = async (): Promise<Results | undefined> =>
      yoga.getResultForParams({ params: { query }, request }, context) as Promise<Results | undefined>;
    // What `onParams` throws is not yet a result.
    const results = await run().catch((error: unknown): Results => ({ errors: [maskError(error, log)] }));
    context.work?.abort();
    if (results && Symbol.asyncIterator in results) return;
    const { data, errors = [] } = results ?? {};
    const refusal = errors.find(
      ({ path, extensions }) => !path || !OWN_ANSWERS.includes(String(extensions?.code)),
    );
    if (!refusal && (data || errors.length > 0)) return;
    const { code, message, status } = described(
      maskError(refusal ?? clientError('BAD_REQUEST', 'Refused.'), log),
    );
    const http = { ...(refusal?.extensions?.http as HttpHints), spec: false };
    throw clientError(
      'BAD_REQUEST',
      message,
      { code },
      { ...http, status: status ?? (code === 'UNAUTHENTICATED' ? 401 : 403) },
    );
  }

  async function bodyOf(request: Request, { req }: OperationContext): Promise<string> {
    if (Number(request.headers.get('content-length')) > limits.maxBodyBytes) throw bodyTooLarge(limits);
    const isChunked = req?.readable && !request.headers.has('content-length');
    const text = await (isChunked ? readChunks(req, limits) : request.text());
    if (holdsSecretKey(unescape(text))) throw secretKeyRefusal();
    return text.replace(/^\uFEFF/, '');
  }

  async function whyNotReady(): Promise<string | null> {
    const { body } = await options.probes.get('/ready')!(() => null);
    return (JSON.parse(String(body)) as { reason: string | null }).reason;
  }

  function counted(error: unknown): GraphQLError {
    const masked = maskError(error, log);
    metrics.countErrors([masked]);
    return masked;
  }

  async function serve(
    route: ApiRoute,
    request: Request,
    server: OperationContext,
    fetchAPI: FetchAPI,
  ): Promise<Response> {
    const started = performance.now();
    const work = new AbortController();
    request.signal.addEventListener('abort', () => work.abort());
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => {
      late.reject(clientError('TIMEOUT', `The request took more than ${limits.requestTimeout} s.`));
      work.abort();
    }, 1000 * limits.requestTimeout);
    const path = pathOf(request.url);
    const segment = firstSegment(path);
    const call: ApiCall = {
      ...createContext(gateway, work.signal, server.call.apiKey),
      request,
      path: path.slice(segment.length) || '/',
      base: baseOf(request, segment, trustProxy > 0),
      async permit(type, selection) {
        if (plugins.length > 0) await askPlugins(request, server, `${type} ${route.name} { ${selection} }`);
      },
      text: () => bodyOf(request, server),
      async spend(requests) {
        if (requests > 0) await rateLimits?.consume(server.call.account!, requests);
      },
      takeOverDeadline: () => (clearTimeout(timer), 1000 * limits.requestTimeout),
      whyNotReady,
      failureOf: (error) => described(counted(error)),
    };
    try {
      const reply = await Promise.race([route.answer(call), late.promise]);
      if ('events' in reply) {
        const stream = new EventStream(options, sockets, request, server);
        void stream.relay(reply.events, work);
        return new fetchAPI.Response(asBody(stream.body), { headers: { ...EVENT_STREAM_HEADERS } });
      }
      if ((reply.body?.length ?? 0) <= limits.maxAnswerBytes) return responseOf(fetchAPI, reply);
      throw overLimit(
        `The answer is over ${limits.maxAnswerBytes} bytes. Ask for less at once.`,
        limits.maxAnswerBytes,
      );
    } catch (error) {
      work.abort();
      return responseOf(
        fetchAPI,
        refusalOf(route, request.signal.aborted ? maskError(error, log) : counted(error)),
      );
    } finally {
      clearTimeout(timer);
      metrics.observe(route.name.toLowerCase(), (performance.now() - started) / 1000);
    }
  }

  return {
    onYogaInit: (payload) => void (yoga = payload.yoga as typeof yoga),
    onRequest({ request, serverContext, requestHandler, fetchAPI, endResponse }) {
      const route = routeOf(request);
      if (!route) return undefined;
      return Promise.resolve(requestHandler(request, serverContext, fetchAPI)).then((response) => {
        const error = turnedAway.get(request);
        endResponse(error ? responseOf(fetchAPI, refusalOf(route, error)) : response);
      });
    },
    onRequestParse({ request, serverContext, fetchAPI, endResponse }) {
      const route = routeOf(request);
      return route && serve(route, request, serverContext as OperationContext, fetchAPI).then(endResponse);
    },
    // A route's request has a GraphQL result only if an earlier hook threw.
    onResultProcess({ request, result }) {
      const [error] = (routeOf(request) && (result as ExecutionResult).errors) ?? [];
      if (error) turnedAway.set(request, error);
    },
  };
}
