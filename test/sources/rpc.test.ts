import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { RpcClient, RpcError, RpcRejectedError, RpcUnavailableError } from '../../src/sources/rpc-client.ts';
import { fault } from '../support/loopback-server.ts';
import { startObjectServer } from '../support/object-server.ts';
import { ledgerItem, RpcRefusal, startRpcServer } from '../support/rpc-server.ts';
import {
  closeLedgers,
  folder,
  framed,
  lakeFiles,
  ledgers,
  manifest,
  open,
  passphrase,
  reading,
  recordingLog,
  serve,
  testSignal,
} from './fixtures.ts';

const rpc = (from: number, to: number) => startRpcServer({ passphrase, ledgers: ledgers(from, to) });
const result = (value: object) => fault.body(JSON.stringify({ jsonrpc: '2.0', id: 1, result: value }));
const LAYOUT = { ledgersPerBatch: 1, batchesPerPartition: 16 };
const lake = (from: number, to: number) => ({ ...manifest(LAYOUT), ...lakeFiles(ledgers(from, to), LAYOUT) });

describe('an RPC source', () => {
  test("starts at the tip, pages within the server's limit and follows", async () => {
    await using server = await rpc(2, 60);
    server.maxLimit = 7;
    const source = await open(server.url);
    expect(await source.defaultStart(testSignal())).toBe(60);
    const read = reading(source, { from: 2, to: 70 });
    await read.until(60);
    expect(server.calls('getLedgers').length).toBeGreaterThan(8);
    server.ledgers.push(...ledgers(61, 80));
    await read.gives(ledgers(2, 70));
    expect(source.knownTip()).toBe(80);
  });

  test('says when it is behind retention, unless another server has the ledger', async () => {
    await using short = await rpc(30, 40);
    await using long = await rpc(2, 40);
    await reading(await open(short.url), { from: 5 }).gives(
      [],
      /no longer holds ledger 5: its retention begins at ledger 30/,
    );
    await reading(await open([short.url, long.url]), { from: 5, to: 40 }).gives(ledgers(5, 40));
  });

  test('refuses another network, on a spare server too', async () => {
    await using good = await rpc(2, 3);
    await using other = await startRpcServer({ passphrase: 'Other', ledgers: ledgers(2, 3) });
    await expect(open([good.url, other.url])).rejects.toThrow(/another network: its passphrase is "Other"/);
  });

  test.each([
    ['a stall', fault.stall],
    ['a stall within the reply', fault.stallMidway],
    ['a cut connection', fault.hangUp],
    ['HTTP 503', fault.status(503)],
    ['HTTP 404', fault.status(404)],
    ['a web page', fault.body('<html>')],
    ['a busy queue', fault.body('{"error":{"code":-32600,"message":"rpc queue for getLedgers surpassed"}}')],
    ['an empty result', result({})],
    ['bad base64', result({ latestLedger: 9, ledgers: [{ metadataXdr: '!!!!' }] })],
    ['bad XDR', result({ latestLedger: 9, ledgers: [{ metadataXdr: 'Z2FyYmFnZSBnYXJiYWdl' }] })],
    ['a skipped ledger', result({ latestLedger: 9, ledgers: ledgers(5, 6).map(ledgerItem) })],
    ['old ledgers', result({ latestLedger: 9, ledgers: ledgers(2, 3).map(ledgerItem) })],
  ])('gets past %s', async (_, misbehave) => {
    await using server = await rpc(2, 9);
    const source = await open(server.url, { timeoutMs: 300 });
    server.faults.push(misbehave);
    await reading(source, { from: 4, to: 9 }).gives(ledgers(4, 9));
  });

  test('honours Retry-After', async () => {
    await using server = await rpc(2, 9);
    const source = await open(server.url);
    server.faults.push(fault.status(503), fault.status(429, { 'retry-after': '1' }));
    const started = performance.now();
    await reading(source, { from: 2, to: 9 }).gives(ledgers(2, 9));
    expect(performance.now() - started).toBeGreaterThan(1000);
  });

  test('fails over from a server that is down at the start, dies, or stops advancing', async () => {
    await using down = await rpc(2, 30);
    await using dying = await rpc(2, 10);
    await using stuck = await rpc(2, 20);
    down.outage = fault.hangUp;
    const read = reading(await open([down.url, dying.url, stuck.url], { pollMs: 1 }), { from: 2, to: 30 });
    await read.until(20);
    dying.outage = fault.status(502);
    down.outage = null;
    await read.gives(ledgers(2, 30));
  });

  test('waits for a server that went back on the same chain', async () => {
    const { log, lines } = recordingLog();
    await using server = await rpc(2, 190);
    const read = reading(await open(server.url, { log }), { from: 180, to: 200 });
    await read.until(190);
    server.ledgers = ledgers(2, 10);
    await expect.poll(() => lines.join(), { timeout: 10_000 }).toContain('is at ledger 10; waiting for 191');
    server.ledgers = ledgers(2, 200);
    await read.gives(ledgers(180, 200));
  });

  test('notices a reset while following, and after a restart', async () => {
    await using server = await rpc(2, 20);
    const read = reading(await open(server.url), { from: 15 });
    await read.until(20);
    server.ledgers = closeLedgers(5, { firstCloseTime: 2_000_000_000 });
    await read.gives(ledgers(15, 20), /went back from ledger 20 to another ledger 5\. The network was reset/);
    await reading(await open(server.url), { from: 5000 }).gives([], /network was reset/);
    server.healthy = false;
    await reading(await open(server.url), { from: 5000, signal: AbortSignal.timeout(200) }).gives(
      [],
      /aborted/,
    );
  });

  test('holds a ledger to the size limit', async () => {
    await using server = await rpc(2, 9);
    await reading(await open(server.url, { maxLedgerBytes: 100 }), { from: 2 }).gives(
      [],
      /ledger 2 is larger than the limit/,
    );
  });
});

