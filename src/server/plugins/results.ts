/* oxlint-disable typescript/unbound-method -- Yoga declares the plain functions of a hook's payload as methods. */
import type { ExecutionResult, GraphQLError } from 'graphql';
import { processRegularResult } from 'graphql-yoga';
import type { OperationContext, Results, ServerOptions, ServerPlugin } from '../context.ts';
import { badRequest, formatResult, type HttpHints } from '../errors.ts';
import { asBody } from '../pages/page.ts';
import {
  completeEvent,
  EVENT_STREAM_HEADERS,
  EventStream,
  nextEvent,
  ONLY,
} from '../sockets/event-stream.ts';
import type { OpenSockets } from '../sockets/open-sockets.ts';

/** Whether an error turns the request away whatever it accepts, as a rate limit does. */
export function isHttpRefusal(results: Results): boolean {
  return (
    'errors' in results &&
    !!results.errors?.some(({ extensions }) => extensions?.http && !(extensions.http as HttpHints).spec)
  );
}

/** Hands a result to its transport: a websocket, an event stream, or the JSON or multipart response that Yoga chose. */
export function useResults(options: ServerOptions, sockets: OpenSockets): ServerPlugin {
  const { metrics } = options;
  return {
    onResultProcess({ request, result, setResult, resultProcessor, setResultProcessor, serverContext }) {
      const context = serverContext as OperationContext;
      const results = result as Results;
      const { socketOperation } = context;
      if (socketOperation) {
        socketOperation.accept(results, context);
        return setResultProcessor((_, { Response }) => new Response(null, { status: 204 }), '');
      }

      /** Yoga would rebuild each error and place it by the document's text, which is not kept. */
      function formatted(one: ExecutionResult): ExecutionResult & { stringify(): string } {
        // Work that its client has left ends as UNAVAILABLE, which is no fault of ours.
        const wire =
          one.errors && !request.signal.aborted ? metrics.counted(formatResult(one)) : formatResult(one);
        return { ...one, stringify: () => JSON.stringify(wire) };
      }
      function asJson(one: ExecutionResult): void {
        setResult(formatted(one));
        setResultProcessor(processRegularResult, 'application/json');
      }
      function refuse(error: GraphQLError): void {
        context.work?.abort();
        asJson({ errors: [error] });
      }

      if (!resultProcessor) {
        if (isHttpRefusal(results)) return asJson(results as ExecutionResult);
        return refuse(
          badRequest(
            'Accept application/json. For a subscription, accept text/event-stream or use a websocket.',
            406,
          ),
        );
      }
      if (Array.isArray(result)) {
        setResult(result.map((one) => formatted(one as ExecutionResult)));
        return setResultProcessor(processRegularResult, 'application/json');
      }
      const accept = request.headers.get('accept') ?? '';
      if (!(Symbol.asyncIterator in results)) {
        if (resultProcessor === processRegularResult || !accept.includes('text/'))
          return setResult(formatted(results));
        if (isHttpRefusal(results)) return asJson(results);
        // An EventSource shows nothing of a reply that is not a stream.
        const events = nextEvent(ONLY, metrics.counted(formatResult(results))) + completeEvent(ONLY);
        return setResultProcessor(
          (_, { Response }) => new Response(events, { headers: { ...EVENT_STREAM_HEADERS } }),
          '',
        );
      }
      if (context.prepared.operation.operation !== 'subscription' && accept.includes('multipart/mixed')) {
        return setResult(
          (async function* () {
            for await (const part of results) yield formatted(part);
          })(),
        );
      }
      try {
        const stream = new EventStream(options, sockets, request, context);
        void stream.deliver(ONLY, results, context);
        setResultProcessor(
          (_, { Response }) => new Response(asBody(stream.body), { headers: { ...EVENT_STREAM_HEADERS } }),
          '',
        );
      } catch (error) {
        refuse(error as GraphQLError);
      }
    },
  };
}
