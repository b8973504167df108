import { hash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import {
  createSourceEventStream,
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import type { Logger } from 'pino';
import { type Context, createContext, type Gateway } from '../schema/context.ts';
import type { FeedBatch } from '../subscriptions/follow.ts';
import { type ClientError, clientError, maskErrors, Refusal } from './errors.ts';
import type { Executor, Prepared } from './executor.ts';
import { Lanes } from './lanes.ts';
import type { RequestMetrics } from './metrics.ts';
import type { Outlet } from './outlet.ts';
import { usesOfVariables } from './variables.ts';

/** One subscription, as its transport sees it. */
export interface Subscriber {
  apiKey: string | null;
  outlet: Outlet;
  /** Ends the subscription without an error. */
  signal: AbortSignal;
  /** Takes the place of the document's `after`. */
  resumeAfter?: string;
  /** Takes a result as JSON, with the cursor that it ends on if it has one. */
  send(payload: string, cursor: string | null): void;
}

interface Options {
  gateway: Gateway;
  schema: GraphQLSchema;
  metrics: RequestMetrics;
  log: Logger;
}

/** Subscribers that are woken by one ledger share their work, for no longer than this: it may read current state. */
const ROUND_MS = 100;

interface Round {
  /** Its loaders gather the reads of all subscribers, and none of them can abort it by leaving. */
  context: Context;
  payloads: Map<string, Promise<string>>;
}

export function slowConsumer(cursor: string | null): ClientError {
  const resume = cursor === null ? 'Subscribe again.' : 'Subscribe again with the last cursor as `after`.';
  return clientError('SLOW_CONSUMER', `The client stopped reading. ${resume}`, { cursor });
}

export class Subscriptions {
  readonly #options: Options;
  readonly #executor: Executor;
  readonly #eventNumbers = new WeakMap<object, number>();
  readonly #openings = new Lanes();
  #afterNews: Promise<unknown> | null = null;
  #events = 0;
  #round: Round | null = null;

  constructor(options: Options, executor: Executor) {
    this.#options = options;
    this.#executor = executor;
  }

  /** Sends results until the stream ends or the signal aborts. An event is pulled only once the last has left. */
  async deliver(prepared: Prepared, subscriber: Subscriber): Promise<void> {
    const { gateway, schema, metrics, log } = this.#options;
    const { apiKey, outlet, signal, resumeAfter } = subscriber;
    const events = await this.#openings.inTurn(async () =>
      createSourceEventStream({
        schema,
        document: resumeAfter ? withAfter(schema, prepared.document, resumeAfter) : prepared.document,
        operationName: prepared.operation.name?.value,
        variableValues: prepared.variables,
        contextValue: createContext(gateway, signal, apiKey),
      }),
    );
    if (!(Symbol.asyncIterator in events)) throw new Refusal(maskErrors(events.errors!, log));
    const audience = audienceOf(prepared, apiKey);
    metrics.subscriptions.inc();
    try {
      for await (const event of events) {
        if (isBatch(event) && event.nodes.length === 0) await this.#letNewsPass();
        // Another subscription may have filled the socket meanwhile.
        while (!signal.aborted && outlet.backlog) await outlet.backlog;
        if (signal.aborted) return;
        const payload = await this.#payloadOf(event, audience, prepared, apiKey);
        if (signal.aborted) return;
        subscriber.send(payload, hasCursor(event) ? event.cursor : null);
        if (outlet.backlog) await outlet.backlog;
        if (signal.aborted) return;
      }
    } finally {
      metrics.subscriptions.dec();
    }
  }

  /** Heartbeats fall due when a ledger wakes everyone, and would hold up those for whom it has records. */
  #letNewsPass(): Promise<unknown> {
    return (this.#afterNews ??= setImmediate().then(() => (this.#afterNews = null)));
  }

  #payloadOf(event: unknown, audience: string, prepared: Prepared, apiKey: string | null): Promise<string> {
    const { context, payloads } = this.#currentRound();
    const key = audience + this.#identify(event);
    let payload = payloads.get(key);
    if (!payload) payloads.set(key, (payload = this.#render(prepared, { ...context, apiKey }, event)));
    return payload;
  }

  async #render(prepared: Prepared, context: Context, event: unknown): Promise<string> {
    const { metrics } = this.#options;
    metrics.batches.inc();
    const result = await this.#executor.run(prepared, context, event);
    const passing = result.errors?.some(
      ({ extensions: { code } }) => code === 'UNAVAILABLE' || code === 'TIMEOUT',
    );
    // Going on would move the client's cursor past records that it never got.
    if (result.errors && (!result.data || passing)) throw new Refusal(result.errors);
    if (result.errors) metrics.countErrors(result.errors);
    return JSON.stringify(result);
  }

  #currentRound(): Round {
    if (this.#round) return this.#round;
    const { gateway } = this.#options;
    setTimeout(() => (this.#round = null), ROUND_MS).unref();
    return (this.#round = { context: createContext(gateway, gateway.signal), payloads: new Map() });
  }

  /** Under one filter, as many records up to the same cursor are the same records. */
  #identify(event: unknown): string {
    if (isBatch(event)) return `${event.cursor}/${event.nodes.length}`;
    if (typeof event !== 'object' || event === null) return `=${String(event)}`;
    if (!this.#eventNumbers.has(event)) this.#eventNumbers.set(event, this.#events++);
    return `#${this.#eventNumbers.get(event)}`;
  }
}

/** A processor's rows have one too, and are no `FeedBatch`. */
function hasCursor(event: unknown): event is { cursor: string } {
  return typeof event === 'object' && event !== null && 'cursor' in event;
}

function isBatch(event: unknown): event is FeedBatch<unknown> {
  return hasCursor(event) && 'nodes' in event;
}

/** Equal for subscribers that get the same answer to the same event, wherever each of them began. */
function audienceOf(prepared: Prepared, apiKey: string | null): string {
  const { document, operation, variables } = prepared;
  const [root] = operation.selectionSet.selections;
  const after =
    root?.kind === Kind.FIELD && root.arguments?.find(({ name }) => name.value === 'after')?.value;
  const shared = { ...variables };
  if (after && after.kind === Kind.VARIABLE && usesOfVariables(prepared).get(after.name.value) === 1)
    delete shared[after.name.value];
  const parts = [document.loc!.source.name, operation.name?.value, shared, apiKey];
  return hash('sha256', JSON.stringify(parts), 'base64');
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
