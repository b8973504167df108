// What Apollo and Graphcache show must be what the gateway says, whatever else they have read since.
import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { Client, fetchExchange } from '@urql/core';
import { cacheExchange } from '@urql/exchange-graphcache';
import { type GraphQLInterfaceType, parse } from 'graphql';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { apolloCache, urqlCache } from '../../src/client/index.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain, untilLedger } from '../support/indexed.ts';
import { busyChain } from './network.ts';

const { XLM, USDC } = DEMO.assets;
const { alice } = DEMO.accounts;
const chain = busyChain();
let server: ServedChain;
beforeAll(async () => {
  server = await serveChain(chain);
  await untilLedger(server, chain.sequence);
});
afterAll(() => server.stop());

const plain = (data: unknown): Loose =>
  JSON.parse(JSON.stringify(data ?? null, (name, value) => (name === '__typename' ? undefined : value)));

function apollo(packaged: boolean) {
  const cache = new InMemoryCache(packaged ? apolloCache : {});
  const client = new ApolloClient({ link: new HttpLink({ uri: server.url }), cache });
  return {
    client,
    fetch: (query: string, variables?: Loose) =>
      client.query({ query: parse(query), variables, fetchPolicy: 'network-only' }),
    cached: async (query: string, variables?: Loose) =>
      plain(client.readQuery({ query: parse(query), variables })),
  };
}

function urql(packaged: boolean) {
  const client = new Client({
    url: server.url,
    exchanges: [cacheExchange(packaged ? urqlCache : {}), fetchExchange],
  });
  const ask =
    (requestPolicy: 'network-only' | 'cache-only') =>
    async (query: string, variables: Loose = {}) =>
      plain((await client.query(query, variables, { requestPolicy }).toPromise()).data);
  return { fetch: ask('network-only'), cached: ask('cache-only') };
}

const bothWays = (query: (base: string, counter: string) => string) => [query(XLM, USDC), query(USDC, XLM)];
const tape = (fields: (base: string) => string) =>
  bothWays(
    (base, counter) =>
      `{ trades(first: 50, filter: { pair: { base: "${base}", counter: "${counter}" } }) { nodes { id ${fields(base)} } } }`,
  );
const book = (id: string) =>
  bothWays(
    (base, counter) =>
      `{ orderBook(selling: "${base}", buying: "${counter}") { pool { ${id} price baseReserve } } }`,
  );
const poolHistory = (id: string) => [
  `{ effects(filter: { types: [LIQUIDITY_POOL_TRADE] }) { nodes { id ... on LiquidityPoolTradeEffect { liquidityPool { ${id} reserves { amount } } } } } }`,
];
const SIDES = 'baseAmount baseAsset { id } counterAmount counterAccount { id } price { n d }';
const CURRENT = {
  'a tape': tape(
    (base) => `nodeId sides(base: "${base}") { ${SIDES} } made: sides { ${SIDES} baseIsSeller }`,
  ),
  'a book': book('liquidityPoolId'),
  "a pool's history": poolHistory('liquidityPoolId'),
};
const DEPRECATED = {
  'a tape': tape(() => SIDES),
  'a tape with `baseIsSeller`': tape(() => `${SIDES} baseIsSeller`),
  'a tape under aliases': tape(() => 'paid: baseAmount'),
  'a book': book('id'),
  "a pool's history": poolHistory('id'),
};

