import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { loadModel } from '../../scripts/xdr/model.ts';
import { applyOverlay } from '../../scripts/xdr/overlay.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { generate, seeded, words } from './generated-xdr.ts';
import { expanded, readWithSdk } from './sdk-oracle.ts';

const ACCOUNT = 'GA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJVSGZ';
const KEY = Buffer.from('3f0c34bf93ad0d9971d04ccc90f705511c838aad9734a4a2fb0d7a03fc7fe89a', 'hex');

const sdkModel = loadModel();
const fullModel = loadModel();
applyOverlay(fullModel);

function* samples(model: typeof sdkModel, count: number) {
  for (const [seed, name] of [...model.keys()].entries()) {
    const codec = (xdr as unknown as Record<string, xdr.Codec<unknown>>)[name]!;
    for (const bytes of generate(model, name, count, seed)) yield { name, codec, bytes };
  }
}

/** Where reading or skipping ends, or 'refused'. Any error but an XdrError fails the test. */
function outcome(codec: xdr.Codec<unknown>, method: 'read' | 'skip', bytes: Buffer): number | 'refused' {
  const reader = new xdr.Reader(bytes);
  try {
    expanded(codec[method](reader));
    return reader.position;
  } catch (error) {
    if (error instanceof xdr.XdrError) return 'refused';
    throw error;
  }
}

/** Cheaper than `expect` in a long loop, and names the sample that fails. */
function same(actual: unknown, expected: unknown, name: string, bytes: Buffer): void {
  try {
    deepStrictEqual(actual, expected);
  } catch (cause) {
    throw new Error(`${name} of ${bytes.length} bytes: ${bytes.toString('base64', 0, 300)}`, { cause });
  }
}

describe('generated values of every type', () => {
  test('decode to what the SDK reads', () => {
    expect(sdkModel.size).toBeGreaterThan(300);
    for (const { name, codec, bytes } of samples(sdkModel, 20)) {
      same(expanded(xdr.decode(codec, bytes)), readWithSdk(name, bytes), name, bytes);
    }
  });

  test('are skipped to their end, and encode to the same bytes', () => {
    for (const { name, codec, bytes } of samples(fullModel, 20)) {
      same(outcome(codec, 'skip', bytes), bytes.length, name, bytes);
      same(xdr.encode(codec, xdr.decode(codec, bytes)), bytes, name, bytes);
    }
  });

  test('are refused when cut short', () => {
    const draw = seeded(1);
    for (const { name, codec, bytes } of samples(fullModel, 5)) {
      for (const length of [bytes.length - 1, bytes.length - 4, draw(bytes.length)]) {
        const cut = bytes.subarray(0, length);
        same([outcome(codec, 'read', cut), outcome(codec, 'skip', cut)], ['refused', 'refused'], name, cut);
      }
    }
  });

  test('when damaged, are refused by read and skip alike, or are another valid value', () => {
    const draw = seeded(2);
    const counts = { refused: 0, valid: 0 };
    for (const { name, codec, bytes } of samples(fullModel, 25)) {
      if (draw(2) === 0) bytes[draw(bytes.length)]! ^= 1 << draw(8);
      else
        words([0, 1, 2, 65, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1][draw(7)]!).copy(
          bytes,
          4 * draw(bytes.length / 4),
        );

      const end = outcome(codec, 'read', bytes);
      same(outcome(codec, 'skip', bytes), end, name, bytes);
      counts[end === 'refused' ? 'refused' : 'valid']++;
      if (end === 'refused') continue;
      const valid = bytes.subarray(0, end);
      same(xdr.encode(codec, xdr.decode(codec, valid)), valid, name, valid);
    }
    expect(Math.min(counts.refused, counts.valid)).toBeGreaterThan(1000);
  });
});

describe('bad bytes', () => {
  test.for<[string, xdr.Codec<unknown>, Buffer, RegExp]>([
    ['a vector longer than the data', xdr.ScVal, words(16, 1, 2 ** 32 - 1), /ends too early/],
    ['bytes longer than the data', xdr.ScVal, words(13, 2 ** 32 - 4), /ends too early/],
    ['a memo over its limit', xdr.Memo, words(1, 32, 0, 0, 0, 0, 0, 0, 0, 0), /limit of 28/],
    ['padding that is not zero', xdr.Memo, words(1, 1, 0x61000001), /padding/],
    ['a boolean of 2', xdr.ScVal, words(0, 2), /not a boolean/],
    ['bytes left over', xdr.Memo, words(0, 0), /after the end/],
    ['an arm nobody knows', xdr.ScAddress, words(6), /unknown ScAddressType 6/],
  ])('%s', ([, codec, bytes, message]) => {
    expect(() => xdr.decode(codec, bytes)).toThrow(message);
  });

  test('an unknown arm can be told from other damage', () => {
    expect(() => xdr.decode(xdr.LedgerCloseMeta, words(3))).toThrow(xdr.UnknownArmError);
  });

  test('nested vectors cannot each claim memory for the same bytes', () => {
    const claims = Array<Buffer>(100).fill(words(16, 1, 250_000));
    const reader = new xdr.Reader(Buffer.concat([...claims, Buffer.alloc(1_000_000, 0xff)]));
    let heldAtFailure = 0;
    reader.unknown = (type) => {
      heldAtFailure = process.memoryUsage().heapUsed;
      throw new xdr.XdrError(type);
    };
    const heldBefore = process.memoryUsage().heapUsed;
    expect(() => xdr.ScVal.read(reader)).toThrow('ScValType');
    expect(heldAtFailure - heldBefore).toBeLessThan(10_000_000);
  });
});

