import type { ExecutionArgs, GraphQLError } from 'graphql';
import { handleStreamOrSingleExecutionResult } from 'graphql-yoga';
import { progressOf } from '../../resolvers/search-progress.ts';
import { AnswerBudget } from '../../schema/answer-budget.ts';
import { runBounded } from '../bounded-execution.ts';
import type { Results, ServerOptions, ServerPlugin } from '../context.ts';
import { formatError, MAX_ERRORS, maskError } from '../errors.ts';

/** Gives a query or a mutation its deadline, its budget, its timing and its span, whichever plugin executes it. */
export function useBoundedExecution({ limits, metrics, tracing }: ServerOptions): ServerPlugin {
  return {
    onExecute({ executeFn, setExecuteFn, context, extendContext }) {
      const {
        call,
        work,
        prepared: { operation },
      } = context;
      // A mutation that was cut short might have happened all the same. Those that wait have time-outs of their own.
      const isMutation = operation.operation === 'mutation';
      const budget = isMutation ? new AnswerBudget(limits) : (call.budget ??= new AnswerBudget(limits));
      extendContext({ budget });
      const bounds = {
        budget,
        seconds: isMutation ? null : limits.requestTimeout,
        abort: () => work.abort(),
        progress: () => progressOf(context.session),
      };
      setExecuteFn(async (args: ExecutionArgs) => {
        const started = performance.now();
        const run = (): Promise<Results> => runBounded(() => executeFn(args) as Results, bounds);
        const results = await (tracing ? tracing.operation(operation, call, run) : run());
        metrics.observe(operation.operation, (performance.now() - started) / 1000);
        return results;
      });
    },
  };
}

type Part = { errors?: GraphQLError[] };

/** Yoga masks a result's own errors, and not those inside the parts of a deferred answer. */
export function useMaskedParts({ log, metrics }: ServerOptions): ServerPlugin {
  function mask({ errors, ...part }: Part): object {
    if (!errors) return part;
    const masked = errors.slice(0, MAX_ERRORS).map((error) => formatError(maskError(error, log)));
    metrics.countErrors(masked);
    return { ...part, errors: masked };
  }
  return {
    onExecute: () => ({
      onExecuteDone: (payload) =>
        handleStreamOrSingleExecutionResult(payload, ({ result, setResult }) => {
          const { incremental, completed } = result as { incremental?: Part[]; completed?: Part[] };
          if (!incremental && !completed) return;
          setResult(
            Object.assign({}, result, {
              incremental: incremental?.map(mask),
              completed: completed?.map(mask),
            }),
          );
        }),
    }),
  };
}
