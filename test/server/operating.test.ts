import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, Chain } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { fault, LoopbackServer } from '../support/loopback-server.ts';
import { metric } from '../support/metrics.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { printed } from '../support/processes.ts';
import { type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import {
  ledgerFile,
  type RunningSextant,
  runSextant,
  spawnSextant,
  startSextant,
} from '../support/sextant.ts';
import { codeOf, get, lockTable, untilServed } from './probing.ts';

class Collector extends LoopbackServer {
  protected answer(_: unknown, response: ServerResponse) {
    response.end('{}');
  }

  get spans(): Loose[] {
    const exports = this.requests.filter(({ url }) => url.pathname === '/v1/traces');
    return exports.flatMap(({ body }) => JSON.parse(body.toString()).resourceSpans[0].scopeSpans[0].spans);
  }
}

/** A way to the database that the test can cut. */
async function startRelay(databaseUrl: string) {
  const { host, port, user, password, database } = new pg.Client(databaseUrl);
  const sockets = new Set<Socket>();
  const relay = createServer((near) => {
    const far = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const own = (relay.address() as AddressInfo).port;
  const secret = password || 'database-password';
  return {
    url: `postgres://${user}:${secret}@127.0.0.1:${own}/${database}`,
    secret,
    cut() {
      relay.close();
      for (const socket of sockets) socket.destroy();
    },
    mend: () => once(relay.listen(own, '127.0.0.1'), 'listening'),
  };
}

const chain = new Chain();
const funding = chain.fund([account('alice')]);
chain.close();
const { passphrase } = chain.network;
const SOURCE_SECRETS = ['rpc-password', 'key-in-the-path', 'key-in-the-query'];
const PATIENCE = { timeout: 30_000 };
const LOOK_UP = `query Find { transaction(hash: "${funding.hash}") { id } }`;

let databaseUrl: string;
let relay: Awaited<ReturnType<typeof startRelay>>;
let rpc: RpcServer;
let collector: Collector;
let server: RunningSextant;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  [relay, rpc, collector] = await Promise.all([
    startRelay(databaseUrl),
    startRpcServer({ passphrase, ledgers: chain.ledgers }),
    new Collector().start(),
  ]);
  const source = `${rpc.url.replace('//', '//user:rpc-password@')}/key-in-the-path?key=key-in-the-query`;
  server = await startSextant([
    ...['start', '--database-url', relay.url, '--passphrase', passphrase, '--source', source, '--from', '2'],
    ...[
      '--otlp-url',
      collector.url,
      '--request-timeout',
      '4',
      '--log-level',
      'debug',
      '--log-format',
      'json',
    ],
  ]);
  await untilServed(server, chain.sequence);
}, 120_000);
afterAll(async () => {
  await server.stop();
  relay.cut();
  await Promise.all([rpc.close(), collector.close()]);
});

async function readiness(of: { url: string } = server) {
  const reply = await get(of, '/ready');
  return { status: reply.status, ...((await reply.json()) as Loose) };
}

test('metrics tell lag, stage times, latency, statements and backlog', async () => {
  const before = await metric(server, 'sextant_database_statements_total');
  await server.query(LOOK_UP);
  expect(await metric(server, 'sextant_database_statements_total')).toBeGreaterThan(before);
  expect(await metric(server, 'sextant_ingested_transactions_total')).toBe(1);
  for (const series of [
    'ingestion_stage_seconds_sum{stage="build"}',
    'ingestion_stage_seconds_sum{stage="write"}',
    'operation_seconds_sum{type="query"}',
  ])
    expect(await metric(server, `sextant_${series}`), series).toBeGreaterThan(0);
  expect(await (await get(server, '/metrics')).text()).toMatch(
    /^sextant_lag_seconds \d+$[^]*^sextant_webhook_backlog 0$/m,
  );
});

test('/ready fails while the index is behind, and /health does not', async () => {
  expect(await readiness()).toEqual({ status: 200, ready: true, reason: null, latestLedger: chain.sequence });
  await queryOnce(databaseUrl, `UPDATE head SET source_tip = ${chain.sequence + 500}`);
  expect(await readiness()).toMatchObject({
    status: 503,
    reason: 'The index is 500 ledgers behind its source.',
  });
  expect(await metric(server, 'sextant_lag_ledgers')).toBe(500);
  expect((await get(server, '/health')).status).toBe(200);
  await queryOnce(databaseUrl, `UPDATE head SET source_tip = ${chain.sequence}`);
});

test('a query that takes too long is a TIMEOUT', async () => {
  const lock = await lockTable(databaseUrl, 'transactions');
  const { errors } = await server.request(LOOK_UP).finally(lock.release);
  expect(errors[0].extensions).toEqual({ code: 'TIMEOUT', limit: 4 });
});

test('an outage of the database is UNAVAILABLE, and passes', async () => {
  relay.cut();
  expect(codeOf(await server.request(LOOK_UP))).toBe('UNAVAILABLE');
  expect(await readiness()).toMatchObject({ status: 503, reason: 'The database cannot be reached.' });
  expect((await get(server, '/health')).status).toBe(200);
  expect(await (await get(server, '/metrics')).text()).toContain('sextant_database_up 0');
  await relay.mend();
  expect((await server.query(LOOK_UP)).transaction).not.toBeNull();
  expect((await readiness()).status).toBe(200);
});

test('a second start on the same port says so', async () => {
  const { port } = new URL(server.url);
  const { code, stderr } = await runSextant(['serve', '--database-url', databaseUrl, '--port', port]);
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`^error: Port ${port} of 127.0.0.1 is already in use.*--port.\n$`));
});

