import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain } from '../support/indexed.ts';
import { metric } from '../support/metrics.ts';
import { ingestLedgers } from '../support/sextant.ts';
import { lockTable, openSocket, repeat, untilServed } from './probing.ts';

const [alice, bob, carol] = [account('alice'), account('bob'), account('carol')];
const chain = new Chain();
chain.fund([alice, bob, carol]);
const PAYMENTS = 1000;
for (let i = 0; i < PAYMENTS; i++) {
  chain.submit({ source: alice, operations: [op.payment(bob, 'native', '1')] });
  if (i % 100 === 99) chain.close();
}
const PATIENCE = { timeout: 30_000 };

let server: ServedChain;
beforeAll(async () => {
  const serve = ['--slow-client-timeout', '3', '--max-subscriptions-per-socket', '60', '--max-sockets', '6'];
  server = await serveChain(chain, { serve });
  await untilServed(server, chain.sequence);
});
afterAll(() => server.stop());

const executions = () => metric(server, 'sextant_subscription_executions_total');
const noneOpen = async () => {
  await expect.poll(() => metric(server, 'sextant_subscriptions'), PATIENCE).toBe(0);
  await expect.poll(() => metric(server, 'sextant_sockets'), PATIENCE).toBe(0);
};

/** The reply, of which nothing is read until the test does so. */
async function openEvents(query: string, headers = {}) {
  const request = httpRequest(server.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'text/event-stream', ...headers },
  }).end(JSON.stringify({ query }));
  return (await once(request, 'response'))[0] as IncomingMessage;
}
const resultsIn = (events: string): Loose[] =>
  [...events.matchAll(/^data: (.+)$/gm)].map(([, data]) => JSON.parse(data!));

test('a client that breaks the protocol is closed with the code for it', async () => {
  const subscribe = { id: 'a', type: 'subscribe', payload: { query: 'subscription { ledgers { cursor } }' } };
  const init = { type: 'connection_init' };
  for (const [code, ...messages] of [
    [4401, subscribe],
    [4429, init, init],
    [4409, init, subscribe, subscribe],
    [4400, init, { type: 'nonsense' }],
    [4400, init, { ...subscribe, id: 7 }],
  ] as [number, ...object[]][]) {
    const { send, closed } = await openSocket(server, { init: false });
    messages.forEach(send);
    expect((await closed).code).toBe(code);
  }
  await noneOpen();
});

test('a websocket answers pings and queries, and frees an id on complete', async () => {
  const { send, subscribe, next, socket } = await openSocket(server);
  send({ type: 'ping', payload: { n: 1 } });
  expect(await next()).toEqual({ type: 'pong', payload: { n: 1 } });
  subscribe('a', 'subscription { ledgers { cursor } }');
  await next();
  send({ id: 'a', type: 'complete' });
  subscribe('a', '{ ledger(sequence: 2) { sequence } }');
  expect([await next(), await next()]).toEqual([
    { id: 'a', type: 'next', payload: { data: { ledger: { sequence: 2 } } } },
    { id: 'a', type: 'complete' },
  ]);
  expect(await metric(server, 'sextant_subscriptions')).toBe(0);
  socket.close();
});

test('sockets, and subscriptions on each, are capped', async () => {
  await noneOpen();
  const clients = await Promise.all(Array.from({ length: 6 }, () => openSocket(server)));
  await expect(openSocket(server)).rejects.toThrow('503');
  const refused = await openEvents('subscription { ledgers { cursor } }');
  expect(JSON.parse(await text(refused)).errors[0].extensions).toEqual({ code: 'LIMIT_EXCEEDED', limit: 6 });
  const { subscribe, unread } = clients[0]!;
  for (let id = 0; id <= 60; id++) subscribe(String(id), 'subscription { ledgers { cursor } }');
  await expect.poll(() => unread.length, PATIENCE).toBe(61);
  expect(unread.filter(({ type }) => type === 'error')).toMatchObject([
    { id: '60', payload: [{ extensions: { code: 'LIMIT_EXCEEDED', limit: 60 } }] },
  ]);
  for (const { socket } of clients) socket.terminate();
  await noneOpen();
});

test('subscribers of one document and filter share one execution, wherever they began', async () => {
  const query = `subscription ($after: String, $who: Address!) {
    operations(after: $after, filter: { addresses: [$who] }) { nodes { transactionHash } } }`;
  const { subscribe, unread, socket } = await openSocket(server);
  const latest = (await server.query('{ operations(first: 1) { nodes { id } } }')).operations.nodes[0].id;
  for (let id = 0; id < 50; id++) subscribe(`bob ${id}`, query, { who: bob, after: id % 2 ? latest : null });
  subscribe('carol', query, { who: carol });
  await expect.poll(() => unread.length, PATIENCE).toBe(51);
  unread.length = 0;
  const before = await executions();
  const [toBob, toCarol] = chain
    .submit({ source: alice, operations: [op.payment(bob, 'native', '1')] })
    .submit({ source: alice, operations: [op.payment(carol, 'native', '1')] })
    .close().transactions;
  await server.catchUp();
  const news = () => unread.filter(({ payload }) => payload.data.operations.nodes.length > 0);
  await expect.poll(() => news().length, PATIENCE).toBe(51);
  for (const { id, payload } of news())
    expect(payload.data.operations.nodes).toEqual([
      { transactionHash: (id === 'carol' ? toCarol : toBob)!.hash },
    ]);
  // Heartbeats may add a few.
  expect((await executions()) - before).toBeLessThan(10);
  socket.close();
});

