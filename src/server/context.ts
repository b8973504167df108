// What the plugins share: the server's options, and what is known of each request and each operation.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { DocumentNode, ExecutionResult, GraphQLSchema, OperationDefinitionNode } from 'graphql';
import type { Plugin, YogaInitialContext } from 'graphql-yoga';
import type { Logger } from 'pino';
import type { AnswerBudget } from '../schema/answer-budget.ts';
import type { Context, Gateway } from '../schema/context.ts';
import type { ApiRoute } from './api-route.ts';
import type { ApiKeys } from './api-keys.ts';
import type { Caller } from './callers.ts';
import type { Limits } from './limits.ts';
import type { RequestMetrics } from './monitoring/metrics.ts';
import type { Tracing } from './monitoring/tracing.ts';
import type { Page } from './pages/page.ts';
import type { RateLimits } from './rate-limits.ts';

export interface ServerOptions {
  gateway: Gateway;
  schema: GraphQLSchema;
  /** The config's. */
  plugins: Plugin[];
  limits: Limits;
  apiKeys: ApiKeys;
  requireKey: boolean;
  /** Null turns them off. */
  rateLimits: RateLimits | null;
  metrics: RequestMetrics;
  tracing: Tracing | null;
  log: Logger;
  networkName: string;
  corsOrigins?: string[];
  /** How many proxies stand in front. */
  trustProxy: number;
  /** Whether other processes answer on the same port. */
  hasSiblings: boolean;
  probes: Map<string, Page>;
  /** Other protocols, by the first segment of their paths, such as `/horizon`. */
  routes?: Map<string, ApiRoute>;
}

/** One request. The operations of a batch share it. */
export interface Call extends Caller {
  /** Whom the rate limits count it against; null if they are off. */
  account: string | null;
  batched: boolean;
  /** Of its operations so far. */
  cost: number;
  budget?: AnswerBudget;
}

/** An operation that has passed every check. */
export interface Prepared {
  document: DocumentNode;
  operation: OperationDefinitionNode;
  /** As the client sent them. */
  variables: Record<string, unknown>;
  coerced: Record<string, unknown>;
}

export type Results = ExecutionResult | AsyncIterable<ExecutionResult>;

/** An operation that came as a message on a websocket. */
export interface SocketOperation {
  address: string;
  /** Takes the place of an HTTP response. */
  accept(results: Results, context: OperationContext): void;
}

/** Node's request and response are absent under `yoga.fetch` and on a websocket. */
export interface ServerContext {
  req?: IncomingMessage;
  res?: ServerResponse;
  socketOperation?: SocketOperation;
  connectionParams?: Record<string, unknown>;
}

/** Outside a batch, a request's server context and its operation's context are one object. */
export interface OperationContext extends Context, ServerContext, YogaInitialContext {
  call: Call;
  /** Aborted when the client leaves or the time is up. The operation then starts no more reads. */
  work: AbortController;
  prepared: Prepared;
  budget?: AnswerBudget;
  /** Where the result that a subscription gave last ends, whether or not the client selected that. */
  cursor?: string | null;
}

/** Hooks that run before a part of the context is set must not read it. */
export type ServerPlugin = Plugin<OperationContext, OperationContext>;
