import { Kind, type ValueNode, valueFromASTUntyped } from 'graphql';

/** Like graphql-js's own reading of an untyped literal, but an integer too long for a float becomes its digits. */
export function literalToJson(
  node: ValueNode,
  variables?: Readonly<Record<string, unknown>> | null,
): unknown {
  if (node.kind === Kind.INT && !Number.isSafeInteger(Number(node.value))) return node.value;
  if (node.kind === Kind.LIST) return node.values.map((value) => literalToJson(value, variables));
  if (node.kind !== Kind.OBJECT) return valueFromASTUntyped(node, variables);
  return Object.fromEntries(
    node.fields.map(({ name, value }) => [name.value, literalToJson(value, variables)]),
  );
}

export function holdsVariable(node: ValueNode): boolean {
  if (node.kind === Kind.LIST) return node.values.some(holdsVariable);
  return node.kind === Kind.OBJECT
    ? node.fields.some(({ value }) => holdsVariable(value))
    : node.kind === Kind.VARIABLE;
}
