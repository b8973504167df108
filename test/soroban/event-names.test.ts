// Events that a config declares, the token standards' events, and labels.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { checkConfig, declaredSpecsOf, loadConfigFile } from '../../src/gateway/config.ts';
import { createSextant, type Sextant, type SpecDeclaration } from '../../src/index.ts';
import {
  account,
  balanceKey,
  buildWasm,
  Chain,
  type Env,
  op,
  sc,
  spec,
  wasmHash,
} from '../../src/simulator/index.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { graphqlClient, type GraphqlClient, type Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { runSextant, scratchFolder } from '../support/sextant.ts';

const [alice, bob] = [account('alice'), account('bob')];
const [a, b] = [sc.address(alice), sc.address(bob)];
const chain = new Chain();
chain.fund([alice]);

type Emitted = [topics: (string | xdr.ScVal)[], data: xdr.ScVal];
function deploy(salt: string, contents: Parameters<typeof buildWasm>[0], ...events: Emitted[]) {
  const wasm = buildWasm({ ...contents, meta: { salt, ...contents?.meta } });
  const id = chain.contractId(alice, salt);
  chain.run(alice, op.uploadWasm(wasm));
  const topicOf = (topic: string | xdr.ScVal) => (typeof topic === 'string' ? sc.symbol(topic) : topic);
  chain.run(
    alice,
    op.deploy(alice, {
      wasm,
      salt,
      run: (env) => events.forEach(([topics, data]) => env.emit(topics.map(topicOf), data)),
    }),
  );
  return { id, hash: wasmHash(wasm) };
}

const five = sc.i128(5n);
const traded = { amount_0_in: five, amount_0_out: five, amount_1_in: five, amount_1_out: five, to: b };
const pair = deploy(
  'pair',
  {},
  [[sc.string('SoroswapPair'), 'swap'], sc.struct(traded)],
  [[sc.u32(1)], sc.void],
);
const pool = deploy(
  'pool',
  { spec: [spec.enum('Side', { Buy: 1, Sell: 2 })] },
  [['order', a, sc.u32(2)], sc.vec(five, sc.vec(b))],
  [['order', b, sc.u32(1)], sc.vec(five, sc.vec())],
  [['paused'], sc.bool(true)],
  [['resumed'], sc.void],
);
const token = deploy(
  'token',
  {},
  [['transfer', a, b, sc.u32(9)], sc.struct({ amount: five, to_muxed_id: sc.u64(7n) })],
  [['mint', a, b], five],
  [['mint', a], five],
  [['approve', a, b], sc.vec(five, sc.u32(99))],
  [['transfer', a, b], sc.string('five')],
);
const nft = deploy(
  'nft',
  { spec: [spec.function('owner_of', { token_id: 'I128' }, 'Address')] },
  [['transfer', a, b], five],
  [['approve_for_all', a], sc.vec(b, sc.u32(99))],
);
// Its further topics are addresses, and only the balances that move tell them from the receiver.
const relaying = deploy('relaying', {});
for (const topics of [
  [sc.symbol('mint'), b, a],
  [sc.symbol('transfer'), b, sc.address(pool.id), a],
]) {
  const run = (env: Env) => {
    const isMint = topics.length === 3;
    env.put(balanceKey(bob), isMint ? five : sc.i128(0n));
    if (!isMint) env.put(balanceKey(alice), five);
    env.emit(topics, five);
  };
  chain.run(alice, op.invoke({ contract: relaying.id, function: 'run', run }));
}
const swapped = spec.event('Swapped', {
  prefix: ['swapped'],
  data: { sold: 'U32', bought: 'U32' },
  format: 'Vec',
});
const SDKS = {
  '23.0.0': 2,
  '23.4.0#abc': 2,
  '25.0.0-rc.1#abc': 2,
  '23.4.1#abc': 1,
  '25.0.0-rc.2': 1,
  '25.0.0': 1,
};
const built = Object.entries(SDKS).map(([rssdkver, sold]) => {
  const emitted: Emitted = [['swapped'], sc.vec(sc.u32(1), sc.u32(2))];
  return [rssdkver, sold, deploy(rssdkver, { spec: [swapped], meta: { rssdkver } }, emitted).id] as const;
});

const paused = { doc: '', name: 'on', type: 'bool', location: 'data' };
const declared: SpecDeclaration = {
  contracts: [pool.id.toLowerCase()],
  events: [
    {
      name: 'Order',
      prefix: ['order'],
      topics: { who: 'Address', side: 'self::Side' },
      data: { size: 'i128', via: 'Vec<Address>' },
      format: 'vec',
    },
  ],
  entries: [
    {
      event_v0: {
        doc: '',
        lib: '',
        name: 'Paused',
        prefix_topics: ['paused'],
        params: [paused],
        data_format: 'single_value',
      },
    },
    xdr.encode(xdr.ScSpecEntry, spec.event('Resumed', { prefix: ['resumed'] })).toString('base64'),
  ],
};

let sextant: Sextant;
let client: GraphqlClient;
let databaseUrl: string;
beforeAll(async () => {
  const example = await loadConfigFile(
    new URL('../../examples/soroswap/sextant.config.ts', import.meta.url).pathname,
  );
  const specs = [declared, { ...example.specs![0], wasmHashes: [pair.hash] }];
  databaseUrl = await createDatabase();
  sextant = await createSextant({ chain, databaseUrl, specs, port: 0, threads: 1 });
  client = graphqlClient(sextant.url);
  await sextant.untilIndexed();
});
afterAll(() => sextant?.close());

