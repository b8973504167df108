// Several processes writing to one database.
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startNetwork } from '../faults/rig.ts';
import {
  HISTORY,
  holdLocks,
  PATIENCE,
  rowsOf,
  trafficUpTo,
  untilSql,
  untilStored,
  valueOf,
} from '../support/clean-run.ts';
import { createDatabase } from '../support/postgres.ts';
import { framed, ledgerFile, spawnSextant, startSextant } from '../support/sextant.ts';

const traffic = trafficUpTo(40);
let clean: Record<string, string>;

beforeAll(async () => {
  clean = await rowsOf(await traffic.cleanRun());
});

function spawned(args: string[]) {
  const running = spawnSextant(args);
  onTestFinished(async () => {
    await running.stop('SIGKILL');
  });
  return running;
}

function logged({ output }: { output: { stderr: string } }, text: string) {
  return expect.poll(() => output.stderr, PATIENCE).toContain(text);
}

test('any number of threads stores the same rows', async () => {
  const busy = trafficUpTo(140, { transactionsPerLedger: 10 });
  const [one, several] = await Promise.all(
    ['1', '3'].map(async (threads) => {
      const url = await createDatabase();
      await busy.ingest(url, busy.chain.ledgers, '--threads', threads);
      return rowsOf(url);
    }),
  );
  expect(several).toEqual(one);
  expect(parseInt(one!.transactions!)).toBe(busy.hashes().length);
});

test('backfills share a range, and take over the claim of one that dies', async () => {
  const long = trafficUpTo(800, { transactionsPerLedger: 0 });
  const [url, cleanUrl] = await Promise.all([createDatabase(), createDatabase()]);
  const flags = [
    '--passphrase',
    long.passphrase,
    '--from',
    '2',
    '--to',
    '800',
    '--threads',
    '1',
    '--state',
    'none',
  ];
  const backfill = (into: string, source: string) =>
    spawned(['ingest', '--database-url', into, '--source', source, ...flags]);
  const doomed = backfill(url, '-');
  doomed.child.stdin.write(framed(long.between(2, 100)));
  await untilStored(url, 100);

  const file = ledgerFile(long.chain.ledgers);
  const others = [backfill(url, file), backfill(url, file)];
  const ranges = `(SELECT string_agg(first_ledger || '-' || last_ledger, ',' ORDER BY first_ledger) FROM ledger_ranges)`;
  await untilSql(url, `${ranges} = '2-100,256-800'`);
  await doomed.stop('SIGKILL');

  const ended = await Promise.all([...others, backfill(cleanUrl, file)].map(({ exited }) => exited));
  expect(ended.map(({ code }) => code)).toEqual([0, 0, 0]);
  const counts = ended.map(({ stderr }) => Number(/Indexed (\d+) new/.exec(stderr)![1]));
  expect(counts[0]! + counts[1]!).toBe(700);
  const orderless = (table: string) => HISTORY.test(table) || table === 'candles';
  expect(await rowsOf(url, orderless)).toEqual(await rowsOf(cleanUrl, orderless));
});

async function followers() {
  const url = await createDatabase();
  const { flags, closeUpTo } = await startNetwork(traffic, 10);
  const follow = () => spawned(['ingest', ...traffic.flags(url), ...flags]);
  const leader = follow();
  await untilStored(url, 10);
  const standby = follow();
  await logged(standby, 'standing by');
  return { url, leader, standby, closeUpTo };
}

test('a standby takes over from a leader that is frozen in the middle of a commit, which cannot write afterwards', async () => {
  const { url, leader, standby, closeUpTo } = await followers();
  // Held at the start of its COPY and then frozen, the leader leaves a statement that no time-out ends.
  const obstacle = await holdLocks(url, 'LOCK ONLY postings IN SHARE MODE');
  closeUpTo(11);
  await untilSql(url, `EXISTS (SELECT FROM pg_locks WHERE relation = 'postings'::regclass AND NOT granted)`);
  leader.child.kill('SIGSTOP');
  await obstacle.release();
  closeUpTo(20);
  await untilStored(url, 20);

  leader.child.kill('SIGCONT');
  await logged(leader, 'standing by');
  closeUpTo(30);
  await untilStored(url, 30);
  await standby.stop('SIGKILL');
  closeUpTo(40);
  await untilStored(url, 40);
  expect(await leader.stop()).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Indexed 19 new ledgers'),
  });
  expect(await rowsOf(url)).toEqual(clean);
});

test('and from one that is frozen while it waits for a ledger', async () => {
  const { url, leader, closeUpTo } = await followers();
  leader.child.kill('SIGSTOP');
  closeUpTo(40);
  await untilStored(url, 40);
  leader.child.kill('SIGCONT');
  await logged(leader, 'standing by');
  expect(await rowsOf(url)).toEqual(clean);
});

test('a file is ingested beside a follower, which passes through it in order, and so do its subscribers', async () => {
  const url = await createDatabase();
  const follower = await startSextant(['start', ...traffic.flags(url), '--source', '-']);
  onTestFinished(async () => {
    await follower.stop();
  });
  const stream = follower.subscribe(
    'subscription { transactions(filter: { outcome: ANY }) { cursor nodes { hash } } }',
  );
  await stream.next();
  follower.child.stdin.write(framed(traffic.between(2, 10)));
  await untilStored(url, 10);

  await traffic.ingest(url, traffic.between(20, 30));
  expect(await valueOf(url, 'SELECT state_ledger FROM head')).toBe(10);
  follower.child.stdin.write(framed(traffic.between(11)));
  const { nodes } = await stream.take(traffic.hashes().length);
  stream.close();
  expect(nodes.map(({ hash }) => hash)).toEqual(traffic.hashes());
  expect(await rowsOf(url)).toEqual(clean);
});

test('a pipe is read past ledgers that are already stored', async () => {
  const url = await createDatabase();
  await traffic.ingest(url, traffic.between(20, 30));
  const piped = spawned(['ingest', ...traffic.flags(url), '--source', '-', '--from', '2']);
  piped.child.stdin.end(framed(traffic.between(2)));
  expect(await piped.exited).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Indexed 28 new ledgers'),
  });
  const isHistory = (table: string) => HISTORY.test(table);
  expect(clean).toMatchObject(await rowsOf(url, isHistory));
});

test('`start --to` stops at that ledger, goes on serving, and leaves the following to others', async () => {
  const url = await createDatabase();
  const source = ['--source', ledgerFile(traffic.between(2))];
  const bounded = await startSextant(['start', ...traffic.flags(url), ...source, '--to', '15']);
  onTestFinished(async () => {
    await bounded.stop();
  });
  await logged(bounded, 'Indexed 14 new ledgers');
  const { status } = await bounded.query('{ status { latestLedger ingestionError } }');
  expect(status).toEqual({ latestLedger: 15, ingestionError: null });
  spawned(['ingest', ...traffic.flags(url), ...source, '--follow']);
  await untilStored(url, 40);
  expect(await rowsOf(url)).toEqual(clean);
});
