// Whatever is printed as plain JSON finds itself again, as a key and as a topic.
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createSextant, type Sextant } from '../../src/index.ts';
import { readFilter, writeFilter } from '../../src/schema/nodes/filters.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { readingsOf } from '../../src/schema/scval-input.ts';
import { account, buildWasm, Chain, op, sc } from '../../src/simulator/index.ts';
import { compareValues } from '../../src/soroban/value-order.ts';
import { asPattern, fitsPattern } from '../../src/soroban/value-pattern.ts';
import { scValToPlain } from '../../src/stellar/scval.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { graphqlClient, type GraphqlClient } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { error, map, scVals } from './values.ts';

const [alice, bob] = [account('alice'), account('bob')];
const [a, b] = [sc.address(alice), sc.address(bob)];
const position = (tick: number) =>
  sc.struct({ id: sc.u64(1n), lower: sc.u32(tick), owner: a, upper: sc.u32(3) });
const VALUES: Record<string, xdr.ScVal> = {
  'a struct in a vector': sc.variant('Allowance', sc.struct({ from: a, spender: b })),
  'the same with its addresses swapped': sc.variant('Allowance', sc.struct({ from: b, spender: a })),
  'a struct of many numbers': position(2),
  'one that differs in a number': position(3),
  'a vector of many numbers': sc.variant('Tick', sc.u32(1), sc.i128(2n), sc.u32(3), position(2)),
  'the same numbers in another order': sc.variant('Tick', sc.u32(1), sc.i128(3n), sc.u32(2), position(2)),
  'a long key': sc.variant('Long', sc.string('x'.repeat(300)), position(2)),
  'a struct whose field is named as a type': sc.variant('User', sc.struct({ address: a })),
  'a map by numbers': map([sc.u32(9), sc.bool(true)], [sc.u32(10), sc.bool(false)]),
  'a map by vectors': map([sc.vec(a), sc.u32(1)]),
  'an empty map': map(),
  'a string that is not UTF-8': { type: 'scvString', value: '\xff\xfe' },
  'an error': sc.vec(error(7)),
  'a tag': { type: 'scvExecutableTag', value: 'fleet' },
};

const chain = new Chain();
const wasm = buildWasm();
const contract = chain.contractId(alice);
chain.fund([alice]);
chain.run(alice, op.uploadWasm(wasm));
chain.run(
  alice,
  op.deploy(alice, {
    wasm,
    run(env) {
      for (const value of Object.values(VALUES)) {
        env.put(value, sc.bytes(Buffer.alloc(32)));
        // A tag is only ever a key.
        env.emit([sc.symbol('set'), value.type === 'scvExecutableTag' ? sc.string('fleet') : value]);
      }
      env.emit([sc.symbol('set'), sc.void]);
    },
  }),
);

let sextant: Sextant;
let client: GraphqlClient;
beforeAll(async () => {
  sextant = await createSextant({ chain, databaseUrl: await createDatabase(), port: 0, threads: 1 });
  client = graphqlClient(sextant.url);
  await sextant.untilIndexed();
});
afterAll(() => sextant?.close());

const QUERY = `query ($keys: [ScValInput], $topics: [[Topic]!]) { contract(id: "${contract}") {
  storage(filter: { keys: $keys }) { nodes { key { value } } }
  storageChanges(filter: { keys: $keys }) { nodes { key { value } } }
  events(filter: { topics: $topics }) { nodes { topics { value } } } } }`;
const schema = buildSchema();

it.each([...Object.entries(VALUES), ['null', sc.void]] as [string, xdr.ScVal][])(
  'finds %s',
  async (_, given) => {
    const value = scValToPlain(given);
    const found = { nodes: [{ key: { value } }] };
    expect((await client.query(QUERY, { keys: [value], topics: [['set', value]] })).contract).toEqual({
      storage: found,
      storageChanges: found,
      events: { nodes: [{ topics: [{ value: 'set' }, { value }] }] },
    });
    // As a webhook stores it.
    const filter = readFilter(schema, 'storageChanges', { keys: [value] });
    expect(readFilter(schema, 'storageChanges', writeFilter(schema, 'storageChanges', filter))).toEqual(
      filter,
    );
  },
);

it('takes a struct in a prefix', async () => {
  const filter = `filter: { keyPrefix: ["Allowance", { spender: "${bob}", from: "${alice}" }] }`;
  const found = await client.query(`{ contract(id: "${contract}") {
    storage(${filter}) { nodes { durability } } storageChanges(${filter}) { nodes { durability } } } }`);
  expect([found.contract.storage.nodes.length, found.contract.storageChanges.nodes.length]).toEqual([1, 1]);
});

it('holds for any value that a contract can make', async () => {
  const isOrdinary = ({ type, value }: xdr.ScVal): boolean => {
    if (type === 'scvVec') return value?.every(isOrdinary) ?? false;
    if (type === 'scvMap') return value?.every(({ key, val }) => isOrdinary(key) && isOrdinary(val)) ?? false;
    return type === 'scvSymbol' ? /^\w*$/.test(value) : !/Instance|Nonce|Tag/.test(type);
  };
  const sorted = (value: xdr.ScVal): xdr.ScVal => {
    if (value.type === 'scvVec') return sc.vec(...value.value!.map(sorted));
    if (value.type !== 'scvMap') return value;
    const entries = value.value!.map(({ key, val }) => ({ key: sorted(key), val: sorted(val) }));
    const distinct = new Map(
      entries.map((entry) => [xdr.encode(xdr.ScVal, entry.key).toString('hex'), entry]),
    );
    return { type: 'scvMap', value: [...distinct.values()].sort((x, y) => compareValues(x.key, y.key)) };
  };
  await fc.assert(
    fc.property(scVals.filter(isOrdinary).map(sorted), (value) =>
      fitsPattern(asPattern(readingsOf(JSON.parse(JSON.stringify(scValToPlain(value))))), value),
    ),
    { seed: 51, numRuns: 1000 },
  );
});
