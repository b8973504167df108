import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { buildWasm, spec } from '../../src/simulator/index.ts';
import { describeWasm } from '../../src/soroban/wasm.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { compareSpecWithSdk } from '../conformance/wasm-specs.ts';
import { words } from '../stellar/generated-xdr.ts';
import { fn, MARKET, section, struct, wasmOf } from './modules.ts';

const meta = (key: string, val: string) =>
  xdr.encode(xdr.ScMetaEntry, { type: 'scMetaV0', value: { key, val } });
const environment = section('contractenvmetav0', Buffer.from([0, 0, 0, 0, 0, 0, 0, 23, 0, 0, 0, 0]));
const metadata = section('contractmetav0', meta('rsver', '1.90'), meta('sep', '41, 040,x,'));
const market = wasmOf(
  environment,
  metadata,
  section('contractspecv0', ...MARKET),
  section('contractmetav0', meta('sep', '41,1')),
);

it('reads metadata from every section, the claimed SEPs and the protocol', () => {
  const described = describeWasm(market);
  expect(described).toMatchObject({ seps: [1, 40, 41], protocol: 23, problems: [] });
  expect(described.metadata.map(({ key, value }) => `${key}=${value}`)).toEqual([
    'rsver=1.90',
    'sep=41, 040,x,',
    'sep=41,1',
  ]);
});

it('prints types as Rust does', () => {
  const { functions } = describeWasm(market).spec!;
  expect(functions[0]!.doc).toBe('Café\n');
  expect(
    functions.map(({ inputs, output }) => [...inputs.map(({ type }) => type.name), output?.name]),
  ).toEqual([
    ['Order', 'Option<u64>', 'Result<(), Error>'],
    ['Vec<Action>', 'Pair', 'Result<u32, AccessError>'],
    ['Map<Address, (I256, BytesN<2>)>', '(MuxedAddress,)'],
    ['Vec<Val>', undefined],
  ]);
});

it('agrees with the SDK, in a comparison that can fail', () => {
  expect(compareSpecWithSdk(market)).toEqual([]);
  expect(compareSpecWithSdk(wasmOf())).toEqual([]);
  // The SDK reads only the first spec section.
  const twoSections = Buffer.concat([market, section('contractspecv0', fn('late', {}))]);
  expect(compareSpecWithSdk(twoSections)).toEqual([expect.stringContaining('functions[4]: {"name":"late"')]);
});

it('loses only the section that is malformed', () => {
  const badSpec = describeWasm(
    wasmOf(section('contractspecv0', MARKET[0]!.subarray(0, 30)), metadata, environment),
  );
  expect(badSpec).toMatchObject({
    spec: null,
    seps: [40, 41],
    protocol: 23,
    problems: [{ section: 'contractspecv0' }],
  });
  const badMeta = describeWasm(Buffer.concat([market, section('contractmetav0', Buffer.from([0, 0, 0, 9]))]));
  expect(badMeta).toEqual({
    ...describeWasm(market),
    problems: [{ section: 'contractmetav0', message: 'unknown ScMetaKind 9' }],
  });
});

it('keeps the sections before broken framing', () => {
  const hugeSize = Buffer.from([0, 255, 255, 255, 255, 15]);
  expect(describeWasm(Buffer.concat([market, hugeSize]))).toEqual({
    ...describeWasm(market),
    problems: [{ section: null, message: expect.stringContaining('past the end') }],
  });
  expect(describeWasm(Buffer.from('hello')).problems).toEqual([
    { section: null, message: 'this is not a Wasm module' },
  ]);
});

it('reads a type nested 500 deep, and reports one too deep to read', () => {
  const nested = (depth: number) => {
    const words = [0, 0, 0, 0, 1, ...Array<number>(depth).fill(1002), 4];
    const payload = Buffer.concat(words.map((word) => Buffer.from([0, 0, word >> 8, word & 255])));
    return describeWasm(wasmOf(section('contractspecv0', payload)));
  };
  expect(nested(500).spec!.functions[0]!.output!.name).toBe(`${'Vec<'.repeat(500)}u32${'>'.repeat(500)}`);
  expect(nested(30_000).problems[0]!.message).toContain('nested more than');
});

it('survives truncation and damage, and calls no valid module malformed', async () => {
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(60), fc.nat(market.length - 1)), fc.nat(255)), {
    maxLength: 4,
  });
  await fc.assert(
    fc.property(edits, fc.option(fc.nat(market.length), { freq: 2 }), (changes, end) => {
      const damaged = Buffer.from(market);
      for (const [at, byte] of changes) damaged[at] = byte;
      const wasm = damaged.subarray(0, end ?? undefined);
      const framed = describeWasm(wasm).problems.every(({ section: name }) => name !== null);
      return framed || !(globalThis as unknown as Engine).WebAssembly.validate(wasm);
    }),
    { seed: 46, numRuns: 4000 },
  );
});

type Engine = { WebAssembly: { validate(wasm: Buffer): boolean } };

it("reads protocol 30's long names", () => {
  const name = `::crate::${'module::'.repeat(120)}Order`;
  const entries = [
    spec.struct(name, { id: 'U32' }),
    spec.function('get', {}, spec.udt(name)),
    spec.event(name, { prefix: [] }),
  ];
  expect(describeWasm(buildWasm({ spec: entries }))).toMatchObject({
    problems: [],
    spec: { structs: [{ name }], functions: [{ output: { name } }], events: [{ name }] },
  });
});

it('loses only the entries that are bad', () => {
  const namesIn = (...entries: Uint8Array[]) => {
    const described = describeWasm(wasmOf(section('contractspecv0', ...entries)));
    return {
      names: Object.values(described.spec!)
        .flat()
        .map(({ name }) => name),
      problems: described.problems.length,
    };
  };
  const unknownType = Buffer.from(struct('Bad', { a: 'u32', b: 'u32' }));
  unknownType.writeInt32BE(999, unknownType.length - 4);
  const unknownKind = Buffer.concat([words(9), MARKET[0]!.subarray(4)]);
  const longName = Buffer.concat([words(0, 0, 40), Buffer.alloc(40, 'f'), words(0, 0)]);
  const expected = { ...namesIn(...MARKET), problems: 1 };
  for (const bad of [unknownType, unknownKind, longName]) {
    for (let place = 0; place < MARKET.length; place++) {
      const [before, [entry, ...after]] = [MARKET.slice(0, place), MARKET.slice(place)];
      expect(namesIn(...before, bad, entry!, ...after)).toEqual(expected);
    }
  }
});
