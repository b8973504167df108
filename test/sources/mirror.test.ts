import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zstdDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { OperatorError } from '../../src/runtime/operator-error.ts';
import { type MirrorOptions, mirrorLedgers } from '../../src/sources/mirror.ts';
import { peekHeader } from '../../src/stellar/ledger-header.ts';
import { fault } from '../support/loopback-server.ts';
import { startBucketServer } from '../support/object-server.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import {
  batch,
  folder,
  framed,
  ledgers,
  manifest,
  open,
  passphrase,
  reading,
  recordingLog,
  testSignal,
} from './fixtures.ts';

const layout = { ledgersPerBatch: 4, batchesPerPartition: 2 };

async function mirror(out: string, options: Partial<MirrorOptions> = {}) {
  const source = options.source ?? (await open(folder({ a: framed(ledgers(2, 30)) })));
  const { log } = recordingLog();
  return mirrorLedgers({
    source,
    out,
    passphrase,
    from: null,
    to: null,
    follow: false,
    check() {},
    log,
    signal: testSignal(),
    ...options,
  });
}

test('writes the files that SEP-54 describes', async () => {
  const out = folder();
  expect(await mirror(out, { layout, to: 7 })).toEqual({ from: 2, ledgers: 6 });
  expect(readdirSync(out, { recursive: true, encoding: 'utf8' }).sort()).toEqual([
    '.config.json',
    'FFFFFFFF--0-7',
    'FFFFFFFF--0-7/FFFFFFFB--4-7.xdr.zst',
    'FFFFFFFF--0-7/FFFFFFFF--0-3.xdr.zst',
  ]);
  expect(JSON.parse(readFileSync(join(out, '.config.json'), 'utf8'))).toEqual({
    networkPassphrase: passphrase,
    version: '1.0',
    compression: 'zstd',
    ...layout,
  });
  expect(zstdDecompressSync(readFileSync(join(out, 'FFFFFFFF--0-7/FFFFFFFB--4-7.xdr.zst')))).toEqual(
    batch(ledgers(4, 7)),
  );
});

test('resumes at the first missing file, checking the link to what is stored', async () => {
  const out = folder();
  await mirror(out, { to: 20 });
  rmSync(join(out, 'FFFFFFFF--0-63999/FFFFFFF5--10.xdr.zst'));
  const checked: number[] = [];
  const progress: number[] = [];
  const result = await mirror(out, {
    to: 12,
    check: ({ sequence }) => void checked.push(sequence),
    onProgress: (sequence) => progress.push(sequence),
  });
  expect([result, checked, progress]).toEqual([{ from: 10, ledgers: 3 }, [9, 10, 11, 12], [10, 11, 12]]);
  expect(await mirror(out)).toEqual({ from: 21, ledgers: 10 });
  expect(await mirror(out, { to: 30 })).toEqual({ from: 31, ledgers: 0 });
  await reading(await open(out)).gives(ledgers(2, 30));
});

test('completes batches that a range began or ended within', async () => {
  const out = folder();
  await mirror(out, { layout, from: 10, to: 13 });
  expect(await mirror(out, { to: 21 })).toEqual({ from: 14, ledgers: 8 });
  await expect(mirror(out, { from: 8, to: 8 })).rejects.toThrow(/would have a gap/);
  await mirror(out, { from: 3, to: 9 });
  await reading(await open(out)).gives(ledgers(3, 21));
});

test('refuses a manifest that disagrees', async () => {
  await expect(mirror(folder(manifest(layout, 'Other')))).rejects.toThrow(/another network/);
  await expect(
    mirror(folder(manifest(layout)), { layout: { ...layout, ledgersPerBatch: 1 } }),
  ).rejects.toThrow(/has 4 ledgers per batch/);
});

test('keeps the ledgers before a bad one or a gap, and none after', async () => {
  const out = folder();
  const check: MirrorOptions['check'] = ({ sequence }) => {
    if (sequence === 10) throw new OperatorError('broken link');
  };
  await expect(mirror(out, { layout, check })).rejects.toThrow('broken link');
  await reading(await open(out)).gives(ledgers(2, 9));
  const source = await open(folder({ a: framed([...ledgers(2, 12), ...ledgers(14, 20)]) }));
  await expect(mirror(out, { source })).rejects.toThrow(/ledger 13 is missing before ledger 14/);
  await reading(await open(out)).gives(ledgers(2, 12));
  await expect(mirror(out, { to: 40 })).rejects.toThrow(/ends before ledger 31/);
});

test('follows an RPC into S3, and stops when a write is refused', async () => {
  const keys = { accessKeyId: 'id', secretAccessKey: 'secret' };
  await using rpc = await startRpcServer({ passphrase, ledgers: ledgers(2, 10) });
  await using bucket = await startBucketServer('ledgers');
  bucket.credentials = keys;
  bucket.faults.push(fault.status(503));
  const s3 = { endpoint: bucket.url, ...keys };
  let written = 0;
  const onProgress = (sequence: number) => (written = sequence);
  const running = mirror('s3://ledgers/lake', {
    source: await open(rpc.url),
    s3,
    from: 5,
    follow: true,
    onProgress,
  });
  rpc.ledgers.push(...ledgers(11, 25));
  await expect.poll(() => written, { timeout: 10_000 }).toBe(25);
  await reading(await open('s3://ledgers/lake', { s3 }), { from: 5, to: 25 }).gives(ledgers(5, 25));
  bucket.outage = fault.status(403);
  rpc.ledgers.push(...ledgers(26, 26));
  await expect(running).rejects.toThrow(/cannot write s3:\/\/ledgers\/lake\/.*--26\.xdr\.zst: HTTP 403/);
});

test.each([
  ['Plain  network ; 2026', 'Plain  network ; 2026'],
  ['网', '=?UTF-8?B?572R?='],
])("an object on S3 carries SEP-54's metadata, signed, for the network %s", async (name, header) => {
  await using bucket = await startBucketServer('ledgers');
  bucket.credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const s3 = { endpoint: bucket.url, ...bucket.credentials };
  await mirror('s3://ledgers', { s3, layout, passphrase: name, from: 4, to: 7 });
  const [first, , , last] = ledgers(4, 7).map(({ bytes }) => peekHeader(bytes).header.value);
  expect(bucket.requests.at(-1)!.headers).toMatchObject({
    'x-amz-meta-start-ledger': '4',
    'x-amz-meta-end-ledger': '7',
    'x-amz-meta-start-ledger-close-time': String(first!.scpValue.closeTime),
    'x-amz-meta-end-ledger-close-time': String(last!.scpValue.closeTime),
    'x-amz-meta-protocol-version': String(last!.ledgerVersion),
    'x-amz-meta-network-passphrase': header,
    'x-amz-meta-compression-type': 'zstd',
  });
});
