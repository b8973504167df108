// Plain JSON to values of a declared type: the inverse of `typedToPlain`.
// The SDK's `contract.Spec` (17.2) cannot do this: it leaves a map's keys unsorted, which the host refuses, takes a
// JSON number that has lost digits, knows no muxed contract (protocol 30), and repeats bad input, which may be a
// secret, without saying where it is. test/soroban/calls.test.ts compares the two where both work.
import { isMuxed } from '../stellar/address.ts';
import { isSymbol, type JsonInput, ValueError } from '../stellar/json-input.ts';
import { readSep51 } from '../stellar/sep51.ts';
import type * as xdr from '../stellar/xdr.ts';
import { allowsVoid, type ScalarArm, type SpecType } from './spec-type.ts';
import {
  type Definition,
  definitionsOf,
  findCase,
  findNamed,
  type Named,
  type Spec,
  type SpecEnum,
  type SpecStruct,
  type SpecUnion,
  tupleTypes,
} from './spec.ts';
import { compareValues } from './value-order.ts';

export const VOID: xdr.ScVal = { type: 'scvVoid', value: undefined };

const MOST_ATTEMPTS = 10_000;

/** Builds values by a spec. Its methods throw a `ValueError`. */
export class ValueBuilder {
  readonly #spec: Spec;
  readonly #omitVoidFields: boolean;
  #attempts = 0;

  /** Every contract reads a struct with its void fields spelled out; since CAP-86 some write it without. */
  constructor(spec: Spec, { omitVoidFields = false }: { omitVoidFields?: boolean } = {}) {
    this.#spec = spec;
    this.#omitVoidFields = omitVoidFields;
  }

  build(declared: SpecType, input: JsonInput): xdr.ScVal {
    let type = declared;
    while (type.kind === 'option' || type.kind === 'result') {
      if (type.kind === 'result') type = isPlainError(input) ? type.error : type.ok;
      else if (input.json === null) return VOID;
      else type = type.some;
    }
    switch (type.kind) {
      case 'any':
        return untyped(input);
      case 'scalar':
        return scalar(type.name, type.arm, input);
      case 'bytesN':
        return { type: 'scvBytes', value: input.bytes(type.length) };
      case 'vec':
        return this.#vector(type.element, input.items());
      case 'tuple':
        return this.#vector(type.elements, input.items(type.elements.length));
      case 'map':
        return this.#map(type.key, type.value, input);
      case 'defined':
        return this.#defined(type.name, input);
    }
  }

  #vector(types: SpecType | SpecType[], items: JsonInput[], value: xdr.ScVal[] = []): xdr.ScVal {
    for (const [index, item] of items.entries()) {
      value.push(this.build(Array.isArray(types) ? types[index]! : types, item.nested()));
    }
    return { type: 'scvVec', value };
  }

  #map(keys: SpecType, values: SpecType, input: JsonInput): xdr.ScVal {
    if (!input.isObject() && !Array.isArray(input.json))
      input.fail('expected an object, or [key, value] pairs');
    const pairs = input.isObject()
      ? input.keys().map((key) => [input.part(objectKey(keys, key), ' (a key)'), input.field(key)])
      : input.items().map((pair) => pair.items(2));
    const entries: xdr.ScMapEntry[] = [];
    for (const [key, value] of pairs) {
      entries.push({ key: this.build(keys, key!.nested()), val: this.build(values, value!.nested()) });
    }
    return sortedMap(entries, input);
  }

  #defined(name: string, input: JsonInput): xdr.ScVal {
    const definitions = definitionsOf(this.#spec, name);
    if (definitions.length === 0) return untyped(input);
    if (definitions.length === 1) return this.#as(definitions[0]!, input);
    // Recursive types that share a name can be tried in very many combinations.
    if ((this.#attempts += definitions.length) > MOST_ATTEMPTS)
      input.fail('too many types share a name here');

    const built: { value: xdr.ScVal; omitted: number }[] = [];
    let refusal: unknown;
    for (const definition of definitions) {
      try {
        const fields = definition.kind === 'struct' && input.isObject() ? definition.fields : [];
        built.push({
          value: this.#as(definition, input),
          omitted: fields.filter((field) => !input.has(field.name)).length,
        });
      } catch (error) {
        if (!(error instanceof ValueError) || this.#attempts > MOST_ATTEMPTS) throw error;
        refusal ??= error;
      }
    }
    const [best, ...others] = built.sort((a, b) => a.omitted - b.omitted);
    if (!best) throw refusal;
    if (
      others.some(({ value, omitted }) => omitted === best.omitted && compareValues(value, best.value) !== 0)
    )
      input.fail('the spec has several types of this name, and they make different values of this');
    return best.value;
  }

  #as(definition: Definition, input: JsonInput): xdr.ScVal {
    switch (definition.kind) {
      case 'struct':
        return this.#struct(definition, input);
      case 'union':
        return this.#union(definition, input);
      case 'enum':
        return { type: 'scvU32', value: enumValue(definition, input) };
      case 'errors':
        return contractError(enumValue(definition, isPlainError(input) ? input.field('code') : input));
    }
  }

  #struct(struct: SpecStruct, input: JsonInput): xdr.ScVal {
    const types = tupleTypes(struct);
    if (types) return this.#vector(types, input.items(types.length));
    input.only(names(struct.fields));
    const entries: xdr.ScMapEntry[] = [];
    for (const field of struct.fields) {
      const { name, type } = field;
      // A repeated field would be built once for each repeat, at every level of a recursive struct.
      if (findNamed(struct.fields, name) !== field) continue;
      if (!input.has(name) && !allowsVoid(type)) input.fail(`the field "${name}" (${type.name}) is missing`);
      const val = this.build(type, input.field(name).nested());
      if (val.type !== 'scvVoid' || !this.#omitVoidFields) entries.push({ key: symbol(name, input), val });
    }
    return sortedMap(entries, input);
  }

  /** Takes `{ tag, values }`, `[tag, ...values]` as it reads without a spec, or a tag alone. */
  #union(union: SpecUnion, input: JsonInput): xdr.ScVal {
    const [tag = input, ...values] = unionParts(input);
    if (typeof tag.json !== 'string') input.fail(`expected { tag, values } with a case of ${union.name}`);
    const member = findNamed(union.cases, tag.json) ?? input.unknown('case', tag.json, names(union.cases));
    if (values.length !== member.types.length) {
      input.fail(
        `${member.name} takes (${member.types.map(({ name }) => name).join(', ')}); values given: ${values.length}`,
      );
    }
    return this.#vector(member.types, values, [symbol(member.name, input)]);
  }
}

