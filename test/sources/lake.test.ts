import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { batchKey } from '../../src/sources/lake/layout.ts';
import { fault } from '../support/loopback-server.ts';
import { startBucketServer, startObjectServer } from '../support/object-server.ts';
import {
  batch,
  folder,
  lakeFiles,
  ledger,
  ledgers,
  manifest,
  open,
  reading,
  serve,
  testSignal,
  writeFiles,
  zstd,
} from './fixtures.ts';

const layoutOf = (ledgersPerBatch: number, batchesPerPartition: number) => ({
  ledgersPerBatch,
  batchesPerPartition,
});
const SINGLE = layoutOf(1, 8);
const lake = (from: number, to: number, layout = SINGLE) => ({
  ...manifest(layout),
  ...lakeFiles(ledgers(from, to), layout),
});
const key = (sequence: number) => batchKey(SINGLE, sequence, 'zst');

test.each([
  [58762517, 1, 64000, 'zst', 'FC7F83FF--58752000-58815999/FC7F5AEA--58762517.xdr.zst'],
  [19, 2, 8, 'zst', 'FFFFFFEF--16-31/FFFFFFED--18-19.xdr.zst'],
  [2, 64, 10, 'zstd', 'FFFFFFFF--0-639/FFFFFFFF--0-63.xdr.zstd'],
  [2, 1, 1, 'zst', 'FFFFFFFD--2.xdr.zst'],
  [100, 64, 10, 'gz', '0-639/64-127.xdr.gz'],
  [100, 1, 1, 'gz', '100.xdr.gz'],
] as const)('names ledger %i with batches of %i', (sequence, perBatch, perPartition, suffix, expected) => {
  expect(batchKey(layoutOf(perBatch, perPartition), sequence, suffix)).toBe(expected);
});

describe('a folder', () => {
  test.each([layoutOf(1, 1), layoutOf(1, 8), layoutOf(4, 1), layoutOf(4, 3), layoutOf(64, 10)])(
    'is read with a manifest or by its names: %o',
    async (layout) => {
      for (const files of [
        lake(2, 30, layout),
        lakeFiles(ledgers(2, 30), layout, 'zstd'),
        lakeFiles(ledgers(2, 30), layout, 'gz', gzipSync),
      ]) {
        const source = await open(folder(files));
        expect(source.description).toMatch(/^lake /);
        await reading(source).gives(ledgers(2, 30));
        await reading(source, { from: 7, to: 13 }).gives(ledgers(7, 13));
        await reading(source, { from: 31 }).gives([]);
        expect(source.knownTip()).toBe(30);
      }
    },
  );

  test('may change suffix, and name its first batch from ledger 2', async () => {
    const layout = layoutOf(8, 1);
    const root = folder({
      'FFFFFFFD--2-7.xdr.zst': zstd(batch(ledgers(2, 7))),
      ...lakeFiles(ledgers(8, 23), layout, 'zstd'),
      ...lake(24, 31, layout),
    });
    await reading(await open(root)).gives(ledgers(2, 31));
  });

  test('tells a hole, and a start that it lacks, from its end', async () => {
    const source = await open(folder({ ...lake(5, 9), ...lake(11, 20) }));
    await reading(source).gives(ledgers(5, 9), /ledger 10 is missing from the lake.*FFFFFFF5--10\.xdr\.zst/);
    await reading(source, { follow: true }).gives(ledgers(5, 9), /ledger 10 is missing/);
    await reading(source, { from: 3 }).gives(
      [],
      /ledger 3 is missing from the lake, which begins at ledger 5/,
    );
  });

  test.each([
    [zstd(batch([ledger(6)])).subarray(0, -9), /--6\.xdr\.zst: the zstd data is truncated/],
    [zstd(batch([ledger(6)])).subarray(0, -2), /--6\.xdr\.zst: the zstd data is truncated/],
    [zstd(batch([ledger(7)])), /--6\.xdr\.zst holds ledger 7/],
    [Buffer.alloc(0), /--6\.xdr\.zst: it is empty/],
    [
      zstd(Buffer.concat([batch([ledger(6)])], 2 ** 26)),
      /--6\.xdr\.zst: ledger 6 is larger than the limit of 100000 bytes/,
    ],
  ])('stops at a bad file (%#)', async (bytes, message) => {
    const source = await open(folder({ ...lake(2, 12), [key(6)]: bytes }), { maxLedgerBytes: 100_000 });
    await reading(source).gives(ledgers(2, 5), message);
  });

  test('is followed, also through a batch that is rewritten longer', async () => {
    const layout = layoutOf(4, 2);
    const root = folder(lake(2, 9, layout));
    const read = reading(await open(root), { follow: true, to: 17 });
    await read.until(9);
    writeFiles(root, lakeFiles(ledgers(8, 20), layout));
    await read.gives(ledgers(2, 17));
  });

  test('is refused if its manifest disagrees', async () => {
    await expect(open(folder(manifest(SINGLE, 'Other')))).rejects.toThrow(
      /another network: its passphrase is "Other"/,
    );
    await expect(open(folder(lake(2, 3)), { lakeLayout: layoutOf(2, 8) })).rejects.toThrow(
      /has 1 ledgers per batch/,
    );
    await expect(open(folder({ '.config.json': '{"ledgersPerBatch":0}' }))).rejects.toThrow(
      /positive whole numbers/,
    );
  });
});

