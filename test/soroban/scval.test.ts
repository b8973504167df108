import { scValToNative, xdr as sdk } from '@stellar/stellar-sdk';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ValueError } from '../../src/stellar/json-input.ts';
import { scValToPlain } from '../../src/stellar/scval.ts';
import { contractEventToJson, scValFromJson, scValToJson } from '../../src/stellar/sep51.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import {
  address,
  bytes,
  deepest,
  encode,
  i128,
  map,
  MUXED_TOKEN,
  none,
  record,
  scVals,
  str,
  sym,
  TOKEN,
  u32,
  vec,
} from './values.ts';

const RUNS = { seed: 51, numRuns: 1500 };
const instance = (key: xdr.ScVal, val: xdr.ScVal): xdr.ScVal => ({
  type: 'scvContractInstance',
  value: { executable: { type: 'contractExecutableStellarAsset' }, storage: [{ key, val }] },
});

/** Whether the SDK's native form can be written as JSON with nothing lost. */
function hasNativeForm(value: xdr.ScVal): boolean {
  if (value.type === 'scvVec') return (value.value ?? []).every(hasNativeForm);
  if (value.type !== 'scvMap') return !/Instance|Nonce/.test(value.type);
  const keys = (value.value ?? []).map(({ key }) => scValToNative(sdk.ScVal.fromXdr(encode(key))));
  return (
    keys.every((key) => typeof key !== 'object' && key !== undefined) &&
    new Set(keys.map(String)).size === keys.length &&
    (value.value ?? []).every(({ val }) => hasNativeForm(val))
  );
}

describe('plain JSON', () => {
  it("equals the SDK's native reading", async () => {
    const asJson = (_: string, part: unknown) =>
      typeof part === 'bigint'
        ? String(part)
        : part instanceof Uint8Array
          ? Buffer.from(part).toString('hex')
          : part;
    await fc.assert(
      fc.property(scVals.filter(hasNativeForm), (value) => {
        const native = scValToNative(sdk.ScVal.fromXdr(encode(value)));
        expect(JSON.stringify(scValToPlain(value))).toBe(JSON.stringify(native, asJson));
      }),
      RUNS,
    );
  });

  it.each([
    ['a __proto__ key', map([sym('__proto__'), record({ a: u32(1) })]), '{"__proto__":{"a":1}}'],
    ['colliding keys', map([u32(1), u32(2)], [str('1'), u32(3)]), '[[1,2],["1",3]]'],
    ['a vector as key', map([vec(sym('Admin')), u32(2)]), '[[["Admin"],2]]'],
    ['bytes as key', map([bytes(Buffer.from([255])), none]), '{"ff":null}'],
    ['invalid UTF-8', str('\xff\xfe'), '"fffe"'],
    ['a real U+FFFD, and NUL', str('\xef\xbf\xbd\0'), '"\ufffd\\u0000"'],
    ['the largest i128', i128(2n ** 127n - 1n), '"170141183460469231731687303715884105727"'],
    ['an instance', instance(sym('a'), u32(1)), '{"executable":{"type":"stellarAsset"},"storage":{"a":1}}'],
  ])('reads %s', (_, value, json) => {
    expect(JSON.stringify(scValToPlain(value))).toBe(json);
  });
});

