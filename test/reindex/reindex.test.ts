import { afterAll, beforeAll, expect, test } from 'vitest';
import { toid } from '../../src/stellar/toid.ts';
import { bob, idsOf } from '../retention/answers.ts';
import { blocked, holdLocks, rowsOf, trafficUpTo, untilSql, valueOf } from '../support/clean-run.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { type RunningSextant, runSextant, spawnSextant, startSextant } from '../support/sextant.ts';

const traffic = trafficUpTo(150, { transactionsPerLedger: 3 });
const LARGE_PARTITIONS = ['--partition-ledgers', '64'];
let clean: Record<string, string>;
let url: string;
let gateway: RunningSextant;

const reindex = (on: string, ...flags: string[]) => runSextant(['reindex', '--database-url', on, ...flags]);
const statusOf = async (on: string) =>
  JSON.parse((await runSextant(['status', '--json', '--database-url', on])).stdout);

beforeAll(async () => {
  url = await createDatabase();
  await traffic.ingest(url, traffic.between(2), ...LARGE_PARTITIONS);
  clean = await rowsOf(url);
  gateway = await startSextant(['serve', '--database-url', url, '--no-reindex']);
});
afterAll(() => gateway.stop());

test('it rebuilds rows, postings and sums with no source', async () => {
  expect(clean.token_sums).not.toMatch(/^0 /);
  await queryOnce(
    url,
    `DELETE FROM operations; UPDATE effects SET amount = 1; DELETE FROM postings; DELETE FROM posting_blocks;
     UPDATE transactions SET fee_charged = 0; UPDATE token_sums SET units = units + 5;
     DELETE FROM token_sums WHERE holder = (SELECT min(holder) FROM token_sums)`,
  );
  expect(await reindex(url)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Reindexed 149 ledgers'),
  });
  expect(await rowsOf(url)).toEqual(clean);
});

test('--from and --to confine it, and a range that is not held is refused', async () => {
  const count = (table: string) => valueOf(url, `SELECT count(*)::int FROM ${table}`);
  const inside = await count(`transfers WHERE ledger_sequence BETWEEN 60 AND 70`);
  await queryOnce(url, 'DELETE FROM transfers');
  expect((await reindex(url, '--from', '60', '--to', '70')).code).toBe(0);
  expect([await count('transfers'), inside]).toEqual([inside, expect.toSatisfy((n) => n > 0)]);
  expect(await reindex(url, '--from', '500')).toMatchObject({
    code: 1,
    stderr: 'error: No ledger in that range is held. The database has 2 to 150.\n',
  });
  await reindex(url);
});

test('readers see whole ledgers meanwhile, and after kill -9 it goes on where it was', async () => {
  const read = () => idsOf(gateway, 'effects', '');
  const before = await read();
  const obstacle = await holdLocks(
    url,
    `SELECT FROM transfers WHERE transaction_id >= ${toid(100)} FOR UPDATE`,
  );
  const killed = spawnSextant(['reindex', '--database-url', url, '--threads', '1']);
  await untilSql(url, blocked('DELETE FROM transfers'));
  expect(await read()).toEqual(before);
  await killed.stop('SIGKILL');
  await obstacle.release();
  expect((await statusOf(url)).pendingReindex).toEqual([{ from: 64, to: 150 }]);

  const [first, second] = await Promise.all([reindex(url, '--pending'), reindex(url)]);
  expect([first.code, second.code]).toEqual([0, 0]);
  expect(first.stderr + second.stderr).toContain('Reindexing ledgers 64 to 150');
  expect((await statusOf(url)).pendingReindex).toEqual([]);
  expect(await rowsOf(url)).toEqual(clean);
});

test('ledgers that arrive during a reindex count once in the sums', async () => {
  const other = await createDatabase();
  await traffic.ingest(other, traffic.between(2, 120), ...LARGE_PARTITIONS);
  const obstacle = await holdLocks(
    other,
    `SELECT FROM transfers WHERE transaction_id >= ${toid(100)} FOR UPDATE`,
  );
  const running = reindex(other);
  await untilSql(other, blocked('DELETE FROM transfers'));
  await traffic.ingest(other, traffic.between(121), '--no-reindex');
  await obstacle.release();
  expect((await running).code).toBe(0);
  expect(await rowsOf(other)).toEqual(clean);
});

test('a table that is added to --tables is filled in the background', async () => {
  const other = await createDatabase();
  await traffic.ingest(other, traffic.between(2, 100), ...LARGE_PARTITIONS, '--tables', 'Trades, events');
  await traffic.ingest(other, traffic.between(101), '--tables', 'none');
  const { tables } = await statusOf(other);
  expect(tables.find(({ name }: { name: string }) => name === 'trades')).toEqual({
    name: 'trades',
    filling: false,
    ranges: [{ from: 2, to: 100 }],
    keptRanges: [],
  });
  const serving = await startSextant(['serve', '--database-url', other, '--tables', 'all']);
  const pending = async () =>
    (await serving.query('{ status { pendingReindex { from } } }')).status.pendingReindex;
  await expect.poll(pending, { timeout: 50_000 }).toEqual([]);
  await serving.stop();
  expect(await rowsOf(other)).toEqual(clean);
});

test("thinning keeps a user's index and the kept rows, and a reindex changes nothing there", async () => {
  const other = await createDatabase();
  await traffic.ingest(other, traffic.between(2, 30), ...LARGE_PARTITIONS, '--keep', bob);
  await queryOnce(other, `CREATE INDEX ON transfers (to_address) WHERE kind = 'TRANSFER'`);
  await traffic.ingest(other, traffic.between(31), '--keep', bob, '--retain', '20');
  const indexed = await queryOnce(
    other,
    `SELECT tablename FROM pg_indexes WHERE indexdef LIKE '%(to_address)%' ORDER BY 1`,
  );
  expect(indexed.map(({ tablename }) => tablename)).toEqual([
    'transfers',
    'transfers_0',
    'transfers_128',
    'transfers_64',
  ]);
  const received = `SELECT array_agg(toid ORDER BY toid) FROM transfers WHERE to_address = '${bob}'`;
  expect(await valueOf(other, received)).toEqual(await valueOf(url, received));
  const orphans =
    'SELECT count(*)::int FROM effects WHERE transaction_id NOT IN (SELECT id FROM transactions)';
  expect(await valueOf(other, orphans)).toBe(0);

  expect((await statusOf(other)).tables.at(-1)).toMatchObject({
    ranges: [{ from: 131, to: 150 }],
    keptRanges: [{ from: 2, to: 130 }],
  });

  const thinned = await rowsOf(other);
  expect(thinned.effects).not.toEqual(clean.effects);
  expect((await reindex(other)).code).toBe(0);
  expect(await rowsOf(other)).toEqual(thinned);
});
