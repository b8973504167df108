// Types from their names as Rust writes them: the reverse of `SpecType.name`.
import type { JsonInput } from '../stellar/json-input.ts';
import { toByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { SCALAR_NAMES, specType, type SpecType } from './spec-type.ts';

/** Marks a type of the contract's own, so that a misspelt built-in one is an error and not a type that fits anything. */
const OWN = 'self::';

/** Throws a `ValueError`. */
export function parseType(input: JsonInput): SpecType {
  const tokens = input.string().match(/[\w:]+|\S/g) ?? [];
  const malformed = (): never =>
    input.fail('expected a type such as i128, Vec<Address> or (u32, BytesN<32>)');
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  function listUntil(close: string): xdr.ScSpecTypeDef[] {
    const types: xdr.ScSpecTypeDef[] = [];
    while (!take(close)) {
      types.push(next());
      if (!take(',') && tokens[0] !== close) malformed();
    }
    return types;
  }

  function parameters(count: number): xdr.ScSpecTypeDef[] {
    const types = take('<') ? listUntil('>') : [];
    return types.length === count ? types : malformed();
  }

  function next(): xdr.ScSpecTypeDef {
    if (take('(')) return { type: 'scSpecTypeTuple', value: { valueTypes: listUntil(')') } };
    const name = tokens.shift() ?? malformed();
    if (name.startsWith(OWN))
      return { type: 'scSpecTypeUdt', value: { name: toByteString(name.slice(OWN.length)) } };
    switch (name.toLowerCase()) {
      case 'val':
        return { type: 'scSpecTypeVal' };
      case 'option':
        return { type: 'scSpecTypeOption', value: { valueType: parameters(1)[0]! } };
      case 'vec':
        return { type: 'scSpecTypeVec', value: { elementType: parameters(1)[0]! } };
      case 'map': {
        const [keyType, valueType] = parameters(2);
        return { type: 'scSpecTypeMap', value: { keyType: keyType!, valueType: valueType! } };
      }
      case 'bytesn': {
        const length = /^<(\d{1,9})>$/.exec(tokens.splice(0, 3).join(''))?.[1] ?? malformed();
        return { type: 'scSpecTypeBytesN', value: { n: Number(length) } };
      }
    }
    const type = SCALAR_NAMES.get(name.toLowerCase());
    if (type) return { type };
    return /^\w{1,60}$/.test(name)
      ? input.fail(`${name} is no built-in type; for one of the contract's own, write ${OWN}${name}`)
      : malformed();
  }

  const type = next();
  return tokens.length === 0 ? specType(type) : malformed();
}
