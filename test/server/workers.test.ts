import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Chain } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { metric } from '../support/metrics.ts';
import { createDatabase } from '../support/postgres.ts';
import { isRunning } from '../support/processes.ts';
import { type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import { type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';
import { openSocket } from './probing.ts';

const chain = new Chain();
chain.close();
chain.close();
const PATIENCE = { timeout: 60_000 };
const LIMIT = 20;

let rpc: RpcServer;
let installation: string[];
let server: RunningSextant;
let apiKey: string;

beforeAll(async () => {
  const { passphrase } = chain.network;
  rpc = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  installation = ['--database-url', await createDatabase(), '--passphrase', passphrase];
  apiKey = (await runSextant(['keys', 'create', 'wallet', ...installation])).stdout.trim();
  const limits = ['--rate-limit', String(LIMIT), '--trust-proxy', '1', '--max-sockets-per-address', '1'];
  const flags = [
    '--workers',
    '2',
    '--log-level',
    'debug',
    '--cors-origin',
    'https://dapp.example/',
    ...limits,
  ];
  server = await startSextant(['start', ...installation, '--source', rpc.url, '--from', '2', ...flags]);
}, 120_000);
afterAll(() => Promise.all([server.stop(), rpc.close()]));

const workerPids = ({ output }: RunningSextant) =>
  [...output.stderr.matchAll(/A worker is serving pid=(\d+)/g)].map(([, pid]) => Number(pid));

/** Each call has a connection of its own, so the workers take turns. */
async function call(forwardedFor: string, headers = {}, query = '{ __typename }') {
  const sent = request(server.url, {
    method: 'POST',
    agent: false,
    headers: { 'content-type': 'application/json', 'x-forwarded-for': forwardedFor, ...headers },
  }).end(JSON.stringify({ query }));
  const [reply] = (await once(sent, 'response')) as [IncomingMessage];
  const body: Loose = JSON.parse((await reply.toArray()).join(''));
  return { status: reply.statusCode, headers: reply.headers, body };
}

/** How many calls are answered before the first refusal, up to three times the limit. */
async function allowance(next: (index: number) => ReturnType<typeof call>) {
  let count = 0;
  while (count < 3 * LIMIT && (await next(count)).status === 200) {
    // The workers tell each other what they have counted ten times a second.
    if (++count === LIMIT - 2) await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  return count;
}

test('metrics add up over the workers and the ingesting primary', async () => {
  for (let i = 0; i < 6; i++) await call('192.0.2.1');
  expect(await metric(server, 'sextant_operation_seconds_count{type="query"}')).toBe(6);
  await expect
    .poll(() => metric(server, 'sextant_ingested_ledgers_total'), PATIENCE)
    .toBe(chain.ledgers.length);
  expect(await metric(server, 'sextant_latest_ledger')).toBe(chain.sequence);
});

test('workers use the RPC that is the source', async () => {
  const { body } = await call('192.0.2.2', {}, `{ wasm(hash: "${'ab'.repeat(32)}") { hash } }`);
  expect(body).toEqual({ data: { wasm: null } });
  expect(rpc.calls('getLedgerEntries')).toHaveLength(1);
});

test('one rate limit holds over all workers, for a /64, whatever the client claims', async () => {
  const admitted = await allowance((i) => call(`198.51.100.${i}, 2001:db8:1:1::${i + 1}`));
  expect(admitted).toBeGreaterThanOrEqual(LIMIT);
  expect(admitted).toBeLessThanOrEqual(LIMIT + 2);
  await expect
    .poll(async () => [(await call('2001:db8:1:1::')).status, (await call('2001:db8:1:1::')).status])
    .toEqual([429, 429]);
  const { headers, body } = await call('[2001:db8:1:1::9]:5000');
  expect(body.errors[0].extensions).toEqual({
    code: 'RATE_LIMITED',
    limit: LIMIT,
    retryAfter: Number(headers['retry-after']),
  });
  await expect(openSocket(server, { headers: { 'x-forwarded-for': '2001:db8:1:1::' } })).rejects.toThrow(
    '429',
  );
  expect((await call('2001:db8:1:2::1')).status).toBe(200);
});

test('a valid key has its own allowance, and a made-up one has none', async () => {
  expect((await call('2001:db8:1:1::', { authorization: 'Bearer made-up' })).status).toBe(429);
  expect(await allowance(() => call('2001:db8:1:1::', { authorization: `Bearer ${apiKey}` }))).toBe(
    3 * LIMIT,
  );
});

test('a costly operation counts as several requests', async () => {
  const costly = '{ ledgers(first: 200) { nodes { transactions(first: 200) { nodes { id hash } } } } }';
  expect(await allowance(() => call('192.0.2.3', {}, costly))).toBeLessThanOrEqual(2);
});

test('an address holds only so many sockets of a worker', async () => {
  const open = () => openSocket(server, { headers: { 'x-forwarded-for': '192.0.2.4' } });
  const outcomes = await Promise.allSettled([open(), open(), open()]);
  expect(outcomes.find(({ status }) => status === 'rejected')).toMatchObject({
    reason: { message: expect.stringContaining('429') },
  });
  for (const outcome of outcomes) if (outcome.status === 'fulfilled') outcome.value.socket.close();
});

test('only the listed origins may call', async () => {
  const allowed = async (origin: string) =>
    (await call('192.0.2.5', { origin })).headers['access-control-allow-origin'];
  expect(await allowed('https://dapp.example')).toBe('https://dapp.example');
  expect(await allowed('https://other.example')).toBeUndefined();
  await expect(openSocket(server, { headers: { origin: 'https://other.example' } })).rejects.toThrow('403');
});

test('workers that die are replaced on the same port, and SIGTERM ends them all', async () => {
  for (const pid of workerPids(server)) process.kill(pid, 'SIGKILL');
  await expect.poll(() => workerPids(server).length, PATIENCE).toBe(4);
  expect((await call('192.0.2.6')).status).toBe(200);
  expect((await server.stop()).code).toBe(0);
  expect(workerPids(server).filter(isRunning)).toEqual([]);
}, 120_000);

test('no worker outlives a kill -9 of the primary', async () => {
  const other = await startSextant(['serve', ...installation, '--workers', '2', '--log-level', 'debug']);
  await expect.poll(() => workerPids(other).filter(isRunning)).toHaveLength(2);
  const { next, subscribe } = await openSocket(other);
  subscribe('a', 'subscription { ledgers { cursor } }');
  await next();
  await other.stop('SIGKILL');
  await expect.poll(() => workerPids(other).filter(isRunning), PATIENCE).toEqual([]);
}, 120_000);
