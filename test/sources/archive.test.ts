import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Chain, writeArchive } from '../../src/simulator/index.ts';
import { type Bucket, type HistoryArchive, openArchive } from '../../src/sources/archive/history-archive.ts';
import { ArchiveMirrors } from '../../src/sources/archive/mirrors.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { fault } from '../support/loopback-server.ts';
import { startObjectServer } from '../support/object-server.ts';
import { folder, passphrase, recordingLog, testSignal, writeFiles } from './fixtures.ts';

const STATE = 'history/00/00/00/history-0000003f.json';

function publish(protocol = 28) {
  const root = folder();
  const chain = new Chain({ protocol });
  writeArchive(chain, root);
  return { root, chain };
}

const open = (location: string, network = passphrase) =>
  openArchive({ location, passphrase: network, log: recordingLog().log });
const pathOf = ({ hash }: Bucket) =>
  `bucket/${hash.replace(/(..)(..)(..).*/, '$1/$2/$3')}/bucket-${hash}.xdr.gz`;

async function recordsOf(archive: HistoryArchive, bucket: Bucket) {
  const batches = await Array.fromAsync(archive.readBucket(bucket, testSignal()));
  expect(batches.at(-1)?.compressedBytesRead).toBe(bucket.compressedBytes);
  return batches.flatMap(({ records }) => records);
}

test.each([22, 28])('reads a checkpoint of protocol %i', async (protocol) => {
  const { root, chain } = publish(protocol);
  const archive = await open(root);
  expect(await archive.latestCheckpoint(testSignal())).toBe(63);
  const { header, buckets } = await archive.checkpoint(63, testSignal());
  expect(header.hash).toBe(chain.ledgers.at(-1)?.hash);
  const levels = chain.buckets!.live.levels.flatMap(({ curr, snap }) => [curr.hash, snap.hash]);
  const live = buckets.filter(({ list }) => list === 'live');
  expect(live.map(({ hash }) => hash)).toEqual(levels.filter((hash) => /[^0]/.test(hash)));
  const records = await Promise.all(live.map((bucket) => recordsOf(archive, bucket)));
  const entries = records.flat().map((record) => xdr.decode(xdr.BucketEntry, record).value);
  const accounts = entries.flatMap((entry) =>
    entry instanceof xdr.Encoded && 'data' in entry.value ? [entry.value.data.value] : [],
  );
  expect(accounts).toContainEqual(expect.objectContaining({ accountId: chain.root }));
});

test.each([true, false])('takes up a broken download (ranges: %s)', async (ranges) => {
  const { root } = publish();
  await using server = await startObjectServer();
  server.ranges = ranges;
  server.addFolder(root, 'core/');
  const archive = await open(`${server.url}/core`);
  const bucket = (await archive.checkpoint(63, testSignal())).buckets[0]!;
  const file = readFileSync(join(root, pathOf(bucket)));
  server.faults.push((response) => {
    response.writeHead(200, { 'content-length': file.length }).write(file.subarray(0, 15));
    setTimeout(() => response.destroy(), 100);
  });
  expect(await recordsOf(archive, bucket)).toEqual(await recordsOf(await open(root), bucket));
  expect(server.requests.at(-1)?.headers.range).toBe('bytes=15-');
});

test('a copy that stalls in a bucket gives way to the next, and both are waited for', async () => {
  const { root } = publish();
  await using first = await startObjectServer();
  await using second = await startObjectServer();
  for (const server of [first, second]) server.addFolder(root, 'core/');
  const mirrors = new ArchiveMirrors({
    locations: [first, second].map(({ url }) => `${url}/core`),
    passphrase,
    patient: false,
    attempts: 2,
    timeoutMs: 500,
    log: recordingLog().log,
    signal: testSignal(),
  });
  const bucket = (await mirrors.checkpoint(63)).buckets[0]!;
  first.outage = fault.stall;
  second.faults.push(fault.status(503), fault.status(503));
  const records = await mirrors.use((archive) => recordsOf(archive, bucket));
  expect(records).toEqual(await recordsOf(await open(root), bucket));
  expect(second.requests).toHaveLength(3);

  const asked = first.requests.length;
  await mirrors.checkpoint(63);
  expect(first.requests).toHaveLength(asked);
});

test('refuses a damaged bucket', async () => {
  const { root } = publish();
  const archive = await open(root);
  const bucket = (await archive.checkpoint(63, testSignal())).buckets[0]!;
  const file = readFileSync(join(root, pathOf(bucket)));
  const altered = gunzipSync(file);
  altered[altered.length - 1]! ^= 1;
  for (const [bytes, message] of [
    [gzipSync(altered), /the bucket is damaged/],
    [file.subarray(0, -12), /\.xdr\.gz: .*truncated/],
  ] as const) {
    writeFiles(root, { [pathOf(bucket)]: bytes });
    await expect(recordsOf(archive, bucket)).rejects.toThrow(message);
  }
});

test('refuses what is not a sound checkpoint of this network', async () => {
  const { root } = publish();
  const archive = await open(root);
  const signal = testSignal();
  await expect((await open(root, 'Other')).checkpoint(63, signal)).rejects.toThrow(/another network/);
  await expect((await open(folder())).latestCheckpoint(signal)).rejects.toThrow(/not a history archive/);
  await expect(archive.checkpoint(100, signal)).rejects.toThrow(/not a checkpoint: use 63 or 127/);
  await expect(archive.checkpoint(127, signal)).rejects.toThrow(/no checkpoint 127; its latest is 63/);
  const state = JSON.parse(readFileSync(join(root, STATE), 'utf8'));
  state.hotArchiveBuckets[3].curr = '1'.repeat(64);
  writeFiles(root, { [STATE]: JSON.stringify(state) });
  await expect(archive.checkpoint(63, signal)).rejects.toThrow(/do not match the header of ledger 63/);
  state.currentBuckets[0].curr = '../../elsewhere';
  writeFiles(root, { [STATE]: JSON.stringify(state) });
  await expect(archive.checkpoint(63, signal)).rejects.toThrow(/a bucket hash is malformed/);
});
