import * as fc from 'fast-check';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import * as xdr from '../../src/stellar/xdr.ts';

export const ALICE = encodeStrkey('G', Buffer.alloc(32, 1));
export const BOB = encodeStrkey('G', Buffer.alloc(32, 2));
export const TOKEN = encodeStrkey('C', Buffer.alloc(32, 3));
export const MUXED_TOKEN = encodeStrkey('W', Buffer.alloc(40, 3));

export const none: xdr.ScVal = { type: 'scvVoid', value: undefined };
export const bool = (value: boolean): xdr.ScVal => ({ type: 'scvBool', value });
export const u32 = (value: number): xdr.ScVal => ({ type: 'scvU32', value });
export const u64 = (value: bigint): xdr.ScVal => ({ type: 'scvU64', value });
export const i128 = (value: bigint): xdr.ScVal => ({ type: 'scvI128', value });
export const sym = (value: string): xdr.ScVal => ({ type: 'scvSymbol', value });
export const str = (value: string): xdr.ScVal => ({ type: 'scvString', value });
export const bytes = (value: Buffer): xdr.ScVal => ({ type: 'scvBytes', value });
export const address = (value: string): xdr.ScVal => ({ type: 'scvAddress', value });
export const error = (value: number): xdr.ScVal => ({
  type: 'scvError',
  value: { type: 'sceContract', value },
});
export const vec = (...value: xdr.ScVal[]): xdr.ScVal => ({ type: 'scvVec', value });
export const map = (...pairs: [xdr.ScVal, xdr.ScVal][]): xdr.ScVal => ({
  type: 'scvMap',
  value: pairs.map(([key, val]) => ({ key, val })),
});
export const record = (fields: Record<string, xdr.ScVal>) =>
  map(...Object.entries(fields).map(([key, val]): [xdr.ScVal, xdr.ScVal] => [sym(key), val]));

export const encode = (value: xdr.ScVal) => xdr.encode(xdr.ScVal, value);

/** The deepest wrapping of a void that the XDR reader accepts. */
export function deepest(wrap: (inner: xdr.ScVal) => xdr.ScVal): xdr.ScVal {
  const levels = [none];
  while (levels.length < 2000) levels.push(wrap(levels.at(-1)!));
  let [fits, tooDeep] = [0, levels.length];
  while (tooDeep - fits > 1) {
    const middle = (fits + tooDeep) >> 1;
    try {
      xdr.decode(xdr.ScVal, encode(levels[middle]!));
      fits = middle;
    } catch (problem) {
      if (!(problem instanceof xdr.XdrError)) throw problem;
      tooDeep = middle;
    }
  }
  return levels[fits]!;
}

const buffers = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((array) => Buffer.from(array));
const texts = fc.oneof(
  buffers(0, 32).map((buffer) => buffer.toString('latin1')),
  fc.string({ unit: 'binary', maxLength: 8 }).map((text) => Buffer.from(text).toString('latin1')),
  fc.constantFrom('__proto__', 'constructor', '\\x41', '1', 'true'),
);
const addresses = fc.oneof(
  fc.tuple(fc.constantFrom('G', 'C', 'L'), buffers(32, 32)).map(([kind, key]) => encodeStrkey(kind, key)),
  buffers(40, 40).map((key) => encodeStrkey('M', key)),
  buffers(32, 32).map((key) => encodeStrkey('B', Buffer.concat([Buffer.alloc(1), key]))),
);
const unsigned = (bits: bigint) => fc.bigInt(0n, 2n ** bits - 1n);
const signed = (bits: bigint) => fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const errors = fc
  .tuple(fc.nat(9), fc.nat(9))
  .map(([type, code]) => xdr.decode(xdr.ScError, Uint8Array.of(0, 0, 0, type, 0, 0, 0, code)));
const arms = (table: Record<string, fc.Arbitrary<unknown>>) =>
  fc.oneof(...Object.entries(table).map(([type, value]) => value.map((drawn) => ({ type, value: drawn }))));

const leaves = arms({
  scvVoid: fc.constant(undefined),
  scvLedgerKeyContractInstance: fc.constant(undefined),
  scvBool: fc.boolean(),
  scvError: errors,
  scvU32: unsigned(32n).map(Number),
  scvI32: fc.integer(),
  scvU64: unsigned(64n),
  scvI64: signed(64n),
  scvTimepoint: unsigned(64n),
  scvDuration: unsigned(64n),
  scvU128: unsigned(128n),
  scvI128: signed(128n),
  scvU256: unsigned(256n),
  scvI256: signed(256n),
  scvBytes: buffers(0, 40),
  scvString: texts,
  scvSymbol: texts,
  scvExecutableTag: texts,
  scvAddress: addresses,
  scvLedgerKeyNonce: fc.record({ nonce: signed(64n) }, { noNullPrototype: true }),
});

function valuesUpTo(depth: number): fc.Arbitrary<unknown> {
  if (depth === 0) return leaves;
  const inner = valuesUpTo(depth - 1);
  const entries = fc.option(fc.array(fc.record({ key: inner, val: inner }), { maxLength: 3 }));
  const executable = arms({
    contractExecutableWasm: buffers(32, 32).map((hash) => hash.toString('hex')),
    contractExecutableStellarAsset: fc.constant(undefined),
    contractExecutableExternalRef: fc.record({ executableOwner: addresses, tag: texts }),
  });
  return fc.oneof(
    leaves,
    arms({
      scvVec: fc.option(fc.array(inner, { maxLength: 3 })),
      scvMap: entries,
      scvContractInstance: fc.record({ executable, storage: entries }),
    }),
  );
}

/** Values of every type that the SDK knows. */
export const scVals = valuesUpTo(3) as fc.Arbitrary<xdr.ScVal>;
