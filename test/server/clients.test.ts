// Batches, deferred answers and single connections through their real clients, and the bounds on an answer.
import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { Defer20220824Handler } from '@apollo/client/incremental';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { parse } from 'graphql';
import { createClient } from 'graphql-sse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain } from '../support/indexed.ts';
import { metric } from '../support/metrics.ts';
import { createApiKey, webhookClient } from '../support/webhook-receiver.ts';
import { codeOf, openSocket, repeat, untilServed } from './probing.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
chain.fund([alice, bob]);
const wide = chain.run(alice, ...Array.from({ length: 100 }, () => op.payment(bob, 'native', '1')));
const MAX_BYTES = 1_000_000;

let server: ServedChain;
beforeAll(async () => {
  server = await serveChain(chain, {
    serve: [
      '--max-answer-bytes',
      String(MAX_BYTES),
      '--rate-limit',
      '1000',
      '--trust-proxy',
      '1',
      '--allow-private-webhooks',
    ],
  });
  await untilServed(server, chain.sequence);
});
afterAll(() => server.stop());

const postBatch = (queries: string[], from = '192.0.2.1') =>
  fetch(server.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-forwarded-for': from },
    body: JSON.stringify(queries.map((query) => ({ query }))),
  });
const batch = async (queries: string[]) => (await (await postBatch(queries)).json()) as Loose[];

test("Apollo's BatchHttpLink sends several queries as one request", async () => {
  let requests = 0;
  const link = new BatchHttpLink({ uri: server.url, fetch: (...args) => (requests++, fetch(...args)) });
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const results = await Promise.all(
    [2, 3].map((n) => client.query({ query: parse(`{ ledger(sequence: ${n}) { sequence } }`) })),
  );
  expect(results).toMatchObject([2, 3].map((sequence) => ({ data: { ledger: { sequence } } })));
  expect(requests).toBe(1);
});

test('a batch holds ten queries at most, which are costed and counted together', async () => {
  expect((await postBatch(Array(11).fill('{ __typename }'))).status).toBe(413);
  const costly = '{ ledgers(first: 200) { nodes { transactions(first: 200) { nodes { id hash memo } } } } }';
  expect((await batch([costly, costly, 'subscription { ledgers { cursor } }', '{'])).map(codeOf)).toEqual([
    undefined,
    'LIMIT_EXCEEDED',
    'BAD_REQUEST',
    'GRAPHQL_PARSE_FAILED',
  ]);
  let answered = 0;
  while (answered <= 100 && (await postBatch(Array(10).fill('{ __typename }'), '192.0.2.2')).status === 200)
    answered++;
  expect(answered).toBe(100);
});

const DEFERRED =
  '{ ledger(sequence: 3) { id ... @defer { transactions { nodes @stream(initialCount: 0) { id hash } } } } }';

test('Apollo gets a deferred and streamed answer in parts, and a client that takes only JSON gets it whole', async () => {
  const client = new ApolloClient({
    link: new HttpLink({ uri: server.url }),
    cache: new InMemoryCache(),
    incrementalHandler: new Defer20220824Handler(),
  });
  const seen: Loose[] = [];
  const watching = client.watchQuery({ query: parse(DEFERRED) }).subscribe((result) => seen.push(result));
  await expect
    .poll(() => seen.at(-1))
    .toMatchObject({ loading: false, data: { ledger: { transactions: { nodes: [{ hash: wide.hash }] } } } });
  watching.unsubscribe();
  const parts = await server.post(DEFERRED, {}, { headers: { accept: 'multipart/mixed' } });
  expect(await parts.text()).toMatch(/"hasNext":true[^]*"incremental"[^]*"hasNext":false/);
  expect((await server.query(DEFERRED)).ledger.transactions.nodes).toMatchObject([{ hash: wide.hash }]);
});

