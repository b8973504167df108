import { type ExecutionResult, type GraphQLError, locatedError } from 'graphql';
import { adviceOn, type SearchProgress } from '../resolvers/search-progress.ts';
import type { AnswerBudget } from '../schema/answer-budget.ts';
import type { Results } from './context.ts';
import { clientError, MAX_ERRORS } from './errors.ts';

export interface Bounds {
  budget: AnswerBudget;
  /** Null for no deadline. */
  seconds: number | null;
  /** Called when a bound ends the execution, to stop its reads. */
  abort(): void;
  /** Where the client can go on from, if time runs out. */
  progress?(): SearchProgress;
}

/** Ends an execution at its deadline, or when its budget is spent. Both hold for all the parts of a deferred answer. */
export async function runBounded(run: () => Results | Promise<Results>, bounds: Bounds): Promise<Results> {
  const { budget, seconds } = bounds;
  const { promise: ended, reject } = Promise.withResolvers<never>();
  function timeOut(): void {
    const progress = bounds.progress?.() ?? {};
    const message = `The request took more than ${seconds} s. Ask for less at once.${adviceOn(progress)}`;
    reject(clientError('TIMEOUT', message, { limit: seconds, ...progress }));
  }
  const timer = seconds === null ? undefined : setTimeout(timeOut, 1000 * seconds).unref();
  budget.exhausted.catch(reject);
  ended.catch(() => {});

  function failure(error: unknown): GraphQLError[] {
    clearTimeout(timer);
    bounds.abort();
    return [locatedError(error, undefined)];
  }

  async function* partsOf(parts: AsyncIterator<ExecutionResult>): AsyncGenerator<ExecutionResult> {
    try {
      for (let part; !(part = await Promise.race([ended, parts.next()])).done;)
        yield withFewErrors(part.value);
    } catch (error) {
      yield { errors: failure(error), ...{ hasNext: false } };
    } finally {
      clearTimeout(timer);
      parts.return?.().catch(() => {});
    }
  }

  try {
    const results = await Promise.race([ended, run()]);
    if (Symbol.asyncIterator in results) return partsOf(results[Symbol.asyncIterator]());
    clearTimeout(timer);
    return withFewErrors(results);
  } catch (error) {
    return { errors: failure(error), data: null };
  }
}

function withFewErrors(result: ExecutionResult): ExecutionResult {
  return result.errors ? { ...result, errors: result.errors.slice(0, MAX_ERRORS) } : result;
}
