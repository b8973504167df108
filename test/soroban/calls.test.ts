import { contract } from '@stellar/stellar-sdk';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ASSET_CONTRACT_SPEC } from '../../src/soroban/asset-spec.ts';
import { buildArguments, nameArguments } from '../../src/soroban/calls.ts';
import { nameError } from '../../src/soroban/errors.ts';
import { typedToPlain } from '../../src/soroban/to-plain.ts';
import { compareValues } from '../../src/soroban/value-order.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { scValToPlain } from '../../src/stellar/scval.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import type * as xdr from '../../src/stellar/xdr.ts';
import {
  enumeration,
  fn,
  mapOf,
  MARKET,
  optionOf,
  section,
  specOf,
  struct,
  udt,
  union,
  wasmOf,
} from './modules.ts';
import {
  address,
  ALICE,
  BOB,
  bool,
  deepest,
  encode,
  error,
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
  u64,
  vec,
} from './values.ts';

const spec = specOf(...MARKET);
const [place, act] = spec.functions;
const orderType = place!.inputs[0]!.type;
const order = { amount: '5', owner: ALICE, side: 'Sell' };
const orderFields = { amount: i128(5n), memo: none, owner: address(ALICE), side: u32(2) };

describe('arguments from plain JSON', () => {
  it("equal the SDK's, and read back as they were given", async () => {
    const sdk = contract.Spec.fromWasm(wasmOf(section('contractspecv0', ...MARKET)));
    const orders = fc.record({
      amount: fc.bigInt(-(2n ** 127n), 2n ** 127n - 1n).map(String),
      memo: fc.option(fc.string({ unit: 'grapheme' })),
      owner: fc.constantFrom(ALICE, TOKEN),
      side: fc.constantFrom('Buy', 'Sell'),
    });
    const actions = fc.array(fc.option(fc.tuple(orders, fc.boolean())));
    const pairs = fc.tuple(fc.stringMatching(/^\w{0,32}$/), fc.nat());
    await fc.assert(
      fc.property(actions, pairs, (drawn, pair) => {
        const plain = drawn.map((values) => (values ? { tag: 'Place', values } : { tag: 'Pause' }));
        const native = drawn.map((values) =>
          values
            ? { tag: 'Place', values: [{ ...values[0], side: values[0].side === 'Buy' ? 1 : 2 }, values[1]] }
            : { tag: 'Pause' },
        );
        const built = buildArguments(spec, 'act', { pair, actions: plain });
        const expected = sdk.funcArgsToScVals('act', { pair, actions: native });
        expect(built.map((value) => encode(value).toString('base64'))).toEqual(
          expected.map((value) => value.toXdr('base64')),
        );
        const named = nameArguments(spec, 'act', built);
        expect(named.map(({ name, type, value }) => [name, typedToPlain(spec, type, value)])).toEqual([
          ['actions', plain],
          ['pair', pair],
        ]);
      }),
      { seed: 48, numRuns: 200 },
    );
  });

  it('go by position or by name, without the optional ones', () => {
    expect(buildArguments(spec, 'place', [order])).toEqual([record(orderFields), none]);
    expect(buildArguments(spec, 'place', { limit: 7, order })).toEqual([record(orderFields), u64(7n)]);
    expect(buildArguments(ASSET_CONTRACT_SPEC, 'decimals', undefined)).toEqual([]);
    expect(buildArguments(ASSET_CONTRACT_SPEC, 'transfer', [ALICE, MUXED_TOKEN, 1])[1]).toEqual(
      address(MUXED_TOKEN),
    );
  });

  it('take a union as a tag alone, or as it reads without a spec', () => {
    expect(
      buildArguments(spec, 'act', [
        ['Pause', ['Place', order, true]],
        ['a', 1],
      ])[0],
    ).toEqual(vec(vec(sym('Pause')), vec(sym('Place'), record(orderFields), bool(true))));
  });

  it('take SEP-51 where the spec says Val', () => {
    expect(buildArguments(spec, 'forward', [[{ u64: '5' }, ALICE, null, true]])).toEqual([
      vec(u64(5n), address(ALICE), none, bool(true)),
    ]);
  });

  it.each([
    ['i128', { '10': 0, '-3': 0, '9': 0 }, ['-3', '9', '10']],
    ['symbol', { b: 0, aa: 0, _: 0, B: 0, a: 0 }, ['B', '_', 'a', 'aa', 'b']],
    ['bytes', { '02': 0, '0100': 0 }, ['0100', '02']],
    ['bool', { true: 0, false: 0 }, [false, true]],
    ['address', { [TOKEN]: 0, [BOB]: 0, [ALICE]: 0 }, [ALICE, BOB, TOKEN]],
    [
      'val',
      [
        [{ vec: [{ u32: 2 }] }, 0],
        [{ vec: [{ u32: 1 }, 'void'] }, 0],
        [{ u32: 9 }, 0],
      ],
      [9, [1, null], [2]],
    ],
  ])("sort a map's %s keys as the host requires", (type, json, keys) => {
    const [built] = buildArguments(specOf(fn('f', { m: mapOf(type, 'u32') })), 'f', [json]);
    expect((built!.value as xdr.ScMapEntry[]).map(({ key }) => scValToPlain(key))).toEqual(keys);
  });

  it('order any two values one way', async () => {
    await fc.assert(
      fc.property(
        scVals,
        scVals,
        (a, b) =>
          compareValues(a, a) === 0 && Math.sign(compareValues(a, b)) === -Math.sign(compareValues(b, a)),
      ),
      { seed: 3, numRuns: 500 },
    );
  });

  it.each([
    ['plaec', [], 'unknown function "plaec"; choose from place, act'],
    ['place', [], 'place(order: Order, limit: Option<u64>): the argument "order" is missing'],
    ['place', [order, 1, 2], 'too many arguments'],
    ['place', { order, limt: 1 }, 'unknown argument "limt"; choose from order, limit'],
    ['place', 'x', 'as a list or an object'],
    ['place', [order, -1], 'Argument limit: expected a number from 0'],
    ['place', [{ ...order, amount: 1.5 }], 'Argument order.amount: expected a whole number'],
    ['place', [{ ...order, amount: 1e18 }], 'Argument order.amount: a JSON number this large'],
    [
      'place',
      [{ ...order, side: 'Hold' }],
      'Argument order.side: unknown case "Hold"; choose from Buy, Sell',
    ],
    ['place', [{ ...order, side: 3 }], 'unknown case "3"'],
    [
      'place',
      [{ ...order, owner: muxedAddress(ALICE, 1n) }],
      'Argument order.owner: an Address cannot be muxed',
    ],
    [
      'place',
      [{ ...order, owner: encodeStrkey('S', Buffer.alloc(32)) }],
      /^Argument order.owner: expected an address[^S]*$/,
    ],
    ['place', [{ ...order, price: 1 }], 'unknown field "price"'],
    ['place', [{ amount: 1 }], 'the field "owner" (Address) is missing'],
    ['act', [['Place'], ['a', 1]], 'Argument actions[0]: Place takes (Order, bool)'],
    ['act', [[], ['a b', 1]], 'Argument pair[0]: a symbol has'],
    ['weigh', [[[ALICE, [1, 'ab']]]], 'Argument weights[0][1][1]: expected 2 bytes, not 1'],
    ['weigh', [{ [ALICE]: [1, 'abcd'], [ALICE.toLowerCase()]: [1, 'abcd'] }], 'a key is given twice'],
    ['forward', [[5]], 'Argument args[0]: the spec gives no type here'],
  ])('refuse %s %j', (name, json, message) => {
    expect(() => buildArguments(spec, name, json)).toThrow(message);
  });
});