async function events(contract: string, selection: string, filter = {}): Promise<Loose[]> {
  const query = `query ($filter: EventFilter) { events(filter: $filter, order: ASC) { nodes { ${selection} } } }`;
  const { nodes } = (await client.query(query, { filter: { contracts: [contract], ...filter } })).events;
  return nodes.map(Object.values);
}

describe('declared events', () => {
  it("are read by a contract's address, with its own types", async () => {
    expect(await events(pool.id, 'name fields nameSource')).toEqual([
      ['Order', { who: alice, side: 'Sell', size: '5', via: [bob] }, 'CONFIG'],
      ['Order', { who: bob, side: 'Buy', size: '5', via: [] }, 'CONFIG'],
      ['Paused', { on: true }, 'CONFIG'],
      ['Resumed', {}, 'CONFIG'],
    ]);
  });

  it("are read by a Wasm's hash, and any event has a label", async () => {
    expect(await events(pair.id, 'label name')).toEqual([
      ['SoroswapPair swap', 'Swap'],
      ['event', null],
    ]);
    expect(await events(pair.id, 'fields', { names: ['Swap'] })).toMatchObject([
      [{ to: bob, amount_0_in: '5' }],
    ]);
  });

  it('are filtered, streamed and exported', async () => {
    const filter = { names: ['Order'], namedTopics: { side: 'Buy' } };
    expect(await events(pool.id, 'fields', filter)).toMatchObject([[{ who: bob }]]);
    await expect(events(pool.id, 'id', { names: ['Ordr'] })).rejects.toThrow(
      'choose from Paused, Resumed, Order',
    );
    const whole = { ...filter, contracts: [pool.id] };
    const stream = client.subscribe(
      'subscription ($whole: EventFilter) { events(after: "0", filter: $whole) { nodes { fields } } }',
      { whole },
    );
    expect((await stream.take(1)).nodes).toMatchObject([{ fields: { who: bob } }]);
    stream.close();
    const config = join(scratchFolder(), 'sextant.config.ts');
    writeFileSync(config, `export default ${JSON.stringify({ specs: [declared] })};`);
    const flags = ['--database-url', databaseUrl, '--config', config, '--filter', JSON.stringify(whole)];
    const { stdout } = await runSextant(['export', 'events', ...flags]);
    expect(JSON.parse(stdout)).toMatchObject({ name: 'Order', fields: { who: bob } });
  });

  const withData = (data: object, more = {}) => ({
    contracts: [pool.id],
    events: [{ name: 'E', prefix: [], data, ...more }],
  });
  it.each([
    [{ events: [] }, 'specs[0]: give `contracts` or `wasmHashes`'],
    [{ contracts: [alice] }, "specs[0].contracts[0]: expected a contract's address"],
    [{ wasmHashes: ['abcd'] }, 'expected 32 bytes'],
    [{ contracts: [pool.id] }, 'declares no event'],
    [{ contracts: [pool.id], entries: [{ event_v0: {} }] }, 'specs[0].entries[0]: this is no spec entry'],
    [withData({ to: 'Adress' }), 'specs[0].events[0].data.to: Adress is no built-in type'],
    [withData({ to: 'Vec<u32' }), 'expected a type such as'],
    [withData({ to: 'Map<u32>' }), 'expected a type such as'],
    [withData({ x: 'u32', y: 'u32' }, { format: 'single' }), 'holds one field at most'],
    [withData({ x: 'u32' }, { topics: { x: 'u32' } }), 'both a topic and data'],
  ])('a config with %j is refused', async (entry, message) => {
    await expect(declaredSpecsOf([checkConfig({ specs: [entry] }, 'a.ts')])).rejects.toThrow(message);
  });
});

describe("a token's events need no spec", () => {
  it('by SEP-41', async () => {
    expect(await events(token.id, 'name fields nameSource')).toEqual([
      ['Transfer', { from: alice, to: bob, amount: '5', to_muxed_id: '7' }, 'STANDARD'],
      ['Mint', { admin: alice, to: bob, amount: '5' }, 'STANDARD'],
      ['Mint', { to: alice, amount: '5' }, 'STANDARD'],
      ['Approve', { from: alice, spender: bob, amount: '5', live_until_ledger: 99 }, 'STANDARD'],
      [null, null, null],
    ]);
    expect(await events(token.id, 'name', { namedTopics: { to: bob } })).toEqual([['Transfer'], ['Mint']]);
    expect(await events(token.id, 'fields', { names: ['Mint'], namedTopics: { to: alice } })).toEqual([
      [{ to: alice, amount: '5' }],
    ]);
  });

  it('and name no receiver whose balance did not move', async () => {
    expect(await events(relaying.id, 'fields')).toEqual([[{ to: bob, amount: '5' }], [null]]);
  });

  it('by SEP-50, where an id is no amount', async () => {
    expect(await events(nft.id, 'name fields')).toEqual([
      ['Transfer', { from: alice, to: bob, token_id: '5' }],
      ['ApproveForAll', { owner: alice, operator: bob, live_until_ledger: 99 }],
    ]);
  });
});

it.each(built)('reads the vector of code from soroban-sdk %s in its order', async (_, sold, id) => {
  expect(await events(id, 'fields', { names: ['Swapped'] })).toEqual([[{ sold, bought: 3 - sold }]]);
});
