// A variable is read again wherever it is used, so a small request can stand for a very large one.
import { type DocumentNode, type OperationDefinitionNode, valueFromASTUntyped, visit } from 'graphql';
import { overLimit } from './errors.ts';
import type { Limits } from './limits.ts';

interface Request {
  document: DocumentNode;
  operation: OperationDefinitionNode;
  variables: Record<string, unknown>;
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

/** Holds the variables to what the document could have held if they were written out in it. */
export function checkVariables(request: Request, { maxTokens, maxBodyBytes }: Limits): void {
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