describe.each([
  ['Apollo', apollo],
  ['Graphcache', urql],
] as const)('%s', (_, create) => {
  async function shown(packaged: boolean, queries: string[]) {
    const { fetch, cached } = create(packaged);
    for (const query of queries) await fetch(query);
    return Promise.all(queries.map((query) => cached(query)));
  }
  const truth = (queries: string[]) => Promise.all(queries.map((query) => server.query(query)));

  test.each(Object.entries(CURRENT))('shows %s rightly with either cache', async (_, queries) => {
    const quiet = vi.spyOn(console, 'warn').mockImplementation(() => {});
    expect(await shown(false, queries)).toEqual(await truth(queries));
    quiet.mockRestore();
    expect(await shown(true, queries)).toEqual(await truth(queries));
  });

  test.each(Object.entries(DEPRECATED))(
    'needs the packaged cache for the deprecated fields of %s',
    async (_, queries) => {
      const quiet = vi.spyOn(console, 'warn').mockImplementation(() => {});
      expect(await shown(false, queries)).not.toEqual(await truth(queries));
      quiet.mockRestore();
      expect(await shown(true, queries)).toEqual(await truth(queries));
    },
  );

  test("keeps two selections of one trade's sides", async () => {
    const queries = [tape(() => 'sides { baseAmount }')[0]!, tape(() => 'sides { counterAmount }')[1]!];
    expect(await shown(true, queries)).toEqual(await truth(queries));
  });

  test('matches a fragment on an interface', async () => {
    const queries = ['{ operations { nodes { ... on Operation { id type } ... on Node { nodeId } } } }'];
    expect(await shown(true, queries)).toEqual(await truth(queries));
  });

  const PAGE = `query ($first: Int, $after: String, $last: Int, $before: String, $order: Order) { account(id: "${alice}") { id
    transfers(first: $first, after: $after, last: $last, before: $before, order: $order) {
      nodes { id amount } edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } } } }`;

  test.each([
    ['first', 'after', 'endCursor'],
    ['last', 'before', 'startCursor'],
  ])('joins pages by `%s` and `%s`, and keeps other lists apart', async (size, from, cursor) => {
    const { fetch, cached } = create(true);
    const asked: Loose[] = [{ [size]: 3 }];
    for (const more of [2, 4])
      asked.push({
        [size]: more,
        [from]: (await server.query(PAGE, asked.at(-1))).account.transfers.pageInfo[cursor],
      });
    const others = [{ [size]: 2 }, { [size]: 3, order: 'ASC' }, { ...asked[1], order: 'ASC' }];
    for (const variables of [...asked, ...others]) await fetch(PAGE, variables);
    // Apollo's query keeps its first variables, and urql's takes the latest.
    const whole = await server.query(PAGE, { [size]: 9 });
    expect(whole.account.transfers.nodes).toHaveLength(9);
    expect(await cached(PAGE, asked.at(create === apollo ? 0 : -1))).toEqual(whole);
    expect(await cached(PAGE, others[0])).toEqual(await server.query(PAGE, others[0]));
  });
});

test("Apollo's `fetchMore` appends, and a list that has moved on is not joined to its old second page", async () => {
  const { client } = apollo(true);
  const query = parse(
    'query ($after: String) { ledgers(first: 2, after: $after) { nodes { id sequence } } }',
  );
  const watched = client.watchQuery<Loose>({ query });
  let sequences: number[] = [];
  const watching = watched.subscribe(
    ({ data }) => (sequences = data?.ledgers.nodes.map((node: Loose) => node.sequence)),
  );
  const back = (...steps: number[]) => steps.map((step) => chain.sequence - step);
  await expect.poll(() => sequences).toEqual(back(0, 1));
  await watched.fetchMore({ variables: { after: watched.getCurrentResult().data.ledgers.nodes[1].id } });
  await expect.poll(() => sequences).toEqual(back(0, 1, 2, 3));
  chain.close();
  await server.catchUp();
  await watched.refetch();
  await expect.poll(() => sequences).toEqual(back(0, 1));
  watching.unsubscribe();
});

test("a view of a pool has the pool's id as `liquidityPoolId`", async () => {
  const { effects } = await server.query(poolHistory('id liquidityPoolId')[0]!);
  const { orderBook } = await server.query(book('id liquidityPoolId')[0]!);
  for (const pool of [effects.nodes[0].liquidityPool, orderBook.pool])
    expect(pool.liquidityPoolId).toBe(pool.id);
});

test('`sides` turns a trade round by its argument alone', async () => {
  const [turned] = tape(
    (base) =>
      `${SIDES} sides(base: "${base}") { ${SIDES} } other: sides(base: "${DEMO.assets.BTC}") { baseAmount } made: sides { baseIsSeller }`,
  );
  const { nodes } = (await server.query(turned!)).trades;
  expect(nodes.length).toBeGreaterThan(5);
  for (const { id: _, sides, other, made, ...old } of nodes)
    expect([sides, other, made]).toEqual([old, null, { baseIsSeller: true }]);
});

