import { hash, randomBytes } from 'node:crypto';
import { serverAudits } from 'graphql-http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain } from '../support/indexed.ts';
import { metric } from '../support/metrics.ts';
import { queryOnce } from '../support/postgres.ts';
import { codeOf, get, lockTable, openSocket, repeat, untilServed } from './probing.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
chain.fund([alice, bob]);
const wide = chain.run(alice, ...Array.from({ length: 100 }, () => op.payment(bob, 'native', '1')));
const [failedBump] = chain
  .submit({ source: alice, feeBump: { source: bob }, operations: [op.payment(bob, 'native', '99999')] })
  .close().transactions;

let server: ServedChain;
beforeAll(async () => {
  server = await serveChain(chain, { serve: ['--statement-timeout', '2', '--log-level', 'debug'] });
  await untilServed(server, chain.sequence);
});
afterAll(() => server.stop());

const getQuery = (params: Record<string, string>, headers = {}) =>
  get(server, `/graphql?${new URLSearchParams(params).toString()}`, headers);
const postBody = (body: string, type = 'application/json') =>
  fetch(server.url, { method: 'POST', headers: { 'content-type': type }, body });

/** The errors that a request gets over HTTP, server-sent events and a websocket. */
async function errorsEverywhere(query: string, variables?: Record<string, unknown>): Promise<Loose[]> {
  const streamed = (['sse', 'ws'] as const).map(async (transport) => {
    const { next, close } = server.subscribe(query, variables, transport);
    return (
      await next()
        .catch((error: Loose) => error)
        .finally(close)
    ).errors;
  });
  return [(await server.request(query, variables)).errors, ...(await Promise.all(streamed))];
}

test('it passes every audit of graphql-http', async () => {
  const results = await Promise.all(serverAudits({ url: server.url }).map(({ fn }) => fn()));
  expect(results.length).toBeGreaterThan(50);
  expect(
    results.flatMap((result) => (result.status === 'ok' ? [] : `${result.name}: ${result.reason}`)),
  ).toEqual([]);
});

test('it reads forms, application/graphql and JSON with a byte order mark', async () => {
  const query = '{ ledger(sequence: 2) { sequence } }';
  for (const reply of [
    await postBody(query, 'application/graphql'),
    await postBody(`query=${encodeURIComponent(query)}`, 'application/x-www-form-urlencoded'),
    await postBody(`\uFEFF${JSON.stringify({ query })}`),
  ])
    expect(await reply.json()).toEqual({ data: { ledger: { sequence: 2 } } });
  expect((await postBody(query, 'text/plain')).status).toBe(415);
  expect((await getQuery({ query: 'mutation { __typename }' })).status).toBe(405);
  expect(codeOf(await (await get(server, '/nowhere')).json())).toBe('NOT_FOUND');
});

test.each<[string, string, Record<string, unknown>?]>([
  ['GRAPHQL_PARSE_FAILED', '{ status {'],
  ['GRAPHQL_VALIDATION_FAILED', '{ nothing }'],
  ['GRAPHQL_VALIDATION_FAILED', '{ ...A } fragment A on Query { ...A }'],
  ['GRAPHQL_VALIDATION_FAILED', 'query A { __typename } query B { __typename }'],
  ['BAD_USER_INPUT', '{ account(id: "G") { id } }'],
  ['BAD_USER_INPUT', '{ ledger(sequence: "two") { id } }'],
  ['BAD_USER_INPUT', '{ ledgers(order: UP, filter: { nothing: 1 }) { nodes { id } } }'],
  ['BAD_USER_INPUT', 'query ($n: Int!) { ledger(sequence: $n) { id } }', { n: 1.5 }],
  ['BAD_USER_INPUT', 'query ($n: Int!) { ledger(sequence: $n) { id } }'],
  ['BAD_USER_INPUT', 'query ($n: Int = 2) { ledger(sequence: $n) { id } }', { n: null }],
  [
    'BAD_USER_INPUT',
    'query ($t: Topic!) { events(filter: { topics: [[$t]] }) { nodes { id } } }',
    { t: { number: 2 ** 60 } },
  ],
  ['INVALID_CURSOR', '{ ledgers(after: "x") { nodes { id } } }'],
])('%s on every transport: %s', async (code, query, variables) => {
  for (const errors of await errorsEverywhere(query, variables)) expect(errors[0].extensions.code).toBe(code);
});

