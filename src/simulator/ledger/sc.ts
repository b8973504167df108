import type { Address } from '../../stellar/address.ts';
import { toByteString } from '../../stellar/text.ts';
import type { ScVal } from '../../stellar/xdr.ts';

/** Short constructors for contract values. */
export const sc = {
  void: { type: 'scvVoid' } as ScVal,
  bool: (value: boolean): ScVal => ({ type: 'scvBool', value }),
  u32: (value: number): ScVal => ({ type: 'scvU32', value }),
  u64: (value: bigint): ScVal => ({ type: 'scvU64', value }),
  i128: (value: bigint): ScVal => ({ type: 'scvI128', value }),
  bytes: (value: Buffer): ScVal => ({ type: 'scvBytes', value }),
  /** Text is stored as UTF-8; pass a buffer for other bytes. */
  string: (value: string | Buffer): ScVal => ({
    type: 'scvString',
    value: typeof value === 'string' ? toByteString(value) : value.toString('latin1'),
  }),
  symbol: (value: string): ScVal => ({ type: 'scvSymbol', value }),
  address: (value: Address): ScVal => ({ type: 'scvAddress', value }),
  vec: (...value: ScVal[]): ScVal => ({ type: 'scvVec', value }),
  /** A map keyed by symbols, in the host's order. */
  struct: (fields: Record<string, ScVal>): ScVal => ({
    type: 'scvMap',
    value: Object.keys(fields)
      .toSorted()
      .map((name) => ({ key: sc.symbol(name), val: fields[name]! })),
  }),
  /** A case of a union, such as the storage key `Balance(address)`. */
  variant: (name: string, ...values: ScVal[]): ScVal => sc.vec(sc.symbol(name), ...values),
};
