import { contract, xdr as sdk } from '@stellar/stellar-sdk';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ASSET_CONTRACT_SPEC as SAC } from '../../src/soroban/asset-spec.ts';
import { decodeEvent, topicPatterns } from '../../src/soroban/events.ts';
import type { Spec } from '../../src/soroban/spec.ts';
import { typedToPlain } from '../../src/soroban/to-plain.ts';
import type * as xdr from '../../src/stellar/xdr.ts';
import { event, MARKET, optionOf, section, specOf, struct, udt, wasmOf } from './modules.ts';
import { address, ALICE, BOB, bool, encode, i128, none, record, str, sym, u32, u64, vec } from './values.ts';

const market = specOf(...MARKET);
const [alice, bob, native] = [address(ALICE), address(BOB), str('native')];
const placed = [sym('order'), sym('placed'), alice, u32(1)];
const either = (prefix: string) => [sym(prefix), str(prefix)];

function plain(spec: Spec, topics: xdr.ScVal[], data: xdr.ScVal) {
  const decoded = decodeEvent(spec, topics, data);
  const fields = decoded?.fields.map(({ name, type, value }) => [name, typedToPlain(spec, type, value)]);
  return decoded && [decoded.name, Object.fromEntries(fields!)];
}

describe('decoding', () => {
  it('agrees with the SDK in each data format', async () => {
    const formats = ['single_value', 'vec', 'map'];
    const entries = formats.map((format) =>
      event(
        format,
        ['e', format],
        { who: 'address' },
        format === 'single_value' ? { n: 'u32' } : { n: 'u32', b: 'bool' },
        format,
      ),
    );
    const oracle = contract.Spec.fromWasm(wasmOf(section('contractspecv0', ...entries)));
    const toSdk = (value: xdr.ScVal) => sdk.ScVal.fromXdr(encode(value));
    await fc.assert(
      fc.property(fc.nat(2), fc.constantFrom(sym, str), fc.nat(), fc.boolean(), (format, text, n, b) => {
        const topics = [text('e'), text(formats[format]!), bob];
        const data = [u32(n), vec(u32(n), bool(b)), record({ b: bool(b), n: u32(n) })][format]!;
        const expected = oracle.parseEvent(topics.map(toSdk), toSdk(data))!;
        expect(plain(specOf(...entries), topics, data)).toEqual([expected.name, expected.data]);
      }),
      { seed: 48, numRuns: 100 },
    );
  });

  it('gives each field its type and place, with omitted keys void and extra keys ignored', () => {
    const { fields } = decodeEvent(market, placed, record({ amount: i128(5n), tip: u32(1) }))!;
    expect(fields.map(({ name, type, location, value }) => [name, type.name, location, value])).toEqual([
      ['owner', 'Address', 'topic', alice],
      ['side', 'Side', 'topic', u32(1)],
      ['amount', 'i128', 'data', i128(5n)],
      ['memo', 'Option<String>', 'data', none],
    ]);
  });

  it.each([
    ['a required key omitted', placed, record({ memo: str('a') })],
    ['a field of another type', placed, record({ amount: u64(5n) })],
    ['data in another format', placed, i128(5n)],
    ['an unknown enum case', placed.with(3, u32(7)), record({ amount: i128(5n) })],
    ['another prefix', placed.with(1, sym('filled')), record({ amount: i128(5n) })],
    ['a topic too many', [...placed, bob], record({ amount: i128(5n) })],
    ['no topics', [], none],
  ])('finds no match with %s', (_, topics, data) => {
    expect(decodeEvent(market, topics, data)).toBeNull();
  });

  it('tells shared prefixes apart by types, then by the closest keys', () => {
    const spec = specOf(
      event('ById', ['t'], { id: 'u32' }, {}),
      event('Short', ['t'], { who: 'address' }, { a: 'u32' }, 'map'),
      event('Long', ['t'], { who: 'address' }, { a: 'u32', b: optionOf('u32') }, 'map'),
    );
    expect(plain(spec, [sym('t'), u32(1)], none)).toEqual(['ById', { id: 1 }]);
    expect(plain(spec, [sym('t'), u32(1)], u32(1))).toBeNull();
    expect(plain(spec, [sym('t'), bob], record({ a: u32(1) }))).toEqual(['Short', { who: BOB, a: 1 }]);
    expect(plain(spec, [sym('t'), bob], record({ a: u32(1), b: u32(2) }))).toEqual([
      'Long',
      { who: BOB, a: 1, b: 2 },
    ]);
  });

  it("knows the asset contract's events before and since protocol 23", () => {
    const common = { to: BOB, asset: 'native', amount: '5' };
    expect(plain(SAC, [sym('mint'), bob, native], i128(5n))).toEqual(['Mint', common]);
    expect(plain(SAC, [sym('mint'), alice, bob, native], i128(5n))).toEqual([
      'Mint',
      { admin: ALICE, ...common },
    ]);
    expect(
      plain(
        SAC,
        [sym('transfer'), alice, bob, native],
        record({ amount: i128(5n), to_muxed_id: str('rent') }),
      ),
    ).toEqual(['Transfer', { from: ALICE, ...common, to_muxed_id: 'rent' }]);
    expect(plain(SAC, [sym('set_authorized'), bob, native], bool(true))?.[0]).toBe('SetAuthorized');
    expect(plain(SAC, [sym('fee'), bob], i128(-5n))).toEqual(['Fee', { from: BOB, amount: '-5' }]);
  });
});

describe('topic patterns', () => {
  it('fix the prefix and the given topics', () => {
    expect(topicPatterns(market, 'Placed')).toEqual([[either('order'), either('placed'), null, null]]);
    expect(topicPatterns(market, 'Placed', { side: 'Sell' })).toEqual([
      [either('order'), either('placed'), null, [u32(2)]],
    ]);
  });

  it('cover each distinct shape that has the given topics', () => {
    expect(topicPatterns(SAC, 'Mint', { to: BOB })).toEqual([
      [either('mint'), [bob], null],
      [either('mint'), null, [bob], null],
    ]);
    expect(topicPatterns(SAC, 'Mint', { admin: BOB })).toEqual([[either('mint'), [bob], null, null]]);
  });

  it('cover a struct with and without its void fields', () => {
    const spec = specOf(
      struct('Key', { a: 'u32', b: optionOf('u32') }),
      event('Set', [], { key: udt('Key') }, {}),
    );
    expect(topicPatterns(spec, 'Set', { key: { a: 1 } })).toEqual([
      [[record({ a: u32(1), b: none }), record({ a: u32(1) })]],
    ]);
  });

  it.each([
    ['placed', null, 'unknown event "placed"; choose from Placed'],
    ['Placed', { amount: 1 }, 'unknown topic "amount"; choose from owner, side'],
    ['Placed', { owner: 'nobody' }, 'Event Placed.owner: expected an address'],
    ['Placed', [ALICE], 'expected an object'],
  ])('refuse %s %j', (name, topics, message) => {
    expect(() => topicPatterns(market, name, topics)).toThrow(message);
  });
});