describe('limits', () => {
  const nest = (depth: number) =>
    `${'ledger { transactions(first: 1) { nodes { '.repeat(depth)}id${' } } }'.repeat(depth)}`;
  const doubling = repeat(18, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`);
  const pages = 'nodes { transactions(first: $n) { nodes { id hash memo index successful maxFee } } }';
  const loop = (inner: string) => `operations(first: 100) { nodes { transaction { ${inner} } } }`;
  const many = (count: number, value: unknown) => Array(count).fill(value);
  const byTopics = (topics: string, variable: string) =>
    `subscription (${variable}) { events(filter: { topics: ${topics} }) { cursor } }`;

  test.each<[string, number, string, Record<string, unknown>?]>([
    ['tokens', 10_000, `{ ${'__typename '.repeat(10_001)} }`],
    ['depth', 20, `{ transactions(first: 1) { nodes { ${nest(7)} } } }`],
    ['aliases', 200, `{ ${repeat(201, (i) => `a${i}: __typename`)} }`],
    ['repeats', 50_000, `{ status { ${'passphrase '.repeat(9000)} } }`],
    ['repeated arguments', 50_000, `{ ${`webhook(id: "${'x'.repeat(1000)}") { id } `.repeat(30)} }`],
    ['spread fragments', 50_000, `{ ...F0 } ${doubling} fragment F18 on Query { __typename }`],
    [
      'a literal list',
      1000,
      `{ operations(filter: { types: [${'PAYMENT '.repeat(1001)}] }) { nodes { id } } }`,
    ],
    [
      'a variable list',
      1000,
      'query ($a: [Address!]) { operations(filter: { addresses: $a }) { nodes { id } } }',
      { a: Array(1001).fill(alice) },
    ],
    ['a nested variable', 512, '{ __typename }', { a: JSON.parse('['.repeat(600) + ']'.repeat(600)) }],
    ['values in variables', 10_000, byTopics('$t', '$t: [[Topic!]!]'), { t: many(100, many(100, 1)) }],
    [
      'a list that is used often',
      10_000,
      byTopics(`[${'$p '.repeat(20)}]`, '$p: [Topic!]!'),
      { p: many(600, 1) },
    ],
    [
      'a default that is used often',
      10_000,
      byTopics(`[${'$p '.repeat(20)}]`, `$p: [Topic!]! = [${'1 '.repeat(600)}]`),
    ],
    [
      'text that is used often',
      1_048_576,
      byTopics(`[[${'$s '.repeat(20)}]]`, '$s: Topic!'),
      { s: 'x'.repeat(60_000) },
    ],
    ['values with many readings', 250_000, byTopics('$t', '$t: [[Topic!]!]'), { t: many(100, [[1, 1]]) }],
    ['very many readings', 250_000, byTopics('$t', '$t: [[Topic!]!]'), { t: many(900, [[1, 1, 'a']]) }],
    [
      'very many readings of a variable in a literal',
      250_000,
      byTopics(`[[${'[{ number: $n }, 1, "a"] '.repeat(900)}]]`, '$n: Int!'),
      { n: 1 },
    ],
    ['cost', 250_000, `query ($n: Int) { ledgers(first: $n) { ${pages} } }`, { n: 200 }],
    ["a subscription's cost", 250_000, `subscription ($n: Int) { ledgers { ${pages} } }`, { n: 200 }],
    ['rows', 50_000, `{ transaction(hash: "${wide.hash}") { ${loop(loop(loop('id')))} } }`],
  ])('%s, on every transport', async (_, limit, query, variables) => {
    for (const errors of await errorsEverywhere(query, variables))
      expect(errors[0].extensions).toMatchObject({ code: 'LIMIT_EXCEEDED', limit });
  });

  test('an error is placed in a document of very many lines, at ten of its nodes at most', async () => {
    const blank = '\n'.repeat(400_000);
    const repeated = await server.request(`${blank}{ ledger(${'sequence: 2 '.repeat(3000)}) { id } }`);
    expect(repeated.errors[0].locations).toHaveLength(10);
    expect(repeated.errors[0].locations[1]).toEqual({ line: 400_001, column: 22 });
    // The later runs are compiled.
    for (let run = 0; run < 8; run++) {
      const { errors } = await server.request('\n\n { ledgers(after: "x") { nodes { id } } }');
      expect(errors[0].locations).toEqual([{ line: 3, column: 4 }]);
    }
    expect((await server.request('\n{ status {')).errors[0].locations).toEqual([{ line: 2, column: 11 }]);
  });

  test('a literal nested past the stack is refused', async () => {
    const reply = await server.request(`{ ledger(sequence: ${'['.repeat(9900)}) { id } }`);
    expect(['LIMIT_EXCEEDED', 'GRAPHQL_PARSE_FAILED']).toContain(codeOf(reply));
  });

  test('a large body is refused, with or without its length, and so is a large message', async () => {
    const body = JSON.stringify({ query: `{ __typename } #${'x'.repeat(1_048_576)}` });
    const headers = { 'content-type': 'application/json' };
    const chunked = { method: 'POST', headers, body: new Blob([body]).stream(), duplex: 'half' } as const;
    for (const reply of [await postBody(body), await fetch(server.url, chunked)]) {
      expect(reply.status).toBe(413);
      expect(((await reply.json()) as Loose).errors[0].extensions).toEqual({
        code: 'LIMIT_EXCEEDED',
        limit: 1_048_576,
      });
    }
    const { socket, closed } = await openSocket(server);
    socket.send(body);
    expect((await closed).code).toBe(1009);
  });

  test('a client that leaves stops its work, and one that stays meets the statement time-out', async () => {
    const query = `{ transaction(hash: "${wide.hash}") { sourceAccount { state { sequence } } } }`;
    const answered = () => metric(server, 'sextant_operation_seconds_count{type="query"}');
    const timeOuts = () => metric(server, 'sextant_errors_total{code="TIMEOUT"}');
    const [answeredBefore, timeOutsBefore] = [await answered(), await timeOuts()];
    // Work that goes on from the first read waits at the second, until it times out.
    const first = await lockTable(server.databaseUrl, 'transactions');
    const second = await lockTable(server.databaseUrl, 'accounts');
    const leave = new AbortController();
    const request = server.post(query, {}, { signal: leave.signal }).catch(() => {});
    await first.untilWaitedFor();
    leave.abort();
    await request;
    await get(server, '/health');
    await first.release();
    await expect.poll(answered, { timeout: 10_000 }).toBe(answeredBefore + 1);
    expect(await timeOuts()).toBe(timeOutsBefore);
    expect(codeOf(await server.request(query).finally(second.release))).toBe('TIMEOUT');
  });
});

