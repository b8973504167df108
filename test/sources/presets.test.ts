import { lookup } from 'node:dns/promises';
import { connect } from 'node:net';
import { once } from 'node:events';
import { Networks } from '@stellar/stellar-sdk';
import { expect, onTestFinished, test } from 'vitest';
import { networkOf, requiredNetwork } from '../../src/gateway/network.ts';
import { openLedgerSource, openRpc } from '../../src/gateway/sources.ts';
import { startBucketServer } from '../support/object-server.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { runSextant } from '../support/sextant.ts';
import { stayOnLoopback } from '../support/stay-on-loopback.ts';
import {
  folder,
  lakeFiles,
  ledgers,
  manifest,
  passphrase,
  reading,
  recordingLog,
  serve,
  testSignal,
} from './fixtures.ts';

test('the test rig refuses what would leave loopback, here and in a command, and fails for it', async () => {
  const file = process.env.LOOPBACK_GUARD_FILE;
  onTestFinished(() => void (process.env.LOOPBACK_GUARD_FILE = file));
  const check = await stayOnLoopback();
  check();
  // No name under .invalid can exist (RFC 6761).
  const refused = { code: 'EPASTLOOPBACK' };
  await expect(once(connect(80, 'socket.invalid'), 'connect')).rejects.toMatchObject(refused);
  await expect(fetch('https://fetch.invalid')).rejects.toMatchObject({ cause: refused });
  await expect(lookup('name.invalid')).rejects.toMatchObject(refused);
  await runSextant(['status', '--database-url', 'postgres://command.invalid/db']);
  expect(check).toThrow(/socket\.invalid.*fetch\.invalid.*name\.invalid.*command\.invalid/s);
});

test.each([
  ['mainnet', Networks.PUBLIC],
  ['testnet', Networks.TESTNET],
  ['futurenet', Networks.FUTURENET],
  ['local', Networks.STANDALONE],
] as const)('--no-presets leaves %s its passphrase and no endpoint', (network, expected) => {
  expect(requiredNetwork({ network })).toMatchObject({ passphrase: expected, preset: expect.anything() });
  const bare = requiredNetwork({ network, presets: false });
  expect(bare).toEqual({ ...requiredNetwork({ network }), preset: null });
  expect(openRpc({}, bare, recordingLog().log)).toBeNull();
});

test('a passphrase alone does not choose the local or futurenet preset, nor change its data folder', () => {
  for (const network of ['local', 'futurenet'] as const) {
    const named = requiredNetwork({ network });
    expect(networkOf(named.passphrase)).toEqual({ ...named, preset: null });
    expect(named.name).toMatch(/^network-\w{12}$/);
  }
});

test('--no-presets is a flag, and asks for a source', async () => {
  const { stderr } = await runSextant(['mirror', '--passphrase', 'Other', '--no-presets', '--out', folder()]);
  expect(stderr).toContain('--no-presets is set. Give a --source.');
});

test("a preset's servers are logged, and its lake is read without the environment's keys and endpoint", async () => {
  await using bucket = await startBucketServer('public');
  await using own = await startBucketServer('own');
  await using server = await startRpcServer({ passphrase, ledgers: ledgers(150, 200) });
  const layout = { ledgersPerBatch: 8, batchesPerPartition: 4 };
  serve(bucket, 'lake/', { ...manifest(layout), ...lakeFiles(ledgers(2, 159), layout) });
  const lake = { location: 's3://public/lake', s3: { endpoint: bucket.url } };
  const network = {
    passphrase,
    name: 'n',
    preset: { passphrase, rpcUrls: [server.url], lake, archiveUrls: [] },
  };
  const { log, lines } = recordingLog();
  openRpc({}, network, log);
  expect(lines.join()).toMatch(new RegExp(`${server.url}.*--no-presets`));
  const cloud = { s3: { endpoint: own.url, accessKeyId: 'minio', secretAccessKey: 'secret' } };
  const source = await openLedgerSource({}, { network, cloud, log, follow: false, signal: testSignal() });
  await reading(source, { from: 2, to: 200 }).gives(ledgers(2, 200));
  expect(own.requests).toEqual([]);
});
