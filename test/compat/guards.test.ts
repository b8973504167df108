// What closes GraphQL closes `/horizon` and `/rpc`.
import { createHmac } from 'node:crypto';
import { Keypair } from '@stellar/stellar-sdk';
import { GraphQLError, getOperationAST } from 'graphql';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type Config, createSextant } from '../../src/index.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { ingestLedgers, type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';

const JWT_CONFIG = new URL('../../examples/extending/jwt.config.ts', import.meta.url).pathname;
const [ann, ben] = [account('ann'), account('ben')];
const chain = new Chain();
chain.fund([ann, ben]);
const { envelope } = chain.run(ann, op.payment(ann, 'native', '1'));
const { passphrase } = chain.network;

let databaseUrl: string;
beforeAll(async () => {
  databaseUrl = await createDatabase();
  // Without the ledger that made them, only Ann is known.
  await ingestLedgers(databaseUrl, passphrase, chain.ledgers.slice(1));
});

const call = (method: string, params?: object) => JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

const REQUESTS: Record<string, [path: string, init?: RequestInit]> = {
  read: [`/horizon/accounts/${ann}`],
  stream: ['/horizon/ledgers?limit=1', { headers: { accept: 'text/event-stream' } }],
  submit: [
    '/horizon/transactions',
    { method: 'POST', headers: FORM, body: `tx=${encodeURIComponent(envelope.toString())}` },
  ],
  rpc: ['/rpc', { method: 'POST', body: call('getEvents', { startLedger: 3 }) }],
};

async function statuses(url: string, headers: Record<string, string> = {}) {
  const found: Record<string, number> = {};
  for (const [name, [path, init]] of Object.entries(REQUESTS)) {
    const response = await fetch(new URL(path, url), {
      ...init,
      headers: { ...(init?.headers as object), ...headers },
    });
    const text = await response.text();
    if (!response.ok) expect(JSON.parse(text)).toHaveProperty(name === 'rpc' ? 'error.code' : 'type');
    found[name] = response.status;
  }
  return found;
}

const all = (status: number) => ({ read: status, stream: status, submit: status, rpc: status });

async function serve(flags: string[], env?: Record<string, string>) {
  const server = await startSextant(['serve', '--database-url', databaseUrl, ...flags], { env });
  onTestFinished(async () => {
    await server.stop();
  });
  return server;
}

it('--require-key and the rate limit close them', async () => {
  const [{ url }, created] = await Promise.all([
    serve(['--require-key', '--rate-limit', '8']),
    runSextant(['keys', 'create', 'wallet', '--database-url', databaseUrl]),
  ]);
  expect(await statuses(url)).toEqual(all(401));
  expect(await statuses(url, { authorization: 'Bearer guessed' })).toEqual(all(401));
  expect(await statuses(url)).toEqual(all(429));
  expect((await fetch(new URL('/horizon', url))).headers.get('retry-after')).toMatch(/^\d+$/);
  expect(await statuses(url, { authorization: `Bearer ${created.stdout.trim()}` })).toEqual(all(200));
});