test('status tells what is held, and no credential shows there, in errors or in logs', async () => {
  const said = { code: -32600, message: `Bad key: ${SOURCE_SECRETS.join(' ')}` };
  rpc.outage = fault.body(JSON.stringify({ jsonrpc: '2.0', id: 1, error: said }));
  await expect.poll(() => server.output.stderr, PATIENCE).toContain('Bad key');
  const [text, json, ...refused] = await Promise.all([
    runSextant(['status', '--database-url', relay.url]),
    runSextant(['status', '--database-url', relay.url, '--json']),
    runSextant(['status', '--database-url', `${relay.url}_missing`]),
    runSextant(['serve', '--database-url', relay.url, '--replica-url', `${relay.url}_missing`]),
  ]);
  expect(text.stdout).toContain(`Ledgers     2 to ${chain.sequence}\n`);
  expect(JSON.parse(json.stdout)).toMatchObject({ passphrase, ranges: [{ from: 2, to: chain.sequence }] });
  for (const { stderr } of refused) expect(stderr).toMatch(/^error: .*Cannot use the database/);
  const answers = [
    await server.request(`{ status { ingestionError } wasm(hash: "${'ab'.repeat(32)}") { hash } }`),
    await readiness(),
  ];
  const everything = JSON.stringify([text, json, refused, answers, server.output]);
  for (const secret of [relay.secret, ...SOURCE_SECRETS]) expect(everything).not.toContain(secret);
  for (const line of server.output.stderr.trim().split('\n'))
    expect(JSON.parse(line)).toHaveProperty('level');
}, 120_000);

test("traces join the caller's, with a span for each statement and none of its input", async () => {
  const [traceId, spanId] = ['1a'.repeat(16), '2b'.repeat(8)];
  await server.post(LOOK_UP, {}, { headers: { traceparent: `00-${traceId}-${spanId}-01` } });
  expect((await server.stop()).code).toBe(0);
  const ours = collector.spans.filter((span) => span.traceId === traceId);
  const operation = ours.find(({ name }) => name === 'query Find');
  expect(operation.parentSpanId).toBe(spanId);
  expect(ours.filter(({ parentSpanId }) => parentSpanId === operation.spanId)).toHaveLength(1);
  expect(collector.spans.map(({ name }) => name)).toContain('commit');
  expect(JSON.stringify(collector.spans)).not.toContain(funding.hash);
});

test('a process that only ingests can serve the probes', async () => {
  const ingesting = spawnSextant([
    ...['ingest', '--database-url', await createDatabase(), '--passphrase', passphrase, '--follow'],
    ...['--source', ledgerFile(chain.ledgers), '--metrics-port', '0', '--ready-max-lag', '1'],
  ]);
  try {
    const probes = { url: await printed(ingesting.child, /(?<=Metrics: )\S+(?=\n)/) };
    await expect
      .poll(() => metric(probes, 'sextant_ingested_ledgers_total'), PATIENCE)
      .toBe(chain.ledgers.length);
    expect(await readiness(probes)).toMatchObject({
      status: 503,
      reason: expect.stringContaining('latest ledger closed'),
    });
  } finally {
    await ingesting.stop();
  }
});
