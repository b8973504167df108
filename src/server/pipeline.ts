import { getOperationAST, getVariableValues, type GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { createContext, type Gateway } from '../schema/context.ts';
import { checkCost } from '../schema/cost.ts';
import { withinCost } from '../schema/scval-input.ts';
import { RequestError } from '../runtime/request-error.ts';
import { holdsSecretKey } from '../stellar/secret-keys.ts';
import type { Caller } from './callers.ts';
import { Documents } from './documents.ts';
import { clientError, inputError, maskErrors, Refusal, secretKeyRefusal } from './errors.ts';
import { Executor, type Prepared, type Result } from './executor.ts';
import { checkParams, type Params } from './inputs.ts';
import type { Limits } from './limits.ts';
import type { RequestMetrics } from './metrics.ts';
import type { RateLimits } from './rate-limits.ts';
import { Subscriptions } from './subscriptions.ts';
import type { Tracing } from './tracing.ts';
import { checkVariables } from './variables.ts';

export interface PipelineOptions {
  gateway: Gateway;
  schema: GraphQLSchema;
  limits: Limits;
  /** Null turns them off. */
  rateLimits: RateLimits | null;
  metrics: RequestMetrics;
  tracing: Tracing | null;
  log: Logger;
}

const MAX_VARIABLE_ERRORS = 10;

/** The way of every operation, over HTTP, server-sent events and websockets alike. */
export class Pipeline {
  readonly options: PipelineOptions;
  readonly subscriptions: Subscriptions;
  /** Queries and mutations that are executing. */
  running = 0;
  readonly #documents: Documents;
  readonly #executor: Executor;

  constructor(options: PipelineOptions) {
    const { schema, limits, log } = options;
    this.options = options;
    this.#documents = new Documents(schema, limits);
    this.#executor = new Executor(schema, limits.maxRows, log);
    this.subscriptions = new Subscriptions(options, this.#executor);
  }

  /** Counts the request against its rate limit, then reads it and makes every check. */
  async prepare(caller: Caller, read: () => unknown): Promise<Prepared> {
    const { limits, rateLimits } = this.options;
    if (caller.apiKey && holdsSecretKey(caller.apiKey)) throw secretKeyRefusal();
    const account = rateLimits && (await rateLimits.admit(caller));
    const params = checkParams(await read(), limits);
    const { prepared, cost } = withinCost(limits.maxCost, () => this.#check(params));
    rateLimits?.charge(account!, cost);
    return prepared;
  }

  #check(params: Params): { prepared: Prepared; cost: number } {
    const { schema, limits } = this.options;
    const document = this.#documents.find(params);
    const operationName = params.operationName || null;
    const operation = getOperationAST(document, operationName);
    if (!operation || !schema.getRootType(operation.operation)) {
      const message = 'Name one of the operations of the document in "operationName".';
      throw new Refusal([clientError('GRAPHQL_VALIDATION_FAILED', message)]);
    }
    const variables = params.variables ?? {};
    checkVariables({ document, operation, variables }, limits);
    const { coerced, errors } = getVariableValues(schema, operation.variableDefinitions ?? [], variables, {
      maxErrors: MAX_VARIABLE_ERRORS,
    });
    if (errors) throw new Refusal(errors.map((error) => inputError(error, 'BAD_USER_INPUT')));
    const cost = checkCost(schema, document, { operationName, variables, coerced, limit: limits.maxCost });
    return { prepared: { document, operation, variables, coerced }, cost };
  }

  /** Runs a query or a mutation. The caller aborts `work` when its client leaves. It never rejects. */
  async execute(prepared: Prepared, caller: Caller, work: AbortController): Promise<Result> {
    const { metrics, tracing } = this.options;
    const started = performance.now();
    const run = (): Promise<Result> => this.#run(prepared, caller, work);
    this.running++;
    const result = await (tracing ? tracing.operation(prepared.operation, caller, run) : run());
    this.running--;
    metrics.observe(prepared.operation.operation, (performance.now() - started) / 1000);
    // Work that its client has left ends as UNAVAILABLE, which is no fault of ours.
    const left = work.signal.aborted && result.errors?.[0]!.extensions.code === 'UNAVAILABLE';
    if (result.errors && !left) metrics.countErrors(result.errors);
    return result;
  }

  /** What to tell the client of anything that was thrown. */
  refusalFor(error: unknown): Refusal {
    const { log, metrics } = this.options;
    const refusal =
      error instanceof Refusal
        ? error
        : new Refusal(maskErrors([error], log), error instanceof RequestError ? null : 500);
    metrics.countErrors(refusal.errors);
    return refusal;
  }

  #run(prepared: Prepared, { apiKey }: Caller, work: AbortController): Promise<Result> {
    const { gateway, limits } = this.options;
    const running = this.#executor.run(prepared, createContext(gateway, work.signal, apiKey));
    // A mutation that was cut short might have happened all the same. Those that wait have time-outs of their own.
    if (prepared.operation.operation === 'mutation') return running;
    return new Promise((resolve) => {
      const limit = limits.requestTimeout;
      const timer = setTimeout(() => {
        work.abort();
        const message = `The request took more than ${limit} s. Ask for less at once.`;
        resolve({ errors: [clientError('TIMEOUT', message, { limit })], data: null });
      }, 1000 * limit);
      void running.then((result) => {
        clearTimeout(timer);
        resolve(result);
      });
    });
  }
}