describe('SEP-51', () => {
  it("equals the SDK's JSON, and reads back to the same bytes", async () => {
    await fc.assert(
      fc.property(scVals, (value) => {
        const json = sdk.ScVal.fromXdr(encode(value)).toJson();
        expect(JSON.stringify(scValToJson(value))).toBe(JSON.stringify(json));
        expect(encode(scValFromJson(json)).equals(encode(value))).toBe(true);
      }),
      RUNS,
    );
  });

  it("writes events as the SDK does, or with Rust's spelling", async () => {
    const encoded = scVals.map((value) => xdr.Encoded.of(xdr.ScVal, value));
    const body = fc.record({ topics: fc.array(encoded, { maxLength: 4 }), data: encoded });
    const types = fc.constantFrom('system', 'contract', 'diagnostic');
    await fc.assert(
      fc.property(fc.constantFrom(TOKEN, null), types, body, (contractId, type, value) => {
        const event: xdr.ContractEvent = { ext: { type: 0 }, contractId, type, body: { type: 0, value } };
        const json = JSON.stringify(sdk.ContractEvent.fromXdr(xdr.encode(xdr.ContractEvent, event)).toJson());
        expect(JSON.stringify(contractEventToJson(event))).toBe(json);
        expect(JSON.stringify(contractEventToJson(event, 'type_'))).toBe(json.replace('"type"', '"type_"'));
      }),
      { ...RUNS, numRuns: 100 },
    );
  });

  it('carries a muxed contract address', () => {
    const value = xdr.decode(xdr.ScVal, encode(scValFromJson({ address: MUXED_TOKEN })));
    expect(value).toEqual(address(MUXED_TOKEN));
    expect([scValToJson(value), scValToPlain(value)]).toEqual([{ address: MUXED_TOKEN }, MUXED_TOKEN]);
  });

  it.each([
    [5, 'value: expected SEP-51 JSON'],
    [{ u32: 1, i32: 1 }, 'one key'],
    [{ u8: 1 }, 'unknown name "u8"; choose from bool, void'],
    ['vec', 'expected {"vec": …}'],
    [{ void: 1 }, 'value.void: expected no value'],
    [{ vec: [{ u32: -1 }] }, 'value.vec[0].u32: expected a number from 0 to 4294967295'],
    [{ u64: 2 ** 53 }, 'write it as a string'],
    [{ i128: '1.5' }, 'whole number'],
    [{ i128: '' }, 'whole number'],
    [{ bytes: 'abc' }, 'hex'],
    [{ symbol: 'a'.repeat(33) }, 'at most 32'],
    [{ string: 'a\\' }, 'backslash'],
    [{ string: '\ud800' }, 'surrogate'],
    [{ address: 'ab'.repeat(32) }, 'expected an address'],
    [{ map: [{ key: 'void' }] }, 'value.map[0].val: expected SEP-51'],
    [{ map: [{ key: 'void', value: 'void' }] }, 'unknown field "value"'],
  ])('refuses %j', (json, message) => {
    expect(() => scValFromJson(json)).toThrow(message);
  });

  it('never repeats a pasted secret key', () => {
    const secret = encodeStrkey('S', Buffer.alloc(32, 9));
    for (const json of [
      secret,
      { address: secret },
      { [secret]: 1 },
      { u64: secret },
      { error: { auth: secret } },
    ]) {
      expect(() => scValFromJson(json)).toThrow(ValueError);
      expect(() => scValFromJson(json)).not.toThrow(secret.slice(0, 8));
    }
  });

  it('answers any JSON with a ValueError or a value that can be written', async () => {
    const arms = fc.constantFrom(
      'vec',
      'map',
      'error',
      'contract_instance',
      'ledger_key_nonce',
      'u32',
      'i256',
      'symbol',
      'bytes',
    );
    await fc.assert(
      fc.property(arms, fc.jsonValue(), (arm, json) => {
        try {
          encode(scValFromJson({ [arm]: json }));
          return true;
        } catch (problem) {
          return problem instanceof ValueError;
        }
      }),
      RUNS,
    );
  });
});

it.each([
  ['vectors', (inner: xdr.ScVal) => vec(inner)],
  ['map keys', (inner: xdr.ScVal) => map([inner, none])],
  ['instances', (inner: xdr.ScVal) => instance(none, inner)],
])('converts %s nested as deep as the reader allows, and takes in no deeper', (kind, wrap) => {
  const value = deepest(wrap);
  expect(JSON.stringify(scValToPlain(value)).length).toBeGreaterThan(2000);
  const json = scValToJson(value);
  // Instances cannot nest on the network; at four JSON levels each they would overflow `JSON.stringify`.
  if (kind !== 'instances') expect(JSON.stringify(json)).toContain('"void"');
  expect(encode(scValFromJson(json)).equals(encode(value))).toBe(true);
  expect(() => scValFromJson({ vec: [json] })).toThrow(/^.{0,300}nested more than/);
});
