// A contract's interface (SEP-48) as plain data. Every string in it is its author's claim, and may hold NUL.
import { type ByteString, textOf } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { type SpecType, specType } from './spec-type.ts';

export interface Named {
  name: string;
  /** Empty when there is none. */
  doc: string;
}

export interface SpecField extends Named {
  type: SpecType;
}

export interface SpecFunction extends Named {
  inputs: SpecField[];
  /** Null when the function returns nothing. */
  output: SpecType | null;
}

export interface SpecStruct extends Named {
  fields: SpecField[];
}

export interface SpecUnion extends Named {
  cases: (Named & { types: SpecType[] })[];
}

export interface SpecEnum extends Named {
  cases: (Named & { value: number })[];
}

export interface SpecEventField extends SpecField {
  location: 'topic' | 'data';
}

/** One shape of an event. Several may share a name, or a prefix. */
export interface SpecEvent extends Named {
  prefixTopics: string[];
  fields: SpecEventField[];
  dataFormat: 'single' | 'vec' | 'map';
  /** Set where a vector holds the fields in the order of their names. */
  sortedData?: true;
  /** Set where more topics may follow those of its fields. */
  furtherTopics?: true;
}

/** Not to be changed once in use: look-ups into it are cached. */
export interface Spec {
  functions: SpecFunction[];
  structs: SpecStruct[];
  unions: SpecUnion[];
  enums: SpecEnum[];
  errors: SpecEnum[];
  events: SpecEvent[];
  /** Set where its events are not the code's own claim. */
  origin?: 'config' | 'standard';
}

const DATA_FORMATS = {
  scSpecEventDataFormatSingleValue: 'single',
  scSpecEventDataFormatVec: 'vec',
  scSpecEventDataFormatMap: 'map',
} as const;

export function emptySpec(): Spec {
  return { functions: [], structs: [], unions: [], enums: [], errors: [], events: [] };
}

export function specFromEntries(entries: xdr.ScSpecEntry[], { sortsEventData = false } = {}): Spec {
  const spec = emptySpec();
  for (const { type, value } of entries) {
    switch (type) {
      case 'scSpecEntryFunctionV0': {
        const output = value.outputs[0] ? specType(value.outputs[0]) : null;
        spec.functions.push({ ...named(value), inputs: value.inputs.map(field), output });
        break;
      }
      case 'scSpecEntryUdtStructV0':
        spec.structs.push({ ...named(value), fields: value.fields.map(field) });
        break;
      case 'scSpecEntryUdtUnionV0':
        spec.unions.push({ ...named(value), cases: value.cases.map(unionCase) });
        break;
      case 'scSpecEntryUdtEnumV0':
      case 'scSpecEntryUdtErrorEnumV0': {
        const cases = value.cases.map((member) => ({ ...named(member), value: member.value }));
        (type === 'scSpecEntryUdtEnumV0' ? spec.enums : spec.errors).push({ ...named(value), cases });
        break;
      }
      case 'scSpecEntryEventV0':
        spec.events.push({
          ...named(value),
          prefixTopics: value.prefixTopics.map(textOf),
          fields: value.params.map(eventField),
          dataFormat: DATA_FORMATS[value.dataFormat],
          ...(sortsEventData && { sortedData: true }),
        });
    }
  }
  return spec;
}

function named(entry: { name: ByteString; doc: ByteString }): Named {
  return { name: textOf(entry.name), doc: textOf(entry.doc) };
}

function field(entry: xdr.ScSpecFunctionInputV0): SpecField {
  return { ...named(entry), type: specType(entry.type) };
}

function unionCase({ type, value }: xdr.ScSpecUdtUnionCaseV0): SpecUnion['cases'][number] {
  return { ...named(value), types: type === 'scSpecUdtUnionCaseTupleV0' ? value.type.map(specType) : [] };
}

function eventField(param: xdr.ScSpecEventParamV0): SpecEventField {
  return { ...field(param), location: param.location === 'scSpecEventParamLocationData' ? 'data' : 'topic' };
}

/** Computes a fact about a part of a spec once. Anyone can upload a spec with thousands of members. */
export function remembered<Part extends object, Fact>(compute: (part: Part) => Fact): (part: Part) => Fact {
  const facts = new WeakMap<Part, Fact>();
  return (part) => {
    if (!facts.has(part)) facts.set(part, compute(part));
    return facts.get(part)!;
  };
}

const byName = remembered((list: Named[]) => Map.groupBy(list, (member) => member.name));
const byValue = remembered((list: SpecEnum['cases']) => Map.groupBy(list, (member) => member.value));

/** Of members that share a name, the first counts. */
export function findNamed<T extends Named>(list: T[], name: string): T | undefined {
  return byName(list).get(name)?.[0] as T | undefined;
}

/** Types from different Rust modules can share a name. */
export function findEveryNamed<T extends Named>(list: T[], name: string): T[] {
  return (byName(list).get(name) ?? []) as T[];
}

export type Definition =
  | ({ kind: 'struct' } & SpecStruct)
  | ({ kind: 'union' } & SpecUnion)
  | ({ kind: 'enum' | 'errors' } & SpecEnum);

const definitions = remembered(({ structs, unions, enums, errors }: Spec): Definition[] => {
  const all: Definition[] = [
    ...structs.map((struct) => ({ kind: 'struct' as const, ...struct })),
    ...unions.map((union) => ({ kind: 'union' as const, ...union })),
    ...enums.map((enumeration) => ({ kind: 'enum' as const, ...enumeration })),
    ...errors.map((enumeration) => ({ kind: 'errors' as const, ...enumeration })),
  ];
  // A library's type is repeated for each crate that uses it.
  const essence = (key: string, value: unknown): unknown =>
    key === 'doc'
      ? ''
      : key === 'type'
        ? (value as SpecType).name
        : key === 'types'
          ? (value as SpecType[]).map(({ name }) => name)
          : value;
  return [...new Map(all.map((definition) => [JSON.stringify(definition, essence), definition])).values()];
});

/** The different types that have a name. */
export function definitionsOf(spec: Spec, name: string): Definition[] {
  return findEveryNamed(definitions(spec), name);
}

export function findCase(definition: SpecEnum, value: number): SpecEnum['cases'][number] | undefined {
  return byValue(definition.cases).get(value)?.[0];
}

/** A struct whose fields are numbered is stored as a vector. Null for any other. */
export const tupleTypes = remembered(({ fields }: SpecStruct): SpecType[] | null =>
  fields.length > 0 && fields.every(({ name }) => /^\d+$/.test(name)) ? fields.map(({ type }) => type) : null,
);
