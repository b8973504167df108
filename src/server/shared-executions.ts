import { hash } from 'node:crypto';
import {
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLSchema,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { Session } from '../resolvers/session.ts';
import { AnswerBudget } from '../schema/answer-budget.ts';
import type { FeedBatch } from '../subscriptions/follow.ts';
import { runBounded } from './bounded-execution.ts';
import type { OperationContext, Prepared, ServerOptions } from './context.ts';
import { codeOf } from './errors.ts';
import { usesOfVariables } from './plugins/cost.ts';
import { executeCompiled } from './plugins/jit.ts';
import { StartLimiter } from './start-limiter.ts';

/** Subscribers that are woken by one ledger share their work, for no longer than this: it may read current state. */
const ROUND_MS = 100;

interface Round {
  /** Its loaders gather the reads of all subscribers, and none of them can abort it by leaving. */
  session: Session;
  results: Map<string, Promise<ExecutionResult>>;
}

/** Answers subscriptions' selections on their events, once for all who would get the same answer. */
export class SharedExecutions {
  readonly #options: ServerOptions;
  readonly #eventNumbers = new WeakMap<object, number>();
  readonly #retries = new StartLimiter();
  #events = 0;
  #round: Round | null = null;

  constructor(options: ServerOptions) {
    this.#options = options;
  }

  /** Null if the answer may depend on who asks, as it may under any plugin or with any field of a config. */
  audienceOf(schema: GraphQLSchema, { prepared, apiKey }: OperationContext): string | null {
    return this.#options.plugins.length > 0 || selectsConfigFields(schema, prepared)
      ? null
      : audienceOf(prepared, apiKey);
  }

  /** A result without `data` ends the stream. */
  resultOf(args: ExecutionArgs, audience: string | null, event: unknown): Promise<ExecutionResult> {
    const { session, results } = this.#currentRound();
    if (audience === null) return this.#answer(args, event, session);
    const key = audience + this.#identify(event);
    let result = results.get(key);
    if (!result) results.set(key, (result = this.#answer(args, event, session)));
    return result;
  }

  async #answer(args: ExecutionArgs, event: unknown, shared: Session): Promise<ExecutionResult> {
    const { gateway } = this.#options;
    let result = await this.#execute(args, event, shared);
    // The statement that failed may have been slow for another subscriber's sake.
    if (mayPass(result))
      result = await this.#retries.run(() =>
        this.#execute(args, event, new Session(gateway.feed, gateway.signal)),
      );
    // Going on would move the client's cursor past records that it never got.
    return result.errors && (!result.data || mayPass(result)) ? { errors: result.errors } : result;
  }

  #execute(args: ExecutionArgs, rootValue: unknown, session: Session): Promise<ExecutionResult> {
    const { metrics, limits } = this.#options;
    metrics.batches.inc();
    const budget = new AnswerBudget(limits);
    const contextValue = { ...(args.contextValue as OperationContext), session, budget };
    const run = (): ReturnType<typeof execute> =>
      executeCompiled({ ...args, rootValue, contextValue }, execute);
    return runBounded(run, {
      budget,
      seconds: limits.requestTimeout,
      abort() {},
    }) as Promise<ExecutionResult>;
  }

  #currentRound(): Round {
    if (this.#round) return this.#round;
    const { gateway } = this.#options;
    setTimeout(() => (this.#round = null), ROUND_MS).unref();
    return (this.#round = { session: new Session(gateway.feed, gateway.signal), results: new Map() });
  }

  /** Under one filter, as many records up to the same cursor are the same records. */
  #identify(event: unknown): string {
    if (isBatch(event)) return `${event.cursor}/${event.nodes.length}`;
    if (typeof event !== 'object' || event === null) return `=${String(event)}`;
    if (!this.#eventNumbers.has(event)) this.#eventNumbers.set(event, this.#events++);
    return `#${this.#eventNumbers.get(event)}`;
  }
}

function mayPass({ errors }: ExecutionResult): boolean {
  return errors?.some((error) => ['UNAVAILABLE', 'TIMEOUT'].includes(codeOf(error))) ?? false;
}

const verdicts = new WeakMap<object, boolean>();

export function selectsConfigFields(schema: GraphQLSchema, { document }: Prepared): boolean {
  let found = verdicts.get(document);
  if (found !== undefined) return found;
  found = false;
  const types = new TypeInfo(schema);
  visit(
    document,
    visitWithTypeInfo(types, {
      Field: () => void (found ||= types.getFieldDef()?.extensions.fromConfig === true),
    }),
  );
  verdicts.set(document, found);
  return found;
}

/** A processor's rows have one too, and are no `FeedBatch`. */
export function hasCursor(event: unknown): event is { cursor: string } {
  return typeof event === 'object' && event !== null && 'cursor' in event;
}

export function isBatch(event: unknown): event is FeedBatch<unknown> {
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