describe('a web server', () => {
  test.each([404, 403])('is searched for its tip and followed (absent is %i)', async (status) => {
    await using server = await startObjectServer();
    server.absentStatus = status;
    serve(server, 'v1/', lake(2, 77));
    const source = await open(`${server.url}/v1/`, { headers: { 'x-api-key': 'for RPC only' } });
    expect(await source.defaultStart(testSignal())).toBe(77);
    const read = reading(source, { from: 2, to: 90 });
    await read.until(77);
    serve(server, 'v1/', lake(78, 99));
    await read.gives(ledgers(2, 90));
    expect(server.requests.filter(({ headers }) => headers['x-api-key'])).toEqual([]);
  });

  test('needs a layout when it has no manifest', async () => {
    await using server = await startObjectServer();
    serve(server, '', lakeFiles(ledgers(50, 60), SINGLE, 'gz', gzipSync));
    await expect(open(server.url)).rejects.toThrow(/pass --ledgers-per-batch/);
    await reading(await open(server.url, { lakeLayout: SINGLE }), { from: 50, to: 60 }).gives(
      ledgers(50, 60),
    );
  });

  test('tells a hole from the tip with no listing', async () => {
    await using server = await startObjectServer();
    serve(server, '', { ...lake(2, 9), ...lake(15, 30) });
    await reading(await open(server.url), { from: 2 }).gives(ledgers(2, 9), /ledger 10 is missing/);
  });

  test('is read through stalls, rate limits and error pages', async () => {
    await using server = await startObjectServer();
    serve(server, '', lake(2, 40));
    const source = await open(server.url, { timeoutMs: 300 });
    server.faults.push(fault.status(429), fault.body('<html>Sign in</html>'));
    const read = reading(source, { from: 2, to: 60 });
    await read.until(40);
    server.faults.push(fault.stall, fault.stallMidway, fault.hangUp);
    serve(server, '', lake(41, 60));
    await read.gives(ledgers(2, 60));
  });

  test('is fetched ahead, but not without bound', async () => {
    await using server = await startObjectServer();
    serve(server, '', lake(2, 200));
    const source = await open(server.url);
    const fetched = () => server.requests.filter(({ url }) => url.pathname.endsWith('.zst')).length;
    for await (const { sequence } of source.read({
      from: 2,
      to: null,
      follow: false,
      signal: testSignal(),
    })) {
      if (sequence < 61) continue;
      await expect.poll(fetched, { timeout: 10_000 }).toBe(60 + 32);
      break;
    }
  });
});

describe('a bucket', () => {
  const keys = { accessKeyId: 'AKIDEXAMPLE', secretAccessKey: 'secret/key+1', sessionToken: 'token==' };

  test('on S3 is listed page by page and read with signed requests, in whatever region', async () => {
    await using server = await startBucketServer('ledgers');
    Object.assign(server, { credentials: keys, region: 'eu-west-3', maxKeys: 3 });
    const prefix = "my lake (é)/a+b&c's";
    serve(server, `${prefix}/`, lakeFiles(ledgers(20, 70), SINGLE));
    const source = await open(`s3://ledgers/${prefix}/`, { s3: { endpoint: server.url, ...keys } });
    expect(await source.defaultStart(testSignal())).toBe(70);
    await reading(source, { from: 20, to: 70 }).gives(ledgers(20, 70));
    await reading(source, { from: 2 }).gives([], /begins at ledger 20/);
  });

  test('names what S3 refuses', async () => {
    await using server = await startBucketServer('ledgers');
    server.credentials = keys;
    const s3 = { endpoint: server.url };
    await expect(open('s3://ledgers', { s3: { ...s3, ...keys, secretAccessKey: 'wrong' } })).rejects.toThrow(
      /SignatureDoesNotMatch/,
    );
    await expect(open('s3://ledgers', { s3 })).rejects.toThrow(/denied access/);
    await expect(open('s3://other', { s3 })).rejects.toThrow(/NoSuchBucket/);
  });

  test.each([true, false])('on GCS is read with no keys (listable: %s)', async (listable) => {
    await using server = await startBucketServer('ledgers');
    server.listable = listable;
    serve(server, 'pubnet/', lake(2, 21, layoutOf(4, 2)));
    const source = await open('gs://ledgers/pubnet', { gcsEndpoint: server.url, s3: keys });
    expect(await source.defaultStart(testSignal())).toBe(21);
    await reading(source, { from: 3, to: 21 }).gives(ledgers(3, 21));
  });
});
