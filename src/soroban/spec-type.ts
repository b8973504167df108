import { textOf } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';

/** A type in a contract's spec. `name` is how Rust writes it, such as `Vec<Address>`. */
export type SpecType = { name: string } & (
  | { kind: 'any' }
  | { kind: 'scalar'; arm: ScalarArm }
  | { kind: 'bytesN'; length: number }
  | { kind: 'option'; some: SpecType }
  | { kind: 'result'; ok: SpecType; error: SpecType }
  | { kind: 'vec'; element: SpecType }
  | { kind: 'map'; key: SpecType; value: SpecType }
  | { kind: 'tuple'; elements: SpecType[] }
  /** A struct, union, enum or error enum, which `name` finds in the spec. */
  | { kind: 'defined' }
);

const SCALARS = {
  scSpecTypeBool: ['bool', 'scvBool'],
  scSpecTypeVoid: ['()', 'scvVoid'],
  scSpecTypeError: ['Error', 'scvError'],
  scSpecTypeU32: ['u32', 'scvU32'],
  scSpecTypeI32: ['i32', 'scvI32'],
  scSpecTypeU64: ['u64', 'scvU64'],
  scSpecTypeI64: ['i64', 'scvI64'],
  scSpecTypeTimepoint: ['Timepoint', 'scvTimepoint'],
  scSpecTypeDuration: ['Duration', 'scvDuration'],
  scSpecTypeU128: ['u128', 'scvU128'],
  scSpecTypeI128: ['i128', 'scvI128'],
  scSpecTypeU256: ['U256', 'scvU256'],
  scSpecTypeI256: ['I256', 'scvI256'],
  scSpecTypeBytes: ['Bytes', 'scvBytes'],
  scSpecTypeString: ['String', 'scvString'],
  scSpecTypeSymbol: ['Symbol', 'scvSymbol'],
  scSpecTypeAddress: ['Address', 'scvAddress'],
  scSpecTypeMuxedAddress: ['MuxedAddress', 'scvAddress'],
} as const;

export type ScalarArm = (typeof SCALARS)[keyof typeof SCALARS][1];

/** By their names in lower case. */
export const SCALAR_NAMES = new Map(
  Object.entries(SCALARS).map(([type, [name]]) => [name.toLowerCase(), type as keyof typeof SCALARS]),
);

export const ANY: SpecType = { kind: 'any', name: 'Val' };

export function scalarType(type: keyof typeof SCALARS): SpecType {
  const [name, arm] = SCALARS[type];
  return { kind: 'scalar', name, arm };
}

export function specType({ type, value }: xdr.ScSpecTypeDef): SpecType {
  switch (type) {
    case 'scSpecTypeVal':
      return ANY;
    case 'scSpecTypeBytesN':
      return { kind: 'bytesN', name: `BytesN<${value.n}>`, length: value.n };
    case 'scSpecTypeOption': {
      const some = specType(value.valueType);
      return { kind: 'option', name: `Option<${some.name}>`, some };
    }
    case 'scSpecTypeResult': {
      const [ok, error] = [specType(value.okType), specType(value.errorType)];
      return { kind: 'result', name: `Result<${ok.name}, ${error.name}>`, ok, error };
    }
    case 'scSpecTypeVec': {
      const element = specType(value.elementType);
      return { kind: 'vec', name: `Vec<${element.name}>`, element };
    }
    case 'scSpecTypeMap': {
      const [key, item] = [specType(value.keyType), specType(value.valueType)];
      return { kind: 'map', name: `Map<${key.name}, ${item.name}>`, key, value: item };
    }
    case 'scSpecTypeTuple': {
      // Older Rust SDKs declare `()` as a tuple of nothing; its value is void all the same.
      if (value.valueTypes.length === 0) return scalarType('scSpecTypeVoid');
      const elements = value.valueTypes.map(specType);
      // `join` would copy the names of nested tuples once for each level.
      const names = elements.map((element) => element.name).reduce((all, name) => `${all}, ${name}`);
      return { kind: 'tuple', name: `(${names}${elements.length === 1 ? ',' : ''})`, elements };
    }
    case 'scSpecTypeUdt':
      return { kind: 'defined', name: textOf(value.name) };
    default:
      return scalarType(type);
  }
}

/** CAP-86 reads a key that a map omits as void, so only these types may be left out. */
export function allowsVoid(type: SpecType): boolean {
  return type.kind === 'option' || type.kind === 'any' || (type.kind === 'scalar' && type.arm === 'scvVoid');
}
