import { setImmediate } from 'node:timers/promises';
import {
  createSourceEventStream,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLSchema,
  Kind,
  locatedError,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { pause } from '../../runtime/waiting.ts';
import type { OperationContext, Results, ServerOptions, ServerPlugin } from '../context.ts';
import { badRequest } from '../errors.ts';
import { hasCursor, isBatch, SharedExecutions } from '../shared-executions.ts';
import { StartLimiter } from '../start-limiter.ts';
import { isJsonObject } from './inputs.ts';

/** A search of history counts as one request for each so many milliseconds. */
const SEARCH_MS_OF_A_REQUEST = 100;

/** An event is pulled only when its transport asks for the next result. A stream's error is its last result. */
export function useSubscriptions(options: ServerOptions): ServerPlugin {
  const { metrics, rateLimits } = options;
  const executions = new SharedExecutions(options);
  const openings = new StartLimiter();
  let afterNews: Promise<unknown> | null = null;

  async function subscribe(args: ExecutionArgs): Promise<Results> {
    const { request, params, work } = args.contextValue as OperationContext;
    const resumeAfter = request.headers.get('last-event-id') || resumeOf(params)?.after;
    const document = resumeAfter ? withAfter(args.schema, args.document, resumeAfter) : args.document;
    const source = await openings.run(async () => createSourceEventStream({ ...args, document }));
    if (!(Symbol.asyncIterator in source)) return source;
    const events = source[Symbol.asyncIterator]();
    function release(): void {
      metrics.subscriptions.dec();
      Promise.resolve(events.return?.()).catch(() => {});
    }
    metrics.subscriptions.inc();
    if (work.signal.aborted) release();
    else work.signal.addEventListener('abort', release, { once: true });
    return resultsOf(events, args);
  }

  async function* resultsOf(
    events: AsyncIterator<unknown>,
    args: ExecutionArgs,
  ): AsyncGenerator<ExecutionResult> {
    const context = args.contextValue as OperationContext;
    const { work, call } = context;
    const resumes = resumeOf(context.params) !== null;
    const audience = executions.audienceOf(args.schema, context);
    try {
      for (;;) {
        const { done, value: event } = await events.next();
        if (done || work.signal.aborted) return;
        // Heartbeats fall due when a ledger wakes everyone, and would hold up those for whom it has records.
        if (isBatch(event) && event.nodes.length === 0)
          await (afterNews ??= setImmediate().then(() => (afterNews = null)));
        const result = await executions.resultOf(args, audience, event);
        if (result.data && hasCursor(event)) context.cursor = event.cursor;
        yield resumes && result.data
          ? { ...result, extensions: { ...result.extensions, resume: { after: context.cursor ?? null } } }
          : result;
        if (!result.data) return;
        if (rateLimits && isBatch(event) && event.searchMs) {
          rateLimits.charge(call.account!, Math.ceil(event.searchMs / SEARCH_MS_OF_A_REQUEST));
          await pause(await rateLimits.waitMs(call.account!), work.signal);
        }
      }
    } catch (error) {
      if (!work.signal.aborted) yield { errors: [locatedError(error, undefined)] };
    } finally {
      work.abort();
    }
  }

  return { onSubscribe: ({ setSubscribeFn }) => setSubscribeFn(subscribe) };
}

/** A client that sends `extensions.resume` is told the next one in each result, so it need not read the document. */
function resumeOf({ extensions }: GraphQLParams): { after: string | null } | null {
  const resume: unknown = extensions?.resume ?? null;
  if (resume === null) return null;
  const after = isJsonObject(resume) ? (resume.after ?? null) : undefined;
  if (after === null || typeof after === 'string') return { after };
  throw badRequest('"resume" in the extensions must be an object whose "after" is a cursor or null.');
}

function withAfter(schema: GraphQLSchema, document: DocumentNode, cursor: string): DocumentNode {
  const types = new TypeInfo(schema);
  const after = {
    kind: Kind.ARGUMENT,
    name: { kind: Kind.NAME, value: 'after' },
    value: { kind: Kind.STRING, value: cursor },
  };
  return visit(
    document,
    visitWithTypeInfo(types, {
      Field(node) {
        if (types.getParentType() !== schema.getSubscriptionType()) return undefined;
        return {
          ...node,
          arguments: [...(node.arguments ?? []).filter(({ name }) => name.value !== 'after'), after],
        };
      },
    }),
  );
}