describe('history and an RPC', () => {
  test('hand over with no gap, the lake serving all that it has', async () => {
    await using web = await startObjectServer();
    await using server = await rpc(40, 150);
    serve(web, '', lake(2, 50));
    const read = reading(await open([server.url, web.url]), { from: 2, to: 150 });
    await read.gives(ledgers(2, 150));
    expect(read.received.findIndex(({ origin }) => origin === server.url)).toBe(49);
  });

  test('begin at the first ledger of local files', async () => {
    await using server = await rpc(8, 20);
    await reading(await open([folder({ a: framed(ledgers(4, 9)) }), server.url]), { to: 20 }).gives(
      ledgers(4, 20),
    );
  });

  test('wait for the lake to reach retention, or say that it does not', async () => {
    await using web = await startObjectServer();
    await using server = await rpc(30, 40);
    serve(web, '', lake(2, 10));
    const source = await open([web.url, server.url]);
    await reading(source, { from: 2 }).gives(ledgers(2, 10), /ledger 11 is past the end of lake/);
    const read = reading(source, { from: 2, to: 40, follow: true });
    await read.until(10);
    serve(web, '', lake(11, 33));
    await read.gives(ledgers(2, 40));
  });

  test("fill a lake's hole from RPC, if it still can", async () => {
    await using server = await rpc(8, 30);
    const source = await open([folder({ ...lake(2, 9), ...lake(12, 20) }), server.url]);
    await reading(source, { to: 30 }).gives(ledgers(2, 30));
    server.oldestLedger = 15;
    await reading(source, { follow: true }).gives(
      ledgers(2, 9),
      /ledger 10 is missing from the lake.*nor does RPC/,
    );
  });
});

