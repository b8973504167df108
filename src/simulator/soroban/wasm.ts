import { toByteString } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';

export interface WasmContents {
  spec?: xdr.ScSpecEntry[];
  meta?: Record<string, string>;
  protocol?: number;
}

const WASM_HEADER = Buffer.from('\0asm\x01\0\0\0', 'latin1');

function leb128(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb128(value >>> 7)];
}

function sized(bytes: Buffer): Buffer {
  return Buffer.concat([Buffer.from(leb128(bytes.length)), bytes]);
}

export function customSection(name: string, payload: Buffer): Buffer {
  return Buffer.concat([Buffer.alloc(1), sized(Buffer.concat([sized(Buffer.from(name)), payload]))]);
}

function xdrSection<T>(name: string, codec: xdr.Codec<T>, values: T[]): Buffer {
  return customSection(name, Buffer.concat(values.map((value) => xdr.encode(codec, value))));
}

/** A valid Wasm module that describes a contract and holds no code. */
export function buildWasm({ spec: entries = [], meta = {}, protocol = 23 }: WasmContents = {}): Buffer {
  const pairs = Object.entries(meta).map(([key, val]) => ({ key, val: toByteString(val) }));
  return Buffer.concat([
    WASM_HEADER,
    xdrSection('contractspecv0', xdr.ScSpecEntry, entries),
    xdrSection('contractenvmetav0', xdr.ScEnvMetaEntry, [
      { type: 'scEnvMetaKindInterfaceVersion', value: { protocol, preRelease: 0 } },
    ]),
    xdrSection(
      'contractmetav0',
      xdr.ScMetaEntry,
      pairs.map((value) => ({ type: 'scMetaV0' as const, value })),
    ),
  ]);
}

type PlainName<T> = T extends { type: `scSpecType${infer Name}`; value?: undefined } ? Name : never;
/** A type without parameters by its name, such as `Address` or `I128`, or any type in full. */
type SpecType = PlainName<xdr.ScSpecTypeDef> | xdr.ScSpecTypeDef;
type Fields = Record<string, SpecType>;

function typeOf(type: SpecType): xdr.ScSpecTypeDef {
  return typeof type === 'string' ? { type: `scSpecType${type}` } : type;
}

function fieldsOf(fields: Fields = {}): xdr.ScSpecFunctionInputV0[] {
  return Object.entries(fields).map(([name, type]) => ({ doc: '', name, type: typeOf(type) }));
}

function casesOf(cases: Record<string, number>): xdr.ScSpecUdtEnumCaseV0[] {
  return Object.entries(cases).map(([name, value]) => ({ doc: '', name, value }));
}

interface EventShape {
  prefix: string[];
  topics?: Fields;
  data?: Fields;
  /** A single value for up to one data field, and otherwise a map. */
  format?: 'SingleValue' | 'Vec' | 'Map';
}

const UNDOCUMENTED = { doc: '', lib: '' };

/** Short constructors for spec entries. */
export const spec = {
  udt: (name: string): xdr.ScSpecTypeDef => ({ type: 'scSpecTypeUdt', value: { name } }),
  function: (name: string, inputs?: Fields, output?: SpecType): xdr.ScSpecEntry => ({
    type: 'scSpecEntryFunctionV0',
    value: { doc: '', name, inputs: fieldsOf(inputs), outputs: output ? [typeOf(output)] : [] },
  }),
  struct: (name: string, fields: Fields): xdr.ScSpecEntry => ({
    type: 'scSpecEntryUdtStructV0',
    value: { ...UNDOCUMENTED, name, fields: fieldsOf(fields) },
  }),
  enum: (name: string, cases: Record<string, number>): xdr.ScSpecEntry => ({
    type: 'scSpecEntryUdtEnumV0',
    value: { ...UNDOCUMENTED, name, cases: casesOf(cases) },
  }),
  errors: (name: string, cases: Record<string, number>): xdr.ScSpecEntry => ({
    type: 'scSpecEntryUdtErrorEnumV0',
    value: { ...UNDOCUMENTED, name, cases: casesOf(cases) },
  }),
  event(name: string, { prefix, topics, data, format }: EventShape): xdr.ScSpecEntry {
    const located = (fields: Fields | undefined, place: 'TopicList' | 'Data'): xdr.ScSpecEventParamV0[] =>
      fieldsOf(fields).map((field) => ({ ...field, location: `scSpecEventParamLocation${place}` }));
    const params = [...located(topics, 'TopicList'), ...located(data, 'Data')];
    const dataFormat =
      `scSpecEventDataFormat${format ?? (fieldsOf(data).length > 1 ? 'Map' : 'SingleValue')}` as const;
    return {
      type: 'scSpecEntryEventV0',
      value: { ...UNDOCUMENTED, name, prefixTopics: prefix, params, dataFormat },
    };
  },
};
