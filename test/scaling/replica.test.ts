import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { idsOf } from '../retention/answers.ts';
import { trafficUpTo, untilSql, untilStored } from '../support/clean-run.ts';
import { type ExtraServer, startExtraServer } from '../support/extra-server.ts';
import { queryOnce } from '../support/postgres.ts';
import { framed, type RunningSextant, scratchFolder, startSextant } from '../support/sextant.ts';

const STREAMING = { wal_level: 'replica', max_wal_senders: '2' };
const TRANSACTIONS = `subscription ($after: String) { transactions(filter: { outcome: ANY }, after: $after) { cursor nodes { hash } } }`;

const traffic = trafficUpTo(30);
let primary: ExtraServer;
let replica: ExtraServer;
let leading: RunningSextant;
let lagging: RunningSextant;

beforeAll(async () => {
  const first = await startExtraServer(STREAMING);
  await first.stop();
  const copy = scratchFolder();
  cpSync(first.dataDir, copy, { recursive: true });
  rmSync(join(copy, 'port'));
  writeFileSync(join(copy, 'postgres', 'standby.signal'), '');
  primary = await startExtraServer(STREAMING, first.dataDir);
  replica = await startExtraServer({ ...STREAMING, primary_conninfo: primary.url }, copy);

  leading = await startSextant(['start', ...traffic.flags(primary.url), '--source', '-']);
  await untilSql(replica.url, 'EXISTS (SELECT FROM head)');
  lagging = await startSextant(['serve', '--database-url', primary.url, '--replica-url', replica.url]);
});
afterAll(async () => {
  await Promise.all([leading?.stop(), lagging?.stop()]);
  await replica?.stop();
  await primary?.stop();
});

async function send(first: number, last: number) {
  leading.child.stdin.write(framed(traffic.between(first, last)));
  await untilStored(primary.url, last);
}

async function take(stream: ReturnType<RunningSextant['subscribe']>, hashes: string[]) {
  const { nodes, cursor } = await stream.take(hashes.length);
  expect(nodes.map(({ hash }) => hash)).toEqual(hashes);
  stream.close();
  return cursor;
}

test('a gateway on a replica answers queries and streams live ledgers', async () => {
  const stream = lagging.subscribe(TRANSACTIONS);
  await stream.next();
  await send(2, 10);
  await take(stream, traffic.hashes(2, 10));
  expect(await idsOf(lagging, 'operations')).toEqual(await idsOf(leading, 'operations'));
});

test('cursors from a gateway that is ahead resume on one that lags, with no gap and no repeat', async () => {
  await queryOnce(replica.url, 'SELECT pg_wal_replay_pause()');
  await untilSql(replica.url, `pg_get_wal_replay_pause_state() = 'paused'`);
  await send(11, 20);
  const cursor = await take(leading.subscribe(TRANSACTIONS, { after: '0' }), traffic.hashes(2, 20));
  const resumed = lagging.subscribe(TRANSACTIONS, { after: cursor }, 'sse');
  await resumed.next();
  expect(await lagging.query('{ status { latestLedger } }')).toEqual({ status: { latestLedger: 10 } });

  // Paging backwards from there would skip ledgers 11 to 20.
  const older = `{ transactions(first: 5, after: "${cursor}") { nodes { id } } }`;
  expect((await lagging.request(older)).errors).toMatchObject([{ extensions: { code: 'UNAVAILABLE' } }]);

  await send(21, 30);
  await queryOnce(replica.url, 'SELECT pg_wal_replay_resume()');
  await take(resumed, traffic.hashes(21));
  expect(await lagging.query(older)).toEqual(await leading.query(older));
});