describe('values by their types', () => {
  it('names no argument of an unknown function, or of a call with too few', () => {
    const unnamed = [{ name: null, type: null, value: none }];
    expect([
      nameArguments(spec, 'other', [none]),
      nameArguments(spec, 'place', [none]),
      nameArguments(null, 'place', [none]),
    ]).toEqual([unnamed, unnamed, unnamed]);
  });

  it("reads a struct's omitted fields as null, and keeps extra ones", () => {
    const sparse = record({ amount: i128(5n), owner: address(ALICE), side: u32(2), tip: u32(1) });
    expect(typedToPlain(spec, orderType, sparse)).toEqual({ ...order, memo: null, tip: 1 });
  });

  it('reads a value that does not have the type without the spec', async () => {
    expect(typedToPlain(spec, orderType, record({ ...orderFields, amount: str('x') }))).toMatchObject({
      side: 2,
    });
    expect(typedToPlain(spec, orderType, record({ side: u32(2) }))).toEqual({ side: 2 });
    await fc.assert(
      fc.property(scVals, (value) => {
        expect(typedToPlain(spec, orderType, value)).toEqual(scValToPlain(value));
      }),
      { seed: 5, numRuns: 300 },
    );
  });

  it("names an error, by the function's own enum when the code is shared", () => {
    const names = [
      nameError(spec, 2),
      nameError(spec, 1),
      nameError(spec, 1, place!.output),
      nameError(spec, 1, act!.output),
      nameError(spec, 9),
    ];
    expect(names.map((named) => named?.name)).toEqual([
      'TooSmall',
      undefined,
      'Closed',
      'NotAdmin',
      undefined,
    ]);
    expect(typedToPlain(spec, act!.output, error(1))).toEqual({
      type: 'contract',
      code: 1,
      name: 'NotAdmin',
    });
    expect(nameError(ASSET_CONTRACT_SPEC, 13)?.name).toBe('TrustlineMissingError');
  });

  it('handles a recursive struct as deep as the reader allows, even one that repeats a field', () => {
    const recursive = specOf(struct('Node', { next: optionOf(udt('Node')) }), fn('f', { node: udt('Node') }));
    recursive.structs[0]!.fields.push({ ...recursive.structs[0]!.fields[0]! });
    const value = deepest((inner) => map([sym('next'), inner]));
    const plain = typedToPlain(recursive, recursive.functions[0]!.inputs[0]!.type, value);
    expect(encode(buildArguments(recursive, 'f', [plain])[0]!).equals(encode(value))).toBe(true);
    expect(() => buildArguments(recursive, 'f', [{ next: plain }])).toThrow('nested more than');
  });
});