test('an event stream completes, and resumes after Last-Event-ID', async () => {
  const query = 'subscription { ledgers(after: "0", filter: { toLedger: 5 }) { cursor nodes { sequence } } }';
  const sequences = (events: string) =>
    resultsIn(events).flatMap(({ data }) => data.ledgers.nodes.map(({ sequence }: Loose) => sequence));
  const whole = await text(await openEvents(query));
  expect(sequences(whole)).toEqual([2, 3, 4, 5]);
  expect(whole).toContain(`id: ${resultsIn(whole).at(-1).data.ledgers.cursor}\n\nevent: complete\n`);
  expect(sequences(await text(await openEvents(query, { 'last-event-id': String(3 * 2 ** 32) })))).toEqual([
    4, 5,
  ]);
});

test.each(['ws', 'sse'])(
  'over %s, a client that does not read is closed, and can resume',
  async (transport) => {
    await noneOpen();
    const filter = '{ types: [PAYMENT], toLedger: 12 }';
    const heavy = `subscription { transactions(after: "0", filter: ${filter}) {
    cursor nodes { id ${repeat(50, (i) => `a${i}: resultMetaXdr`)} } } }`;
    const slowed = () => metric(server, 'sextant_errors_total{code="SLOW_CONSUMER"}');
    const [before, slowedBefore] = [await executions(), await slowed()];
    let read: () => Promise<Loose[]>;
    if (transport === 'sse') {
      const events = await openEvents(heavy);
      read = async () => resultsIn(await text(events));
    } else {
      const { socket, subscribe, unread, closed } = await openSocket(server);
      subscribe('a', heavy);
      socket.pause();
      read = async () => {
        socket.resume();
        expect(await closed).toEqual({ code: 1013, reason: 'SLOW_CONSUMER' });
        return unread.map(({ type, payload }) => (type === 'error' ? { errors: payload } : payload));
      };
    }
    await expect.poll(slowed, PATIENCE).toBe(slowedBefore + 1);
    // The first batch, which is empty, and what the kernel's buffers took, out of five full ones.
    expect((await executions()) - before).toBeLessThanOrEqual(3);

    const results = await read();
    const { extensions } = results.pop().errors[0];
    expect(extensions).toEqual({ code: 'SLOW_CONSUMER', cursor: results.at(-1).data.transactions.cursor });
    const rest = await openEvents(
      `subscription { transactions(after: "${extensions.cursor}", filter: ${filter}) { nodes { id } } }`,
    );
    const ids = [...results, ...resultsIn(await text(rest))].flatMap(({ data }) =>
      data.transactions.nodes.map(({ id }: Loose) => id),
    );
    expect([ids.length, new Set(ids).size]).toEqual([PAYMENTS, PAYMENTS]);
  },
);

test('an error in mid-stream reaches the client with its code', async () => {
  const streams = (['ws', 'sse'] as const).map((transport) =>
    server.subscribe('subscription { ledgers { nodes { id } } }', {}, transport),
  );
  await Promise.all(streams.map(({ next }) => next()));
  chain.close();
  chain.close();
  await ingestLedgers(server.databaseUrl, chain.network.passphrase, chain.ledgers.slice(-1));
  for (const { take, close } of streams) {
    await expect(take(1)).rejects.toMatchObject({
      errors: [{ extensions: { code: 'HISTORY_UNAVAILABLE' } }],
    });
    close();
  }
});

test('a shutdown answers the requests in hand, and leaves streams unfinished so that clients return', async () => {
  const client = await openSocket(server);
  client.subscribe('stream', 'subscription { ledgers { cursor } }');
  await client.next();
  const events = await openEvents('subscription { ledgers { cursor } }');
  const lock = await lockTable(server.databaseUrl, 'transactions');
  const query = '{ transactions(first: 1) { nodes { id } } }';
  client.subscribe('query', query);
  client.send({ type: 'ping' });
  await client.next();
  const answer = server.query(query);
  await lock.untilWaitedFor(2);

  const exited = server.stop();
  expect(await text(events)).not.toContain('complete');
  await lock.release();
  expect((await answer).transactions.nodes).toHaveLength(1);
  expect((await client.closed).code).toBe(1001);
  expect(client.unread.map(({ id, type }) => `${id} ${type}`)).toEqual(['query next', 'query complete']);
  expect((await exited).code).toBe(0);
});
