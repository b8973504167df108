// Values read by their declared types. Here `undefined` means that a value does not have the type.
// The SDK's `Spec.scValToNative` (17.2) names a struct's fields by position, so after one that CAP-86 lets a contract
// omit, each value gets the wrong name. Nor can the SDK decode a muxed contract (protocol 30).
import { isDeepStrictEqual } from 'node:util';
import { type Json, plainMap, scValToPlain } from '../stellar/scval.ts';
import { textOf } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { nameError } from './errors.ts';
import { allowsVoid, type SpecType } from './spec-type.ts';
import {
  type Definition,
  definitionsOf,
  findCase,
  findNamed,
  remembered,
  type Spec,
  type SpecStruct,
  type SpecUnion,
  tupleTypes,
} from './spec.ts';

/** A wider struct shows only the fields that it holds: else a few bytes could stand for megabytes of nulls. */
const MOST_OMITTED_FIELDS = 100;

/**
 * Like `scValToPlain`, with the spec's names: an enum is its case's name, a union `{ tag, values? }`, a
 * contract error gains `name`, and a struct's omitted fields are null. A value that does not have the
 * type, or that has none, is read without the spec.
 */
export function typedToPlain(spec: Spec, type: SpecType | null, value: xdr.ScVal): Json {
  const plain = type ? read(spec, type, value) : undefined;
  return plain === undefined ? scValToPlain(value) : plain;
}

export function hasType(spec: Spec, type: SpecType, value: xdr.ScVal): boolean {
  return read(spec, type, value) !== undefined;
}

function read(spec: Spec, declared: SpecType, value: xdr.ScVal): Json | undefined {
  // A loop, since these wrappers can nest as deep as values do, at each level of a value.
  let type = declared;
  while (type.kind === 'option' || type.kind === 'result') {
    if (type.kind === 'result') type = value.type === 'scvError' ? type.error : type.ok;
    else if (value.type === 'scvVoid') return null;
    else type = type.some;
  }
  if (value.type === 'scvError') return readError(spec, type, value);

  switch (type.kind) {
    case 'any':
      return scValToPlain(value);
    case 'scalar':
      return value.type === type.arm ? scValToPlain(value) : undefined;
    case 'bytesN':
      return value.type === 'scvBytes' && value.value.length === type.length
        ? scValToPlain(value)
        : undefined;
    case 'vec':
      return value.type === 'scvVec' ? readList(spec, type.element, value.value ?? []) : undefined;
    case 'tuple':
      return value.type === 'scvVec' ? readList(spec, type.elements, value.value ?? []) : undefined;
    case 'map':
      return value.type === 'scvMap' ? readMap(spec, type.key, type.value, value.value ?? []) : undefined;
    case 'defined':
      return readDefined(spec, type.name, value);
  }
}

function readError(spec: Spec, type: SpecType, value: xdr.ScVal & { type: 'scvError' }): Json | undefined {
  const fits =
    type.kind === 'defined'
      ? definitionsOf(spec, type.name).length === 0 || findNamed(spec.errors, type.name) !== undefined
      : type.kind === 'any' || (type.kind === 'scalar' && type.arm === 'scvError');
  if (!fits) return undefined;
  if (value.value.type !== 'sceContract') return scValToPlain(value);
  const code = value.value.value;
  return { type: 'contract', code, name: nameError(spec, code, type)?.name ?? null };
}

function readList(spec: Spec, types: SpecType | SpecType[], values: xdr.ScVal[]): Json[] | undefined {
  if (Array.isArray(types) && types.length !== values.length) return undefined;
  const items: Json[] = [];
  for (const value of values) {
    const item = read(spec, Array.isArray(types) ? types[items.length]! : types, value);
    if (item === undefined) return undefined;
    items.push(item);
  }
  return items;
}

function readMap(spec: Spec, keys: SpecType, values: SpecType, entries: xdr.ScMapEntry[]): Json | undefined {
  const pairs: [Json, Json][] = [];
  for (const entry of entries) {
    const [key, value] = [read(spec, keys, entry.key), read(spec, values, entry.val)];
    if (key === undefined || value === undefined) return undefined;
    pairs.push([key, value]);
  }
  return plainMap(pairs);
}