test('an error in a deferred part has its code, on a websocket too', async () => {
  const { subscribe, unread, socket } = await openSocket(server);
  subscribe('a', '{ ledger(sequence: 3) { id ... @defer { transactions(after: "x") { nodes { id } } } } }');
  await expect.poll(() => unread.at(-1)?.type).toBe('complete');
  expect(unread[1].payload.incremental[0].errors[0].extensions).toEqual({ code: 'INVALID_CURSOR' });
  socket.close();
});

test.each(['', '/stream'])(
  'graphql-sse carries several operations on a single connection to /graphql%s',
  async (path) => {
    const client = createClient({ url: server.url + path, singleConnection: true, retryAttempts: 0 });
    const streams = [1, 2].map(() =>
      client.iterate({ query: 'subscription { ledgers(after: "0") { nodes { sequence } } }' }),
    );
    for (const stream of streams) {
      await stream.next();
      expect(((await stream.next()).value as Loose).data.ledgers.nodes[0]).toEqual({ sequence: 2 });
    }
    expect(await Array.fromAsync(client.iterate({ query: '{ __typename }' }))).toEqual([
      { data: { __typename: 'Query' } },
    ]);
    expect(codeOf((await Array.fromAsync(client.iterate({ query: '{ nothing }' })))[0])).toBe(
      'GRAPHQL_VALIDATION_FAILED',
    );
    expect([await metric(server, 'sextant_sockets'), await metric(server, 'sextant_subscriptions')]).toEqual([
      1, 2,
    ]);
    await streams[0]!.return!();
    await expect.poll(() => metric(server, 'sextant_subscriptions')).toBe(1);
    client.dispose();
    await expect.poll(() => metric(server, 'sextant_sockets')).toBe(0);
    expect(await metric(server, 'sextant_subscriptions')).toBe(0);
  },
);

const metas = (count: number) => repeat(count, (i) => `a${i}: resultMetaXdr`);

test("an answer's bytes are bounded on every transport, in a batch and in deferred parts", async () => {
  const refused = { code: 'LIMIT_EXCEEDED', limit: MAX_BYTES };
  const one = (await server.query(`{ transaction(hash: "${wide.hash}") { resultMetaXdr } }`)).transaction
    .resultMetaXdr.length;
  const fits = Math.floor(MAX_BYTES / one) - 1;
  const query = (fields: string) => `{ transaction(hash: "${wide.hash}") { id ${fields} } }`;
  // The later runs are compiled.
  for (let run = 0; run < 8; run++) {
    expect(await server.request(query(metas(fits)))).not.toHaveProperty('errors');
    expect((await server.request(query(metas(fits + 2)))).errors[0].extensions).toEqual(refused);
  }
  expect((await batch([query(metas(fits)), query(metas(fits))])).map(codeOf)).toContain('LIMIT_EXCEEDED');
  const parts = await server.post(
    query(`... @defer { ${metas(fits + 2)} }`),
    {},
    { headers: { accept: 'multipart/mixed' } },
  );
  expect(await parts.text()).toContain(JSON.stringify(refused));
  for (const transport of ['ws', 'sse'] as const) {
    const { take, close } = server.subscribe(
      `subscription { transactions(after: "0") { nodes { ${metas(fits + 2)} } } }`,
      {},
      transport,
    );
    await expect(take(2)).rejects.toMatchObject({ errors: [{ extensions: refused }] });
    close();
  }
});

test('a webhook whose selection is too large is paused', async () => {
  const { query } = webhookClient(server.url, await createApiKey(server.databaseUrl));
  await query(
    `mutation { createWebhook(url: "${server.url}", on: { transactions: { types: [PAYMENT] } }, after: "0", selection: "${metas(150)}") { __typename } }`,
  );
  await expect
    .poll(async () => JSON.stringify(await query('{ webhooks { nodes { pausedReason } } }')), {
      timeout: 10_000,
    })
    .toContain(`over ${MAX_BYTES} bytes`);
});