export function names(members: Named[]): string[] {
  return [...new Set(members.map(({ name }) => name))];
}

function unionParts(input: JsonInput): JsonInput[] {
  if (Array.isArray(input.json)) return input.items();
  if (!input.isObject()) return [input];
  const values = input.only(['tag', 'values']).field('values');
  return [input.field('tag'), ...(values.json === null ? [] : values.items())];
}

function scalar(name: string, type: ScalarArm, input: JsonInput): xdr.ScVal {
  switch (type) {
    case 'scvVoid':
      return input.json === null ? VOID : input.fail('expected null');
    case 'scvBool':
      return { type, value: input.boolean() };
    case 'scvBytes':
      return { type, value: input.bytes() };
    case 'scvString':
      return { type, value: input.utf8() };
    case 'scvSymbol':
      return symbol(input.string(), input);
    case 'scvError':
      return contractError(Number((isPlainError(input) ? input.field('code') : input).integer('scvU32')));
    case 'scvAddress': {
      const value = input.address();
      if (name === 'Address' && isMuxed(value))
        input.fail('an Address cannot be muxed; give its G… or C… form');
      return { type, value };
    }
    default:
      return input.integerValue(type);
  }
}

/** With no type to go by, 5 could be any of ten integers: all but the obvious must be SEP-51. */
function untyped(input: JsonInput): xdr.ScVal {
  if (input.json === null) return VOID;
  if (typeof input.json === 'boolean') return { type: 'scvBool', value: input.json };
  const address = input.asAddress();
  if (address) return { type: 'scvAddress', value: address };
  if (input.isObject() || input.json === 'void') return readSep51(input);
  return input.fail(
    'the spec gives no type here, so write SEP-51 JSON, such as {"u32": 5} or {"symbol": "a"}',
  );
}

function symbol(value: string, input: JsonInput): xdr.ScVal {
  if (!isSymbol(value)) input.fail('a symbol has at most 32 letters, digits and underscores');
  return { type: 'scvSymbol', value };
}

/** An object's keys are strings, whatever they stand for. */
function objectKey(type: SpecType, key: string): string | boolean {
  return type.name === 'bool' && (key === 'true' || key === 'false') ? key === 'true' : key;
}

function enumValue(definition: SpecEnum, input: JsonInput): number {
  const { json } = input;
  const member = typeof json === 'string' ? findNamed(definition.cases, json) : undefined;
  const numbered = typeof json === 'number' || (typeof json === 'string' && /^\d+$/.test(json));
  const found = member ?? (numbered ? findCase(definition, Number(json)) : undefined);
  if (found) return found.value;
  if (typeof json !== 'string' && !numbered) input.fail(`expected the name of a case of ${definition.name}`);
  return input.unknown('case', String(json), names(definition.cases));
}

function isPlainError(input: JsonInput): boolean {
  return input.has('code') && input.field('type').json === 'contract';
}

function contractError(code: number): xdr.ScVal {
  return { type: 'scvError', value: { type: 'sceContract', value: code } };
}

function sortedMap(entries: xdr.ScMapEntry[], input: JsonInput): xdr.ScVal {
  entries.sort((a, b) => compareValues(a.key, b.key));
  if (entries.some(({ key }, index) => index > 0 && compareValues(entries[index - 1]!.key, key) === 0)) {
    input.fail('a key is given twice');
  }
  return { type: 'scvMap', value: entries };
}