describe('types that share a name', () => {
  const shared = specOf(
    struct('Config', { fee: 'u32', side: optionOf(udt('Side')) }),
    struct('Config', { fee: 'u32' }),
    struct('Config', { admin: 'address', side: udt('Side') }),
    union('Config', { Off: [] }),
    enumeration('Side', { Buy: 1, Sell: 2 }),
    enumeration('Side', { Left: 1, Sell: 2, Both: 3 }),
    enumeration('Mode', { On: 1, Off: 2 }),
    enumeration('Mode', { Off: 1 }),
    fn('set', { config: udt('Config') }),
    fn('switch', { mode: udt('Mode') }),
  );
  const type = shared.functions[0]!.inputs[0]!.type;
  const withSide = (side: number) => record({ admin: address(ALICE), side: u32(side) });

  it.each([
    [record({ fee: u32(5) }), { fee: 5 }],
    [vec(sym('Off')), { tag: 'Off' }],
    [withSide(3), { admin: ALICE, side: 'Both' }],
    [withSide(2), { admin: ALICE, side: 'Sell' }],
    [withSide(1), { admin: ALICE, side: 1 }],
  ])('are read and built by the one that fits, and no case is guessed: %#', (value, plain) => {
    expect(typedToPlain(shared, type, value)).toEqual(plain);
    expect(buildArguments(shared, 'set', [plain])).toEqual([value]);
  });

  it('refuse a case that has two numbers', () => {
    expect(() => buildArguments(shared, 'switch', ['Off'])).toThrow('several types of this name');
  });

  it('are not tried in every combination when they nest', () => {
    const next = optionOf(udt('Node'));
    const nodes = specOf(
      struct('Node', { next }),
      struct('Node', { next, more: next }),
      fn('f', { node: udt('Node') }),
    );
    let [value, plain]: [xdr.ScVal, unknown] = [none, null];
    for (let depth = 0; depth < 60; depth++) [value, plain] = [record({ next: value }), { next: plain }];
    expect(typedToPlain(nodes, nodes.functions[0]!.inputs[0]!.type, value)).toEqual(plain);
    expect(() => buildArguments(nodes, 'f', [plain])).toThrow('too many types share a name');
  });
});
