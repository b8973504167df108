// Small Wasm modules whose sections the SDK encodes.
import { xdr as sdk } from '@stellar/stellar-sdk';
import { describeWasm } from '../../src/soroban/wasm.ts';

function sized(...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat(parts);
  const size = [];
  for (let rest = body.length; size.length === 0 || rest > 0; rest >>= 7)
    size.push(rest > 127 ? (rest & 127) | 128 : rest);
  return Buffer.concat([Buffer.from(size), body]);
}

export function section(name: string, ...payload: Uint8Array[]): Buffer {
  return Buffer.concat([Buffer.from([0]), sized(sized(Buffer.from(name)), ...payload)]);
}

export function wasmOf(...sections: Buffer[]): Buffer {
  const emptyTypeSection = Buffer.from([1, 1, 0]);
  return Buffer.concat([Buffer.from('\0asm\x01\0\0\0'), emptyTypeSection, ...sections]);
}

type Types = Record<string, unknown>;

const fields = (types: Types, more = {}) =>
  Object.entries(types).map(([name, type]) => ({ doc: '', name, type, ...more }));
const cases = (values: Record<string, number>) =>
  Object.entries(values).map(([name, value]) => ({ doc: '', name, value }));
const entry = (arm: string, body: object) =>
  sdk.ScSpecEntry.fromJson({ [arm]: { doc: '', ...body } }).toXdr();

export const udt = (name: string) => ({ udt: { name } });
export const optionOf = (type: unknown) => ({ option: { value_type: type } });
export const vecOf = (type: unknown) => ({ vec: { element_type: type } });
export const mapOf = (key: unknown, value: unknown) => ({ map: { key_type: key, value_type: value } });
export const tupleOf = (...types: unknown[]) => ({ tuple: { value_types: types } });
export const resultOf = (ok: unknown, error: unknown) => ({ result: { ok_type: ok, error_type: error } });

export const fn = (name: string, inputs: Types, output?: unknown, doc = '') =>
  entry('function_v0', { name, doc, inputs: fields(inputs), outputs: output ? [output] : [] });
export const struct = (name: string, types: Types) =>
  entry('udt_struct_v0', { name, lib: '', fields: fields(types) });
export const enumeration = (name: string, values: Record<string, number>) =>
  entry('udt_enum_v0', { name, lib: '', cases: cases(values) });
export const errors = (name: string, values: Record<string, number>) =>
  entry('udt_error_enum_v0', { name, lib: '', cases: cases(values) });
export const union = (name: string, members: Record<string, unknown[]>) =>
  entry('udt_union_v0', {
    name,
    lib: '',
    cases: Object.entries(members).map(([tag, type]) =>
      type.length > 0 ? { tuple_v0: { doc: '', name: tag, type } } : { void_v0: { doc: '', name: tag } },
    ),
  });
export const event = (name: string, prefix: string[], topics: Types, data: Types, format = 'single_value') =>
  entry('event_v0', {
    name,
    lib: '',
    prefix_topics: prefix,
    params: [...fields(topics, { location: 'topic_list' }), ...fields(data, { location: 'data' })],
    data_format: format,
  });

export const specOf = (...entries: Uint8Array[]) =>
  describeWasm(wasmOf(section('contractspecv0', ...entries))).spec!;

export const MARKET = [
  struct('Order', { amount: 'i128', memo: optionOf('string'), owner: 'address', side: udt('Side') }),
  struct('Pair', { 0: 'symbol', 1: 'u32' }),
  enumeration('Side', { Buy: 1, Sell: 2 }),
  union('Action', { Pause: [], Place: [udt('Order'), 'bool'] }),
  errors('Error', { Closed: 1, TooSmall: 2 }),
  errors('AccessError', { NotAdmin: 1 }),
  fn(
    'place',
    { order: udt('Order'), limit: optionOf('u64') },
    resultOf(tupleOf(), 'error'),
    'Caf\\xc3\\xa9\\n',
  ),
  fn('act', { actions: vecOf(udt('Action')), pair: udt('Pair') }, resultOf('u32', udt('AccessError'))),
  fn(
    'weigh',
    { weights: mapOf('address', tupleOf('i256', { bytes_n: { n: 2 } })) },
    tupleOf('muxed_address'),
  ),
  fn('forward', { args: vecOf('val') }),
  event(
    'Placed',
    ['order', 'placed'],
    { owner: 'address', side: udt('Side') },
    { amount: 'i128', memo: optionOf('string') },
    'map',
  ),
];
