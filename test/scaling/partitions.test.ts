import { afterAll, beforeAll, expect, test } from 'vitest';
import { bob, expectWhole, idsOf, refusalOf, vault } from '../retention/answers.ts';
import { blocked, holdLocks, rowsOf, trafficUpTo, untilSql, valueOf } from '../support/clean-run.ts';
import { type ExtraServer, startExtraServer } from '../support/extra-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import {
  ingestLedgers,
  type RunningSextant,
  runSextant,
  spawnSextant,
  startSextant,
} from '../support/sextant.ts';

const traffic = trafficUpTo(44);
let url: string;
let cleanUrl: string;
let other: ExtraServer;
let gateway: RunningSextant;
let reference: RunningSextant;

const moveArguments = (from: string, ...flags: string[]) => [
  'partitions',
  'move',
  '--database-url',
  from,
  '--target-url',
  other.url,
  ...flags,
];
const remoteSchemas = () =>
  valueOf(other.url, `SELECT count(*)::int FROM pg_namespace WHERE nspname LIKE 'sextant%'`);

async function places() {
  const { stdout } = await runSextant(['partitions', 'list', '--database-url', url]);
  const rows = stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(/ +/));
  return Object.fromEntries(rows.map(([first, , server]) => [first, server]));
}

beforeAll(async () => {
  url = await createDatabase();
  [other, cleanUrl] = await Promise.all([
    startExtraServer({ autovacuum: 'off' }),
    traffic.cleanRun(),
    traffic.ingest(url, traffic.between(5)),
  ]);
  [gateway, reference] = await Promise.all([
    startSextant(['serve', ...traffic.flags(url)]),
    startSextant(['serve', ...traffic.flags(cleanUrl)]),
  ]);
});
afterAll(async () => {
  await Promise.all([gateway?.stop(), reference?.stop()]);
  await other?.stop();
});

test('a move that is killed after copying loses nothing, and the next one clears up after it', async () => {
  const before = await rowsOf(url);
  const obstacle = await holdLocks(url, 'LOCK ledgers_0 IN SHARE UPDATE EXCLUSIVE MODE');
  const killed = spawnSextant(moveArguments(url));
  await untilSql(url, blocked('LOCK'));
  await killed.stop('SIGKILL');
  await obstacle.release();
  expect(await remoteSchemas()).toBe(1);
  expect(await rowsOf(url)).toEqual(before);

  const moved = await runSextant([...moveArguments(url), '--log-level', 'debug']);
  expect(moved).toMatchObject({ code: 0, stderr: expect.stringContaining('Moved 5 partitions') });
  expect(moved.stdout + moved.stderr).not.toContain(new URL(other.url).password);
  expect(await remoteSchemas()).toBe(5);
  expect(await rowsOf(url)).toEqual(before);
  const there = `${new URL(other.url).host}/postgres`;
  expect(await places()).toEqual({ 0: there, 8: there, 16: there, 24: there, 32: there, 40: 'local' });
});

test('a backfill goes to a moved partition, even after one that only the other server committed', async () => {
  const [{ name }] = (await queryOnce(
    url,
    'SELECT remote_schema AS name FROM partitions WHERE first_ledger = 0',
  )) as [{ name: string }];
  const [ledger] = await queryOnce(cleanUrl, 'SELECT ledgers::text AS row FROM ledgers WHERE sequence = 3');
  await queryOnce(other.url, `INSERT INTO ${name}.ledgers SELECT ($$${ledger!.row}$$::${name}.ledgers).*`);
  await traffic.ingest(url, traffic.between(2, 4));
  const isHistory = (table: string) => /^(ledger|transactions|postings)/.test(table);
  expect(await rowsOf(url, isHistory)).toEqual(await rowsOf(cleanUrl, isHistory));
});

test('a gateway that ran through the move gives the same answers', async () => {
  for (const list of ['ledgers', 'operations', 'events'])
    expect(await idsOf(gateway, list)).toEqual(await idsOf(reference, list));
  await expectWhole(gateway, reference, bob);
  const lookUp = `{ transaction(hash: "${traffic.hashes(10)[0]}") { id envelopeXdr ledger { hash } } }`;
  expect(await gateway.query(lookUp)).toEqual(await reference.query(lookUp));
});

test('retention takes moved partitions off the other server, and brings kept names home', async () => {
  await traffic.ingest(url, traffic.between(44), '--retain', '18', '--keep', vault);
  expect(await remoteSchemas()).toBe(2);
  expect(await places()).toMatchObject({ 8: 'local', 16: 'local', 24: expect.stringContaining('/postgres') });
  await expectWhole(gateway, reference, vault);
  expect(await refusalOf(gateway, 'trades(filter: { fromLedger: 20 })')).toMatchObject({ oldestLedger: 27 });
});

test('a server that refuses us is named, and the password is not', async () => {
  const wrong = Object.assign(new URL(other.url), { password: 'not-the-password' });
  for (const target of [wrong.href, wrong.href.replace('postgres:', 'mysql:')]) {
    const { code, stderr } = await runSextant([
      'partitions',
      'move',
      '--database-url',
      url,
      '--target-url',
      target,
    ]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/^error: .*(Cannot use the server|must look like)/),
    });
    expect(stderr).not.toContain(wrong.password);
  }
});

test('a page of a moved partition reads about a page of rows there', async () => {
  const long = trafficUpTo(1030, { transactionsPerLedger: 0 });
  const longUrl = await createDatabase();
  await queryOnce(other.url, 'CREATE DATABASE long');
  const target = new URL('/long', other.url).href;
  await ingestLedgers(
    longUrl,
    long.passphrase,
    long.chain.ledgers,
    '--partition-ledgers',
    '1024',
    '--state',
    'none',
  );
  expect(
    await runSextant(['partitions', 'move', '--database-url', longUrl, '--target-url', target]),
  ).toMatchObject({ code: 0 });

  /** A session reports what it has read when it ends. */
  async function rowsRead() {
    await queryOnce(
      other.url,
      `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = 'long'`,
    );
    return (await valueOf(
      target,
      'SELECT sum(seq_tup_read + idx_tup_fetch)::int FROM pg_stat_user_tables',
    )) as number;
  }
  const time = new Date((1_800_000_000 + 5 * 500) * 1000).toISOString();
  const served = await startSextant(['serve', '--database-url', longUrl]);
  try {
    for (const field of [
      'transactions(first: 5, order: ASC) { nodes { id ledger { hash } } }',
      'operations(first: 5, filter: { toLedger: 1000 }) { nodes { id } }',
      `ledgers(first: 5, order: ASC, filter: { fromTime: "${time}" }) { nodes { id } }`,
      `transaction(hash: "${long.hashes(700)[0]}") { id }`,
    ]) {
      const before = await rowsRead();
      await served.query(`{ ${field} }`);
      const read = (await rowsRead()) - before;
      expect(read, field).toBeGreaterThan(0);
      expect(read, field).toBeLessThan(250);
    }
  } finally {
    await served.stop();
  }
});
