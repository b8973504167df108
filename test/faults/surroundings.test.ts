// The database and the source fail around a process that stays up.
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { holdLocks, PATIENCE, trafficUpTo, untilSql, untilStored } from '../support/clean-run.ts';
import { startExtraServer } from '../support/extra-server.ts';
import { fault } from '../support/loopback-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { framed } from '../support/sextant.ts';
import { startNetwork, startRig } from './rig.ts';

const traffic = trafficUpTo(60);
let cleanUrl: string;

beforeAll(async () => {
  cleanUrl = await traffic.cleanRun();
});

test('PostgreSQL cuts connections and restarts, under a source that cannot be read twice', async () => {
  let server = await startExtraServer();
  onTestFinished(() => server.stop());
  const { url } = server;
  const rig = await startRig(traffic, [...traffic.flags(url), '--source', '-'], () => url);
  const send = (first: number, last: number) =>
    rig.sextant.child.stdin.write(framed(traffic.between(first, last)));
  const cut = async (condition: string) => {
    const sql = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'sextant' AND ${condition}`;
    expect(await queryOnce(url, sql)).not.toEqual([]);
  };
  send(2, 10);
  await rig.expectDelivered(10);

  await cut(`query LIKE 'LISTEN%'`);
  send(11, 15);
  await rig.expectDelivered(15);
  await untilSql(url, `EXISTS (SELECT FROM pg_stat_activity WHERE query LIKE 'LISTEN%')`);

  // Every connection, with ledgers taken from the pipe and a COPY under way.
  const obstacle = await holdLocks(url, 'LOCK ONLY postings IN SHARE MODE');
  send(16, 30);
  await untilSql(url, `EXISTS (SELECT FROM pg_locks WHERE relation = 'postings'::regclass AND NOT granted)`);
  await cut('true');
  await obstacle.release();
  await rig.expectDelivered(30);

  send(31, 45);
  await server.stop();
  send(46, 60);
  await expect.poll(async () => (await fetch(new URL('/ready', rig.sextant.url))).status, PATIENCE).toBe(503);
  server = await startExtraServer({}, server.dataDir);
  await rig.expectIntact(cleanUrl);
  expect(rig.subscriber.connections).toBe(1);
});

test('the source stalls, rate-limits, sends garbage and goes backwards', async () => {
  const url = await createDatabase();
  const network = await startNetwork(traffic);
  network.maxLimit = 4;
  const rig = await startRig(
    traffic,
    [...traffic.flags(url), ...network.flags, '--source-timeout', '1'],
    () => url,
  );
  const faults = [
    fault.stall,
    fault.stallMidway,
    fault.status(429, { 'retry-after': '1' }),
    fault.status(503),
    fault.hangUp,
    fault.body('<html>Bad gateway</html>'),
    fault.body('{"jsonrpc":"2.0","id":1,"result":{"ledgers":[{"sequence":7,"metadataXdr":"AAAA"}]}}'),
  ];
  let last = 5;
  for (const misbehaviour of faults) {
    network.faults.push(misbehaviour);
    network.closeUpTo((last += 6));
    await untilStored(url, last);
    await expect.poll(() => network.faults, PATIENCE).toEqual([]);
  }

  // As when a balancer turns to a server that lags.
  network.closeUpTo(last - 10);
  const asked = network.requests.length;
  await expect.poll(() => network.requests.length, PATIENCE).toBeGreaterThan(asked + 2);
  network.closeUpTo(traffic.last);
  await rig.expectIntact(cleanUrl);
});