it('the JWT example closes them', async () => {
  const JWT_SECRET = 'a secret for this test';
  const { url } = await serve(['--config', JWT_CONFIG], { JWT_SECRET });
  const body = [{ alg: 'HS256', typ: 'JWT' }, { sub: 'ann' }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const bearer = (secret: string) => ({
    authorization: `Bearer ${body}.${createHmac('sha256', secret).update(body).digest('base64url')}`,
  });
  expect(await statuses(url)).toEqual(all(401));
  expect(await statuses(url, bearer('another secret'))).toEqual(all(401));
  expect(await statuses(url, bearer(JWT_SECRET))).toEqual(all(200));
});

it('a plugin that acts only on one GraphQL hook closes them', async () => {
  const refusal = () => new GraphQLError('Members only.');
  let hook = '';
  function refuseAt(name: string) {
    if (hook === name) throw refusal();
  }
  const plugin: NonNullable<Config['plugins']>[number] = {
    onParams: () => refuseAt('onParams'),
    onParse: () => refuseAt('onParse'),
    onValidate: () => refuseAt('onValidate'),
    onContextBuilding: () => refuseAt('onContextBuilding'),
    onSubscribe: () => refuseAt('onSubscribe'),
    onExecute({ args, setResultAndStopExecution }) {
      const { operation, selectionSet } = getOperationAST(args.document)!;
      if (hook === 'onExecute') setResultAndStopExecution({ errors: [refusal()] });
      if (hook === 'null') setResultAndStopExecution({ data: null });
      refuseAt(operation);
      refuseAt((selectionSet.selections[0] as Loose).name.value);
    },
  };
  const upstream = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  const sextant = await createSextant({
    databaseUrl,
    passphrase,
    source: [upstream.url],
    port: 0,
    plugins: [plugin],
  });
  onTestFinished(async () => {
    await sextant.close();
    await upstream.close();
  });

  expect(await statuses(sextant.url)).toEqual(all(200));
  for (hook of ['onParams', 'onParse', 'onValidate', 'onContextBuilding', 'onExecute', 'null'])
    expect([hook, await statuses(sextant.url)]).toEqual([hook, all(403)]);
  for (const [name, closed] of Object.entries({
    onSubscribe: 'stream',
    mutation: 'submit',
    accounts: 'read',
    events: 'rpc',
  })) {
    hook = name;
    expect(await statuses(sextant.url)).toEqual({ ...all(200), [closed]: 403 });
  }
  hook = 'mutation';
  await fetch(new URL('/rpc', sextant.url), {
    method: 'POST',
    body: call('sendTransaction', { transaction: envelope.toString() }),
  });
  expect(upstream.calls('sendTransaction')).toEqual([]);
});

it('--no-compat turns them off', async () => {
  const { url } = await serve(['--no-compat']);
  for (const [path, init] of Object.values(REQUESTS))
    expect((await fetch(new URL(path, url), init)).status).toBe(404);
});

it('getTransaction asks the RPC for a transaction that --only may have left out', async () => {
  const url = await createDatabase();
  await ingestLedgers(url, passphrase, chain.ledgers, '--only', '--keep', account('other'));
  const upstream = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  upstream.methods.getTransaction = () => ({ status: 'SUCCESS' });
  const server = await startSextant(['serve', '--database-url', url, '--rpc-url', upstream.url]);
  onTestFinished(async () => {
    await Promise.all([server.stop(), upstream.close()]);
  });
  const body = call('getTransaction', { hash: chain.ledgers[1]!.transactions[0]!.hash });
  const response = await fetch(new URL('/rpc', server.url), { method: 'POST', body });
  expect(await response.json()).toMatchObject({ result: { status: 'SUCCESS' } });
});

describe('with partial state, behind a proxy', () => {
  let server: RunningSextant;
  let upstream: Awaited<ReturnType<typeof startRpcServer>>;
  beforeAll(async () => {
    upstream = await startRpcServer({ passphrase, ledgers: chain.ledgers });
    server = await startSextant([
      'serve',
      '--database-url',
      databaseUrl,
      '--rpc-url',
      upstream.url,
      '--trust-proxy',
      '1',
      '--max-body-bytes',
      '4000',
      '--request-timeout',
      '2',
    ]);
  });
  afterAll(() => Promise.all([server?.stop(), upstream?.close()]));

  async function ask(path: string, init?: RequestInit) {
    const response = await fetch(new URL(path, server.url), { ...init, redirect: 'manual' });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: (text && JSON.parse(text)) as Loose,
    };
  }
  const submit = (tx: string) =>
    ask('/horizon/transactions', { method: 'POST', body: new URLSearchParams({ tx }) });

  it('an entry that is not known is a 503, and never "not funded"', async () => {
    const path = `/paths/strict-send?source_asset_type=native&source_amount=1&destination_account=${ben}`;
    for (const unknown of [`/accounts/${ben}`, `/accounts/${ann}/data/name`, '/offers/1', path])
      // Asked again, since the first path request may use up the short timeout in starting its worker.
      await expect
        .poll(() => ask(`/horizon${unknown}`), { timeout: 30_000 })
        .toMatchObject({
          status: 503,
          body: { detail: expect.stringContaining('partial') },
        });
    expect((await ask(`/horizon/accounts/${ben}/payments`)).status).toBe(200);
    expect((await ask(`/horizon/accounts/${ann}`)).headers.get('state-coverage')).toBe('PARTIAL');
    await ask('/rpc', { method: 'POST', body: call('getLedgerEntries', { keys: [] }) });
    expect(upstream.calls('getLedgerEntries')).toHaveLength(1);
  });

  it('links lead to the proxy, and a page may read the headers', async () => {
    const forwarded = {
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'api.example',
      'x-forwarded-prefix': '/stellar',
    };
    const { body, headers } = await ask('/horizon/ledgers', {
      headers: { ...forwarded, origin: 'https://app.example' },
    });
    expect(body._links.next.href).toBe(
      `https://api.example/stellar/horizon/ledgers?cursor=${3n << 32n}&limit=10&order=asc`,
    );
    expect(Object.fromEntries(headers)).toMatchObject({
      'latest-ledger': '3',
      'access-control-allow-origin': '*',
      'access-control-expose-headers': expect.stringContaining('Latest-Ledger'),
    });
    expect(await ask('/horizon/ledgers/2')).toMatchObject({
      status: 410,
      body: { type: expect.stringMatching(/before_history$/) },
    });
    expect(await (await fetch(new URL('/metrics', server.url))).text()).toContain(
      'sextant_operation_seconds_count{type="horizon"}',
    );
  });

  it("Friendbot is the RPC's", async () => {
    const { getNetwork } = upstream.methods;
    upstream.methods.getNetwork = (params) => ({
      ...(getNetwork!(params) as object),
      friendbotUrl: `${upstream.url}/fund`,
    });
    const { status, headers } = await ask(`/horizon/friendbot?addr=${ben}`);
    expect([status, headers.get('location')]).toEqual([
      307,
      expect.stringMatching(new RegExp(`^http://127.0.0.1.*/fund\\?addr=${ben}$`)),
    ]);
  });

  it('a secret key is refused, wherever it is, and a long body too', async () => {
    const secret = Keypair.random().secret();
    const inside = new Chain();
    inside.fund([ann]);
    const leaking = inside.run(ann, op.manageData('name', secret)).envelope.toString();
    const escaped = call('getTransaction', { hash: secret }).replace('"S', '"\\u0053');
    const answers = await Promise.all([
      ask(`/horizon/accounts/${secret}`),
      submit(secret),
      submit(leaking),
      ask('/rpc', { method: 'POST', body: escaped }),
      ask('/rpc', { method: 'POST', body: call('sendTransaction', { transaction: leaking }) }),
    ]);
    for (const { text } of answers)
      expect([text.includes('secret key'), text.includes(secret)]).toEqual([true, false]);
    expect(upstream.calls('sendTransaction')).toEqual([]);
    expect((await submit('A'.repeat(5000))).status).toBe(413);
    expect((await submit('AAAAnonsense')).body).toMatchObject({
      type: expect.stringMatching(/transaction_malformed$/),
      extras: { envelope_xdr: 'AAAAnonsense' },
    });
  });

  it('a transaction that reaches no ledger in time is a 504 with its hash', async () => {
    upstream.methods.sendTransaction = () => ({ status: 'PENDING', latestLedger: 3 });
    const unseen = chain.run(ben, op.payment(ann, 'native', '2'));
    expect(await submit(unseen.envelope.toString())).toMatchObject({
      status: 504,
      body: { extras: { hash: unseen.hash } },
    });
  });

  it('one that was applied before the index began is not called failed', async () => {
    const { envelope: early, hash } = chain.ledgers[0]!.transactions[0]!;
    const errorResultXdr = Buffer.from('0000000000000064fffffffb00000000', 'hex').toString('base64');
    upstream.methods.sendTransaction = () => ({ status: 'ERROR', latestLedger: 3, errorResultXdr });
    upstream.methods.getTransaction = () => ({ status: 'SUCCESS' });
    expect(await submit(early.toString())).toMatchObject({ status: 504, body: { extras: { hash } } });
    upstream.methods.getTransaction = () => ({ status: 'NOT_FOUND' });
    expect((await submit(early.toString())).body.extras.result_codes).toEqual({ transaction: 'tx_bad_seq' });
  });
});