test('a secret key is refused anywhere, and never echoed or logged', async () => {
  const secret = encodeStrkey('S', randomBytes(32));
  const escaped = `\\u0053${secret.slice(1)}`;
  const byVariable = 'query ($id: Address!) { account(id: $id) { id } }';
  const replies: Loose[] = [
    ...(await errorsEverywhere(`{ account(id: "${secret}") { id } }`)),
    ...(await errorsEverywhere(`{ ${secret} `)),
    ...(await errorsEverywhere(`{ account(id: "${escaped}") { id } }`)),
    ...(await errorsEverywhere(byVariable, { id: { list: [`key=${secret}`] } })),
    ...(await errorsEverywhere('{ __typename }', { [`KEY${secret}`]: 1 })),
  ];
  for (const reply of [
    await postBody(`{"query":"{ __typename }","operationName":"${escaped}"}`),
    await getQuery({ query: '{ __typename }', other: `"${secret}"` }),
    await getQuery({ query: '{ __typename }' }, { authorization: `Bearer ${secret}` }),
    await getQuery({ query: secret }, { accept: 'text/html, */*' }),
  ])
    replies.push(((await reply.json()) as Loose).errors);
  for (const errors of replies)
    expect(errors).toEqual([
      { message: expect.stringContaining('holds a secret key'), extensions: { code: 'BAD_USER_INPUT' } },
    ]);

  for (const message of [
    { type: 'ping', payload: { secret } },
    { type: 'subscribe', id: secret, payload: { query: '{ __typename }' } },
  ]) {
    const { send, closed, unread } = await openSocket(server);
    send(message);
    replies.push(await closed, unread);
    expect((await closed).reason).toContain('secret key');
  }
  replies.push(
    await (await postBody(`{"query": ${secret}`)).text(),
    await (await get(server, `/${secret}`)).text(),
    await server.request(byVariable, { id: secret.slice(0, -1) }),
  );
  expect(JSON.stringify([replies, server.output])).not.toContain(secret.slice(1, 20));
});

