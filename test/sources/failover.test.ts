import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Chain, writeArchive } from '../../src/simulator/index.ts';
import { ArchiveMirrors } from '../../src/sources/archive/mirrors.ts';
import { RpcClient } from '../../src/sources/rpc-client.ts';
import { PollSchedule } from '../../src/sources/rpc/poll-schedule.ts';
import { fault } from '../support/loopback-server.ts';
import { startBucketServer, startObjectServer } from '../support/object-server.ts';
import { RpcRefusal, startRpcServer } from '../support/rpc-server.ts';
import {
  closeLedgers,
  folder,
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
const refusal = (code: number) => fault.body(JSON.stringify({ id: 1, error: { code, message: 'no' } }));
const LAYOUT = { ledgersPerBatch: 1, batchesPerPartition: 16 };
const lake = (from: number, to: number) => ({ ...manifest(LAYOUT), ...lakeFiles(ledgers(from, to), LAYOUT) });

function follower() {
  const waits: string[] = [];
  return {
    options: { patient: true, onWait: (reason: string) => void waits.push(reason) },
    waitsFor: (reason: RegExp) => expect.poll(() => waits.join('\n'), { timeout: 20_000 }).toMatch(reason),
  };
}

describe('RPC servers', () => {
  test.each([-32000, -32600, -32601, 7])('the error %i sends a read to a spare', async (code) => {
    await using broken = await rpc(2, 9);
    await using spare = await rpc(2, 9);
    const source = await open([broken.url, spare.url]);
    broken.outage = refusal(code);
    await reading(source, { from: 2, to: 9 }).gives(ledgers(2, 9));
  });

  test('only invalid parameters are not taken to a spare', async () => {
    await using first = await rpc(2, 9);
    await using spare = await rpc(2, 9);
    first.methods.getHealth = () => {
      throw new RpcRefusal(-32602, 'invalid');
    };
    const client = new RpcClient({ urls: [first.url, spare.url], passphrase, log: recordingLog().log });
    await expect(client.call('getHealth', null, { signal: testSignal() })).rejects.toMatchObject({
      code: -32602,
    });
    expect(spare.requests).toEqual([]);
  });

  test('a follower waits for all of them and says why, where a finite read gives up', async () => {
    await using server = await rpc(2, 9);
    const { options, waitsFor } = follower();
    const [finite, endless] = [await open(server.url), await open(server.url, options)];
    server.outage = refusal(-32000);
    const read = reading(endless, { from: 2, to: 9 });
    await reading(finite, { from: 2, to: 9 }).gives([], /-32000/);
    await waitsFor(/-32000/);
    server.outage = null;
    await read.gives(ledgers(2, 9));
  });

  test('a follower waits for a server that rejects it at the start', async () => {
    await using server = await rpc(2, 9);
    server.outage = fault.status(403);
    const { options, waitsFor } = follower();
    const opening = open(server.url, options);
    await waitsFor(/HTTP 403/);
    server.outage = null;
    await reading(await opening, { from: 2, to: 9 }).gives(ledgers(2, 9));
  });

  test('a young server does not speak for one that is rate-limiting', async () => {
    await using young = await rpc(30, 40);
    await using old = await rpc(2, 40);
    const source = await open([young.url, old.url]);
    old.faults.push(...Array.from({ length: 6 }, () => fault.status(429)));
    await reading(source, { from: 5, to: 40 }).gives(ledgers(5, 40));
  });

  test('nor does a young node for the old one behind the same URL', async () => {
    await using server = await rpc(2, 40);
    const { getLedgers } = server.methods;
    let calls = 0;
    server.methods.getLedgers = (params) => {
      server.oldestLedger = ++calls % 6 === 0 ? 0 : 30;
      return getLedgers!(params);
    };
    await reading(await open(server.url), { from: 5, to: 40 }).gives(ledgers(5, 40));
  });

  test('a reset shows after a restart, however short the old chain was', async () => {
    await using server = await startRpcServer({
      passphrase,
      ledgers: closeLedgers(5, { firstCloseTime: 2_000_000_000 }),
    });
    const source = await open(server.url, { newestStored: { sequence: 20, closeTime: 1_900_000_000 } });
    await reading(source, { from: 21 }).gives([], /network was reset.*--wipe-after-reset/);
  });
});

describe('a lake beside RPC', () => {
  test.each([403, 503, 400])('is passed over while it answers %i', async (status) => {
    await using bucket = await startBucketServer('lake');
    await using server = await rpc(2, 200);
    bucket.outage = fault.status(status);
    const source = await open(['s3://lake', server.url], { patient: true, s3: { endpoint: bucket.url } });
    await reading(source, { from: 2, to: 200 }).gives(ledgers(2, 200));
    expect(bucket.requests).not.toEqual([]);
  });

  test('is read while RPC is down from the start', async () => {
    await using web = await startObjectServer();
    await using server = await rpc(2, 30);
    serve(web, '', lake(2, 20));
    server.outage = fault.status(503);
    const read = reading(await open([server.url, web.url], { patient: true }), { from: 2, to: 30 });
    await read.until(20);
    server.outage = null;
    await read.gives(ledgers(2, 30));
  });

  test('is found though it was down at the start, and its hole is waited for', async () => {
    await using web = await startObjectServer();
    await using server = await rpc(30, 40);
    serve(web, '', { ...lake(2, 9), ...lake(12, 35) });
    web.outage = fault.status(503);
    const { options, waitsFor } = follower();
    const source = await open([web.url, server.url], options);
    web.outage = null;
    const read = reading(source, { from: 2, to: 40 });
    await waitsFor(/ledger 10 is missing from the lake/);
    serve(web, '', lake(10, 11));
    await read.gives(ledgers(2, 40));
  });
});

test('a follower of a lake alone waits for a hole to be filled', async () => {
  await using web = await startObjectServer();
  serve(web, '', { ...lake(2, 9), ...lake(12, 20) });
  const { options, waitsFor } = follower();
  const read = reading(await open(web.url, options), { from: 2, to: 20 });
  await waitsFor(/ledger 10 is missing/);
  serve(web, '', lake(10, 11));
  await read.gives(ledgers(2, 20));
});

test('archives: a stale copy is not believed, and a passing 403 is borne', async () => {
  await using stale = await startObjectServer();
  await using fresh = await startObjectServer();
  const [chain, root] = [new Chain(), folder()];
  for (const server of [stale, fresh]) {
    chain.close();
    writeArchive(chain, root);
    server.addFolder(root, '');
  }
  const locations = [stale.url, fresh.url];
  const mirrors = new ArchiveMirrors({
    locations,
    passphrase,
    patient: false,
    pollMs: 5,
    log: recordingLog().log,
    signal: testSignal(),
  });
  expect(await mirrors.newestUpTo(Infinity)).toBe(127);
  fresh.faults.push(...Array.from({ length: 6 }, () => fault.status(403)));
  expect((await mirrors.checkpoint(127)).sequence).toBe(127);
});

test.each([
  [5000, 5000],
  [4800, 5600],
  [5200, 6400],
  [1000, 1000],
])('ledgers %i to %i ms apart take three polls each, and are found no later', async (min, max) => {
  const POLL_MS = 500;
  const ROUND_TRIP_MS = 13;
  const intervals = await fc.sample(fc.noBias(fc.integer({ min, max })), { seed: 1, numRuns: 1000 });
  function follow(schedule: PollSchedule | null) {
    let [now, due, polls, delay] = [0, 0, 0, 0];
    for (const [i, interval] of intervals.entries()) {
      // Now and then the network has a slow ledger.
      due += i % 50 === 1 ? interval + 1500 : interval;
      now += schedule?.quietMs(now) ?? 0;
      const atFirstPoll = now >= due;
      for (polls++; now < due; polls++) now += ROUND_TRIP_MS + POLL_MS;
      schedule?.arrived(now, { atFirstPoll, guessMs: null });
      delay += now - due;
      now += ROUND_TRIP_MS;
    }
    return { polls: polls / intervals.length, delay: delay / intervals.length };
  }
  const [paced, steady] = [follow(new PollSchedule(POLL_MS)), follow(null)];
  expect(paced.polls).toBeLessThanOrEqual(3);
  expect(paced.delay).toBeLessThan(steady.delay + 25);
});
