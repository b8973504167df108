import { JsonInput } from '../stellar/json-input.ts';
import type * as xdr from '../stellar/xdr.ts';
import { names, ValueBuilder } from './from-plain.ts';
import { allowsVoid, type SpecType } from './spec-type.ts';
import { findNamed, type Spec } from './spec.ts';
import { hasType } from './to-plain.ts';

export interface Argument {
  name: string | null;
  type: SpecType | null;
  value: xdr.ScVal;
}

/** Names and types are null when the spec has no such function that takes this many arguments. */
export function nameArguments(spec: Spec | null, functionName: string, values: xdr.ScVal[]): Argument[] {
  const declared = spec && findNamed(spec.functions, functionName)?.inputs;
  const inputs = declared?.length === values.length ? declared : [];
  return values.map((value, index) => ({
    name: inputs[index]?.name ?? null,
    type: inputs[index]?.type ?? null,
    value,
  }));
}

/** A trace has void for no argument, the argument itself for one, and a vector for more. The spec tells which. */
export function tracedArguments(spec: Spec | null, functionName: string, data: xdr.ScVal): Argument[] {
  const inputs = spec && findNamed(spec.functions, functionName)?.inputs;
  const elements = data.type === 'scvVoid' ? [] : data.type === 'scvVec' ? (data.value ?? []) : [data];
  const isDeclaredAlone = inputs?.length === 1 && hasType(spec!, inputs[0]!.type, data);
  return nameArguments(spec, functionName, elements.length === 1 || isDeclaredAlone ? [data] : elements);
}

/**
 * A call's arguments from plain JSON: a list by position, or an object by name. Optional ones may be left
 * out. Throws a `ValueError` that names the argument.
 */
export function buildArguments(spec: Spec, functionName: string, json: unknown): xdr.ScVal[] {
  const { name, inputs } =
    findNamed(spec.functions, functionName) ??
    new JsonInput(functionName, 'The contract').unknown('function', functionName, names(spec.functions));
  const signature = `${name}(${inputs.map((input) => `${input.name}: ${input.type.name}`).join(', ')})`;
  const call = new JsonInput(json ?? [], signature);

  const given = new Map<string | number, unknown>();
  if (Array.isArray(call.json)) {
    if (call.json.length > inputs.length) call.fail(`too many arguments (${call.json.length})`);
    call.json.forEach((value, index) => given.set(index, value));
  } else if (call.isObject()) {
    for (const key of call.keys()) {
      if (!findNamed(inputs, key)) call.unknown('argument', key, names(inputs));
      given.set(key, call.field(key).json);
    }
  } else {
    call.fail('expected the arguments as a list or an object');
  }

  const builder = new ValueBuilder(spec);
  return inputs.map((input, index) => {
    const key = call.isObject() ? input.name : index;
    // `Val` allows void too, but leaving one out is more likely a slip.
    const optional = allowsVoid(input.type) && input.type.kind !== 'any';
    if (!given.has(key) && !optional) call.fail(`the argument "${input.name}" is missing`);
    return builder.build(input.type, new JsonInput(given.get(key), `Argument ${input.name}`));
  });
}
