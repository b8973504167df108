// The line is cut while ledgers close. Each client must see each ledger once.
import { ApolloClient, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { Client, subscriptionExchange } from '@urql/core';
import { parse } from 'graphql';
import * as sse from 'graphql-sse';
import * as ws from 'graphql-ws';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { apolloCache, resuming } from '../../src/client/index.ts';
import { Chain } from '../../src/simulator/index.ts';
import { type CuttableLine, cuttableLine } from '../support/cuttable-line.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain, untilLedger } from '../support/indexed.ts';
import { metric } from '../support/metrics.ts';

const chain = new Chain();
chain.fund([]);
chain.close();
let server: ServedChain;
let line: CuttableLine;
beforeAll(async () => {
  server = await serveChain(chain);
  await untilLedger(server, chain.sequence);
  line = await cuttableLine(server.url);
});
afterAll(() => (line.close(), server.stop()));

const QUICKLY = { retryDelayMs: () => 50 };
const PATIENTLY = { timeout: 20_000 };
const soon = () => new Promise<void>((resolve) => setTimeout(resolve, 50));
const socketClient = (retryAttempts = 0) =>
  ws.createClient({
    url: line.url.replace('http', 'ws'),
    webSocketImpl: WebSocket,
    retryAttempts,
    retryWait: soon,
    shouldRetry: () => true,
  });
const eventClient = (singleConnection: boolean, retryAttempts = 0) =>
  sse.createClient({ url: line.url, singleConnection, retryAttempts, retry: soon });

/** It has neither `after` nor `cursor`. */
const query = 'subscription { ledgers { nodes { sequence } } }';
type Transport = Pick<ws.Client, 'subscribe' | 'iterate' | 'dispose'>;
type Reader = (client: Transport, take: (data: Loose) => void) => unknown;

const directly: Reader = async (client, take) => {
  for await (const { data } of client.iterate({ query })) take(data);
};
const throughApollo =
  (query: string, variables?: Loose): Reader =>
  (client, take) =>
    new ApolloClient({ link: new GraphQLWsLink(client as ws.Client), cache: new InMemoryCache(apolloCache) })
      .subscribe({ query: parse(query), variables })
      .subscribe(({ data }) => take(data));
const throughUrql: Reader = (client, take) => {
  const exchange = subscriptionExchange({
    forwardSubscription: (request) => ({
      subscribe: (sink) => ({ unsubscribe: client.subscribe({ ...request, query: request.query! }, sink) }),
    }),
  });
  return new Client({ url: line.url, exchanges: [exchange] })
    .subscription(query, {})
    .subscribe(({ data }) => take(data));
};

test('no ledger is lost or repeated across two outages', async () => {
  const start = chain.sequence;
  const [{ id: after }] = (await server.query('{ ledgers(first: 1) { nodes { id } } }')).ledgers.nodes;
  const withAfter =
    'subscription ($after: String) { ledgers(after: $after) { cursor nodes { id sequence } } }';
  const readers: Record<string, [Transport, Reader]> = {
    'graphql-ws': [socketClient(), directly],
    'graphql-ws, reconnecting by itself': [socketClient(Infinity), directly],
    'graphql-sse': [eventClient(false), directly],
    'graphql-sse, reconnecting by itself': [eventClient(false, Infinity), directly],
    'graphql-sse on one connection': [eventClient(true), directly],
    'graphql-sse on one connection, reconnecting by itself': [eventClient(true, Infinity), directly],
    Apollo: [socketClient(2), throughApollo(query)],
    'Apollo, from a cursor': [socketClient(2), throughApollo(withAfter, { after })],
    'Apollo over graphql-sse': [eventClient(false, 2), throughApollo(query)],
    urql: [socketClient(2), throughUrql],
  };
  const seen: Record<string, number[]> = {};
  const clients = Object.entries(readers).map(([name, [given, read]]) => {
    const client = resuming(given, QUICKLY);
    read(client, (data) =>
      (seen[name] ??= []).push(...data.ledgers.nodes.map((node: Loose) => node.sequence)),
    );
    return client;
  });
  const upToDate = () => {
    const all = Array.from({ length: chain.sequence - start }, (_, i) => start + 1 + i);
    return expect
      .poll(() => seen, PATIENTLY)
      .toEqual(Object.fromEntries(Object.keys(readers).map((name) => [name, all])));
  };

  await upToDate();
  for (let outage = 1; outage <= 2; outage++) {
    line.cut();
    chain.close();
    chain.close();
    await server.catchUp();
    await expect.poll(line.refused, PATIENTLY).toBeGreaterThan(40 * outage);
    line.mend();
    await upToDate();
  }
  for (const client of clients) await client.dispose();
  await expect.poll(() => metric(server, 'sextant_subscriptions'), PATIENTLY).toBe(0);
});

test('a refusal is passed on, a finite stream ends, and a query is answered', async () => {
  const client = resuming(socketClient(), QUICKLY);
  const all = (query: string) => Array.fromAsync(client.iterate({ query }));
  await expect(all('subscription { ledgers(after: "x") { cursor } }')).rejects.toMatchObject([
    { extensions: { code: 'INVALID_CURSOR' } },
  ]);
  const finite = await all(
    'subscription { ledgers(filter: { fromLedger: 2, toLedger: 3 }) { nodes { sequence } } }',
  );
  expect(finite.flatMap(({ data }: Loose) => data.ledgers.nodes)).toEqual([{ sequence: 2 }, { sequence: 3 }]);
  expect(await all('{ __typename }')).toEqual([{ data: { __typename: 'Query' } }]);
  await client.dispose();
});

test('what has not shown itself to be a subscription is never sent again', async () => {
  line.cut();
  const before = line.refused();
  const results = resuming(socketClient(), QUICKLY).iterate({ query: 'mutation { __typename }' });
  await expect(results.next()).rejects.toBeDefined();
  expect(line.refused()).toBe(before + 1);
  line.mend();
});

test('only a client that asks is sent `extensions.resume`, and a malformed one is refused', async () => {
  const client = socketClient();
  async function first(extensions?: Loose) {
    for await (const result of client.iterate({ query, extensions })) return result;
  }
  expect(await first()).toEqual({ data: { ledgers: { nodes: [] } } });
  expect(await first({ resume: {} })).toMatchObject({
    extensions: { resume: { after: expect.any(String) } },
  });
  for (const resume of ['1', { after: 1 }])
    await expect(first({ resume })).rejects.toMatchObject([{ extensions: { code: 'BAD_REQUEST' } }]);
  await client.dispose();
});

test.each(['next', 'error'])(
  'a slow consumer, told so through `%s`, goes on from its own last cursor',
  async (way) => {
    const sent: Loose[] = [];
    const sinks: Loose[] = [];
    const transport = {
      subscribe: (request: Loose, sink: Loose) => (
        sent.push(request.extensions.resume.after),
        sinks.push(sink),
        () => {}
      ),
      dispose() {},
    };
    const told: Loose[] = [];
    const tell = (...what: Loose[]) => told.push(what);
    resuming(transport, QUICKLY).subscribe({ query }, { next: tell, error: tell, complete: tell });
    const errors = [{ extensions: { code: 'SLOW_CONSUMER' } }];
    sinks[0].next({ data: {}, extensions: { resume: { after: '7' } } });
    sinks[0][way](way === 'next' ? { errors } : errors);
    sinks[0].complete();
    await expect.poll(() => sent).toEqual([null, '7']);
    expect(told).toHaveLength(1);
  },
);