describe('credentials', () => {
  const withSecrets = (url: string) => `${url.replace('//', '//me:SECRET%401@')}/v2/SECRET2?key=SECRET3`;

  test('reach the server and no message', async () => {
    const { log, lines } = recordingLog();
    await using server = await rpc(2, 9);
    server.requiredHeaders = { 'x-api-key': 'SECRET4', authorization: `Basic ${btoa('me:SECRET@1')}` };
    const source = await open(withSecrets(server.url), { log, headers: { 'X-Api-Key': 'SECRET4' } });
    server.faults.push(fault.hangUp, fault.status(500));
    const read = reading(source, { from: 2, to: 9 });
    await read.gives(ledgers(2, 9));
    expect(server.requests.at(-1)?.url.href).toBe(`${server.url}/v2/SECRET2?key=SECRET3`);
    expect(lines).toHaveLength(2);
    server.methods.getLedgers = () => {
      throw new RpcRefusal(-32600, 'bad keys SECRET@1 SECRET2 SECRET3 SECRET4');
    };
    const failure = await reading(source, { from: 2 }).failure;
    expect(failure).toContain('bad keys');
    expect(inspect([source.description, read.received, failure, lines])).not.toContain('SECRET');
  });

  test('stay out of the errors of lakes and of bad addresses', async () => {
    await using web = await startObjectServer();
    serve(web, 'v2/SECRET2/', { ...lake(2, 3), ...lake(5, 9) });
    const failure = await reading(await open(withSecrets(web.url)), { from: 2 }).failure;
    expect(failure).toMatch(/^(?!.*SECRET)ledger 4 is missing/);
    for (const location of [
      `${web.url}/SECRET`,
      'http://me:SECRET@',
      'ftp://me:SECRET@host',
      's3://me:SECRET@bucket',
      'me:SECRET@rpc.example/SECRET',
    ]) {
      const error = await open(location, { s3: { endpoint: web.url } }).catch((thrown: unknown) => thrown);
      expect(error).toBeInstanceOf(Error);
      expect(inspect(error)).not.toContain('SECRET');
    }
    await expect(open(web.url, { headers: { key: 'SECRET\nx' } })).rejects.toThrow(/^(?!.*SECRET)a header/);
  });
});

describe('the client', () => {
  const client = (...urls: string[]) => new RpcClient({ urls, passphrase, log: recordingLog().log });

  test("gives the server's refusal at once", async () => {
    await using server = await rpc(2, 3);
    const call = client(server.url).call('sendTransaction', { transaction: '' }, { signal: testSignal() });
    await expect(call).rejects.toMatchObject({
      constructor: RpcError,
      code: -32601,
      reason: 'method not found',
    });
    expect(server.calls('sendTransaction')).toEqual([{ transaction: '' }]);
  });

  test('keeps to its attempts, and does not make a user sit out a long Retry-After', async () => {
    await using server = await rpc(2, 3);
    const options = { signal: testSignal(), attempts: 2 };
    server.outage = fault.status(503);
    await expect(client(server.url).call('getHealth', null, options)).rejects.toThrow(RpcUnavailableError);
    expect(server.requests).toHaveLength(2);
    server.outage = fault.status(429, { 'retry-after': new Date(Date.now() + 600_000).toUTCString() });
    const limited = client(server.url);
    for (let call = 0; call < 2; call++)
      await expect(limited.call('getHealth', null, options)).rejects.toThrow(RpcUnavailableError);
    expect(server.requests).toHaveLength(3);
  });

  test('can be aborted', async () => {
    await using server = await rpc(2, 3);
    server.outage = fault.stall;
    const call = client(server.url).call('getHealth', null, { signal: AbortSignal.timeout(30) });
    await expect(call).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('passes over a server that rejects it, and follows no redirect', async () => {
    await using closed = await rpc(2, 3);
    await using welcoming = await rpc(2, 4);
    const options = { signal: testSignal() };
    closed.outage = fault.status(307, { location: welcoming.url });
    await expect(client(closed.url).call('getHealth', null, options)).rejects.toThrow(RpcRejectedError);
    expect(welcoming.requests).toEqual([]);
    expect(await client(closed.url, welcoming.url).call('getHealth', null, options)).toMatchObject({
      latestLedger: 4,
    });
  });
});