test('an unexpected error is logged and masked', async () => {
  await queryOnce(server.databaseUrl, 'ALTER TABLE transactions RENAME body TO hidden');
  const reply = await server.request(`{ transaction(hash: "${wide.hash}") { id } }`);
  await queryOnce(server.databaseUrl, 'ALTER TABLE transactions RENAME hidden TO body');
  expect(reply.errors).toMatchObject([
    { message: 'Unexpected error.', path: ['transaction'], extensions: { code: 'INTERNAL_SERVER_ERROR' } },
  ]);
  await expect.poll(() => server.output.stderr).toMatch(/body"? does not exist/);
});

test('a persisted query is asked for once, and then runs by its hash', async () => {
  const query = '{ ledger(sequence: 3) { sequence } }';
  const extensions = JSON.stringify({ persistedQuery: { version: 1, sha256Hash: hash('sha256', query) } });
  const unknown = await getQuery({ extensions });
  expect([unknown.status, unknown.headers.get('cache-control')]).toEqual([200, 'no-store']);
  expect(await unknown.json()).toMatchObject({ errors: [{ message: 'PersistedQueryNotFound' }] });
  expect((await getQuery({ extensions, query: '{ __typename }' })).status).toBe(400);
  await getQuery({ extensions, query });
  expect(await (await getQuery({ extensions })).json()).toEqual({ data: { ledger: { sequence: 3 } } });
});

test('a GET may be cached only if its answer can no longer change', async () => {
  const found = `transaction(hash: "${wide.hash}")`;
  const bump = await server.query(
    `{ transaction(hash: "${failedBump!.hash}") { innerTransaction { hash } } }`,
  );
  const cached = async (query: string) => {
    const reply = await getQuery({ query });
    expect(await reply.json()).not.toHaveProperty('errors');
    return reply.headers.get('cache-control')!.includes('immutable');
  };
  for (const query of [
    `{ ${found} { hash sourceAccount { id } operations { nodes { ... on PaymentOperation { asset { code } } } } } }`,
    `{ transaction(hash: "${failedBump!.hash}") { successful } }`,
    '{ ledger(sequence: 3) { hash transactions { nodes { id } } } }',
  ])
    expect(await cached(query), query).toBe(true);
  for (const query of [
    '{ ledger(sequence: 999) { hash } }',
    '{ ledgers { nodes { hash } } }',
    `{ ${found} { hash } status { latestLedger } }`,
    `{ ${found} { sourceAccount { ...Now } } } fragment Now on Account { state { sequence } }`,
    `{ ${found} { sourceAccount { operations { nodes { id } } } } }`,
    `{ transaction(hash: "${bump.transaction.innerTransaction.hash}") { successful } }`,
  ])
    expect(await cached(query), query).toBe(false);
});

test.each([
  ['gzip', 'gzip'],
  ['gzip, br', 'br'],
  ['gzip, br, zstd', 'zstd'],
  ['br;q=0, gzip', 'gzip'],
  ['identity', null],
])('Accept-Encoding: %s gets %s', async (accepted, encoding) => {
  const headers = { 'accept-encoding': accepted };
  const reply = await server.post(
    '{ operations(first: 100) { nodes { id transactionHash } } }',
    {},
    { headers },
  );
  expect(reply.headers.get('content-encoding')).toBe(encoding);
  expect(((await reply.json()) as Loose).data.operations.nodes).toHaveLength(100);
});

test('any page may call it', async () => {
  const headers = { origin: 'https://dapp.example', 'access-control-request-headers': 'authorization' };
  const preflight = await fetch(server.url, { method: 'OPTIONS', headers });
  expect(preflight.status).toBe(204);
  expect(preflight.headers.get('access-control-allow-headers')).toBe('authorization');
  expect(
    (await server.post('{ __typename }', {}, { headers })).headers.get('access-control-allow-origin'),
  ).toBe('*');
});

test('GraphiQL is compressed, and not sent twice', async () => {
  const page = await get(server, '/graphql', { accept: 'text/html' });
  expect(Number(page.headers.get('content-length'))).toBeLessThan((await page.text()).length / 2);
  const again = await get(server, '/graphql', {
    accept: 'text/html',
    'if-none-match': page.headers.get('etag')!,
  });
  expect(again.status).toBe(304);
});