function readDefined(spec: Spec, name: string, value: xdr.ScVal): Json | undefined {
  const definitions = definitionsOf(spec, name);
  // Specs often name a library's types without defining them; such a value can be anything.
  if (definitions.length === 0) return scValToPlain(value);
  if (definitions.length === 1) return readAs(spec, definitions[0]!, value);
  // Without this, recursive types that share a name would be tried in every combination.
  const known = readingsOfShared(definitions);
  if (!known.has(value)) known.set(value, readByBestFit(spec, definitions, value));
  return known.get(value);
}

const readingsOfShared = remembered((_: Definition[]) => new WeakMap<xdr.ScVal, Json | undefined>());

/** Where types of one name fit equally well and read differently, the value is given without their names. */
function readByBestFit(spec: Spec, definitions: Definition[], value: xdr.ScVal): Json | undefined {
  let best: { plain: Json; misfits: number; agreed: boolean } | undefined;
  for (const definition of definitions) {
    const plain = readAs(spec, definition, value);
    if (plain === undefined) continue;
    const misfits = misfitsOf(definition, value);
    if (!best || misfits < best.misfits) best = { plain, misfits, agreed: true };
    else if (misfits === best.misfits) best.agreed &&= isDeepStrictEqual(plain, best.plain);
  }
  return best && (best.agreed ? best.plain : scValToPlain(value));
}

/** How many of a struct's fields a map omits, and how many of its keys are none of them. */
function misfitsOf(definition: Definition, { type, value }: xdr.ScVal): number {
  if (definition.kind !== 'struct' || type !== 'scvMap') return 0;
  const keys = (value ?? []).map(({ key }) => textOf(key.value as string));
  const shared = keys.filter((key) => findNamed(definition.fields, key)).length;
  return definition.fields.length + keys.length - 2 * shared;
}

function readAs(spec: Spec, definition: Definition, value: xdr.ScVal): Json | undefined {
  switch (definition.kind) {
    case 'struct': {
      const types = tupleTypes(definition);
      if (types) return value.type === 'scvVec' ? readList(spec, types, value.value ?? []) : undefined;
      return value.type === 'scvMap' ? readStruct(spec, definition, value.value ?? []) : undefined;
    }
    case 'union':
      return value.type === 'scvVec' ? readUnion(spec, definition, value.value ?? []) : undefined;
    case 'enum':
      return value.type === 'scvU32' ? findCase(definition, value.value)?.name : undefined;
    case 'errors':
      return undefined;
  }
}

const requiredFields = remembered(({ fields }: SpecStruct) => fields.filter(({ type }) => !allowsVoid(type)));

/** CAP-86: void fields may be omitted, and other keys may be present. Those are kept. */
function readStruct(spec: Spec, struct: SpecStruct, entries: xdr.ScMapEntry[]): Json | undefined {
  const object = new Map<string, Json>();
  for (const { key, val } of entries) {
    if (key.type !== 'scvSymbol') return undefined;
    const name = textOf(key.value);
    const field = findNamed(struct.fields, name);
    const item = field ? read(spec, field.type, val) : scValToPlain(val);
    if (item === undefined || object.has(name)) return undefined;
    object.set(name, item);
  }
  if (!requiredFields(struct).every(({ name }) => object.has(name))) return undefined;
  if (struct.fields.length - object.size <= MOST_OMITTED_FIELDS) {
    for (const { name } of struct.fields) if (!object.has(name)) object.set(name, null);
  }
  return Object.fromEntries(object);
}

function readUnion(spec: Spec, union: SpecUnion, [tag, ...rest]: xdr.ScVal[]): Json | undefined {
  const member = tag?.type === 'scvSymbol' ? findNamed(union.cases, textOf(tag.value)) : undefined;
  const values = member && readList(spec, member.types, rest);
  if (!member || !values) return undefined;
  return values.length > 0 ? { tag: member.name, values } : { tag: member.name };
}
