import {
  type ExecutionArgs,
  getOperationAST,
  getVariableValues,
  type OperationDefinitionNode,
  valueFromASTUntyped,
  visit,
} from 'graphql';
import { checkCost } from '../../schema/cost.ts';
import { withinCost } from '../../schema/scval-input.ts';
import type { OperationContext, Prepared, ServerOptions, ServerPlugin } from '../context.ts';
import { badRequest, inputError, overLimit } from '../errors.ts';
import type { Limits } from '../limits.ts';

const MAX_VARIABLE_ERRORS = 10;
/** An operation counts as one more request for each so many units of its cost. */
const COST_OF_A_REQUEST = 5000;

type Request = Omit<Prepared, 'coerced'>;

/** Checks an operation's variables and its cost, and charges for it. The operations of a batch have one limit. */
export function useCostLimit({ limits, rateLimits }: ServerOptions): ServerPlugin {
  function prepare(
    { schema, document, operationName, variableValues }: ExecutionArgs,
    context: OperationContext,
  ): void {
    const { call } = context;
    const operation = getOperationAST(document, operationName)!;
    if (call.batched && operation.operation === 'subscription')
      throw badRequest('A batch cannot hold a subscription.');
    const variables = variableValues ?? {};
    checkVariables({ document, operation, variables }, limits);
    const { coerced, errors } = getVariableValues(schema, operation.variableDefinitions ?? [], variables, {
      maxErrors: MAX_VARIABLE_ERRORS,
    });
    if (errors) throw new AggregateError(errors.map((error) => inputError(error, 'BAD_USER_INPUT')));
    const limit = limits.maxCost;
    const cost = call.cost + checkCost(schema, document, { operationName, variables, coerced, limit });
    if (cost > limit)
      throw overLimit(`With this operation the batch costs ${cost}, and the limit is ${limit}.`, limit);
    rateLimits?.charge(
      call.account!,
      Math.floor(cost / COST_OF_A_REQUEST) - Math.floor(call.cost / COST_OF_A_REQUEST),
    );
    call.cost = cost;
    context.prepared = { document, operation, variables, coerced };
  }

  function check({ args, context }: { args: ExecutionArgs; context: OperationContext }): void {
    try {
      withinCost(limits.maxCost, () => prepare(args, context));
    } catch (error) {
      throw inputError(error, 'BAD_USER_INPUT');
    }
  }

  return { onExecute: check, onSubscribe: check };
}

const counted = new WeakMap<OperationDefinitionNode, Map<string, number>>();

/** How often each variable is named in an operation and in its document's fragments. */
export function usesOfVariables({ document, operation }: Request): Map<string, number> {
  const known = counted.get(operation);
  if (known) return known;
  const uses = new Map<string, number>();
  visit(document, {
    OperationDefinition: (node) => (node === operation ? undefined : false),
    VariableDefinition: () => false,
    Variable: ({ name }) => void uses.set(name.value, (uses.get(name.value) ?? 0) + 1),
  });
  counted.set(operation, uses);
  return uses;
}

/** A variable is read again wherever it is used, so it is held to what the document could have held written out. */
function checkVariables(request: Request, { maxTokens, maxBodyBytes }: Limits): void {
  const { operation, variables } = request;
  let values = 0;
  let characters = 0;

  function count(value: unknown, times: number): void {
    values += times;
    if (typeof value === 'string') characters += times * value.length;
    if (values > maxTokens)
      throw overLimit(`Counted at each use, the variables have more than ${maxTokens} values.`, maxTokens);
    if (characters > maxBodyBytes)
      throw overLimit(`Counted at each use, the variables are over ${maxBodyBytes} bytes.`, maxBodyBytes);
    if (typeof value === 'object' && value !== null)
      for (const inner of Object.values(value)) count(inner, times);
  }

  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const value = variables[name] ?? (defaultValue && valueFromASTUntyped(defaultValue));
    count(value, usesOfVariables(request).get(name) ?? 1);
  }
}