describe.for<[string, xdr.Codec<unknown>, Buffer, Buffer]>([
  ['vectors', xdr.ScVal, words(16, 1, 1), words(1)],
  ['map values', xdr.ScVal, words(17, 1, 1, 1), words(1)],
  ['instance storage', xdr.ScVal, words(19, 1, 1, 1, 1), words(1)],
  ['negated predicates', xdr.ClaimPredicate, words(3, 1), words(0)],
  ['quorum sets', xdr.ScpQuorumSet, words(1, 0, 1), words(1, 0, 0)],
])('nested %s', ([, codec, level, leaf]) => {
  const nested = (depth: number) => Buffer.concat([...Array<Buffer>(depth).fill(level), leaf]);

  test('are read as deep as stellar-core allows', () => {
    const bytes = nested(1000);
    expect(outcome(codec, 'skip', bytes)).toBe(bytes.length);
    expect(xdr.encode(codec, xdr.decode(codec, bytes)).equals(bytes)).toBe(true);
  });

  test('are refused before the stack overflows', () => {
    const bytes = nested(50_000);
    expect(() => xdr.decode(codec, bytes)).toThrow(/nested more than/);
    expect(outcome(codec, 'skip', bytes)).toBe('refused');
  });
});

describe('protocol 30', () => {
  const signature = Buffer.concat([words(0), KEY, words(4, 0xdeadbeef)]);
  const lcValueSignature = { nodeId: ACCOUNT, signature: words(0xdeadbeef) };

  test('a signed value has its close time in milliseconds', () => {
    expect(xdr.decode(xdr.StellarValueExt, Buffer.concat([words(3, 1, 2), signature]))).toEqual({
      type: 'stellarValueSignedMs',
      value: { closeTimeMs: 2n ** 32n + 2n, lcValueSignature },
    });
  });

  test("so has an empty ledger's, ahead of protocol 28's fields", () => {
    const [fields] = generate(sdkModel, 'StellarValueProposedValue', 1, 1);
    expect(xdr.decode(xdr.StellarValueExt, Buffer.concat([words(4, 0, 7), fields!]))).toEqual({
      type: 'stellarValueEmptyTxSetMs',
      value: { closeTimeMs: 7n, ...(readWithSdk('StellarValueProposedValue', fields!) as object) },
    });
  });

  test("a muxed contract is SEP-23's W address", () => {
    expect(xdr.decode(xdr.ScAddress, Buffer.concat([words(5, 2 ** 31, 0), KEY]))).toBe(
      'WA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJVAAAAAAAAAAAACWJY',
    );
  });
});

test('a 12-byte asset with a short code is not taken for the 4-byte asset', () => {
  const usd = 0x55534400;
  expect(xdr.decode(xdr.Asset, Buffer.concat([words(1, usd, 0), KEY]))).toBe(`USD:${ACCOUNT}`);
  expect(xdr.decode(xdr.Asset, Buffer.concat([words(2, usd, 0, 0, 0), KEY]))).toBe(
    `USD\\x00\\x00:${ACCOUNT}`,
  );
});

test.for<[string, xdr.ScVal]>([
  ['a negative u32', { type: 'scvU32', value: -1 }],
  ['an i32 of 2^31', { type: 'scvI32', value: 2 ** 31 }],
  ['a fraction', { type: 'scvU32', value: 1.5 }],
  ['a u64 of 2^64', { type: 'scvU64', value: 2n ** 64n }],
  ['an i64 of 2^63', { type: 'scvI64', value: 2n ** 63n }],
  ['a negative u128', { type: 'scvU128', value: -1n }],
  ['an i256 of 2^255', { type: 'scvI256', value: 2n ** 255n }],
  ['text that is not bytes', { type: 'scvString', value: '€' }],
  ['a symbol of 33 bytes', { type: 'scvSymbol', value: 'a'.repeat(33) }],
  ['an address with a wrong checksum', { type: 'scvAddress', value: `${ACCOUNT.slice(0, -1)}A` }],
])('encoding refuses %s', ([, value]) => {
  expect(() => xdr.encode(xdr.ScVal, value)).toThrow(xdr.XdrError);
});

test('encoding refuses the wrong kind of key, hash or fixed list', () => {
  const header = xdr.decode(xdr.LedgerHeader, generate(sdkModel, 'LedgerHeader', 1, 1)[0]!);
  expect(() => xdr.encode(xdr.ContractId, ACCOUNT)).toThrow(xdr.XdrError);
  expect(() => xdr.encode(xdr.LedgerHeader, { ...header, skipList: [] })).toThrow(xdr.XdrError);
  expect(() => xdr.encode(xdr.Memo, { type: 'memoHash', value: 'a'.repeat(65) })).toThrow(xdr.XdrError);
});