describe('node', () => {
  const ID = '__typename id nodeId';
  const list = (field: string, args = '', fields = ID) =>
    `${field}(first: 200 ${args}) { nodes { ${fields} } }`;
  const SAMPLES = [
    ...'ledgers transactions operations effects trades events transfers nftTransfers deposits invocations calls deployments storageChanges'
      .split(' ')
      .flatMap((field) => [list(field), list(field, 'order: ASC')]),
    ...'assets contracts liquidityPools claimableBalances'.split(' ').map((field) => list(field)),
    list('transactions', 'filter: { outcome: FAILED }'),
    list('accounts', '', `${ID} state { ${ID} }`),
    list('offers', '', `${ID} changes(first: 2) { nodes { ${ID} } }`),
    `account(id: "${DEMO.muxedAccount}") { ${ID} }`,
    `asset(id: "XLM") { ${ID} }`,
    `account(id: "${alice}") { ${list('balanceChanges')} ${list('activity')} }`,
  ];
  const nodesIn = (value: Loose): Loose[] =>
    value && typeof value === 'object'
      ? [...(value.nodeId ? [value] : []), ...Object.values(value).flatMap(nodesIn)]
      : [];

  test('fetches every type again, by an id that no other shares', async () => {
    const found = new Set<string>();
    for (const sample of SAMPLES) {
      const all = nodesIn(await server.query(`{ ${sample} }`));
      for (const { __typename, id, nodeId } of all) expect(nodeId).toBe(`${__typename}:${id}`);
      const some = [...Map.groupBy(all, ({ __typename }) => __typename).values()].flatMap((same) => [
        ...same.slice(0, 2),
        same.at(-1),
      ]);
      for (let at = 0; at < some.length; at += 15) {
        const batch = some.slice(at, at + 15);
        const again = await server.query(
          `{ ${batch.map(({ nodeId }, i) => `n${i}: node(nodeId: "${nodeId}") { __typename nodeId }`).join(' ')} }`,
        );
        expect(Object.values(again)).toEqual(batch.map(({ __typename, nodeId }) => ({ __typename, nodeId })));
      }
      for (const { __typename } of some) found.add(__typename);
    }
    const schema = buildSchema();
    const untried = schema
      .getPossibleTypes(schema.getType('Node') as GraphQLInterfaceType)
      .filter((type) => type.getInterfaces().length === 1 && !found.has(type.name));
    expect(untried.map(String), 'Add a query that finds one to SAMPLES').toEqual([]);
  });

  const NODE = 'query ($nodeId: ID!) { node(nodeId: $nodeId) { nodeId } }';

  test('answers alike once its query is compiled', async () => {
    const { nodeId } = (await server.query('{ trades(first: 1) { nodes { nodeId } } }')).trades.nodes[0];
    const nodeIds = [nodeId, `Account:${alice}`, `Asset:${USDC}`, `Contract:${DEMO.contracts.vault}`];
    for (let run = 0; run < 8; run++)
      for (const nodeId of nodeIds)
        expect(await server.query(NODE, { nodeId })).toEqual({ node: { nodeId } });
  });

  test('is null for what is not held, and for an id of another type', async () => {
    const { id } = (await server.query('{ operations(filter: { types: [PAYMENT] }) { nodes { id } } }'))
      .operations.nodes[0];
    const absent = [
      `CreateAccountOperation:${id}`,
      `Transaction:${id}`,
      `Ledger:${id}`,
      `Trade:${id}-0`,
      'Ledger:9223372036854775807',
      'Transfer:0',
      'Offer:9999999999999999999',
    ];
    for (const nodeId of absent) expect(await server.query(NODE, { nodeId }), nodeId).toEqual({ node: null });
  });

  test.each([
    '12884901888',
    'Status:1',
    'Nothing:1',
    'Operation:1',
    'Trade:x',
    'Offer:-1',
    'Asset:\0',
    `Contract:${alice}`,
  ])('refuses %j', async (nodeId) => {
    expect((await server.request(NODE, { nodeId })).errors).toMatchObject([
      { extensions: { code: 'BAD_USER_INPUT' }, message: expect.stringContaining('`nodeId`') },
    ]);
  });
});
