import { afterAll, beforeAll, expect, test } from 'vitest';
import { unpackLedger } from '../../src/normalize/unpack.ts';
import { account } from '../../src/simulator/index.ts';
import { strkeyBytes } from '../../src/stellar/strkey.ts';
import { HISTORY, PATIENCE, rowsOf, trafficUpTo, untilStored, valueOf } from '../support/clean-run.ts';
import { createDatabase } from '../support/postgres.ts';
import { framed, ledgerFile, type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';
import { bob, expectWhole, idsOf, marketMaker, refusalOf, statusOf, vault } from './answers.ts';

const traffic = trafficUpTo(60);
let url: string;
let cleanUrl: string;
let gateway: RunningSextant;
let reference: RunningSextant;

beforeAll(async () => {
  url = await createDatabase();
  const started = startSextant(['start', ...traffic.flags(url), '--source', '-', '--only', '--keep', vault]);
  cleanUrl = await traffic.cleanRun();
  [gateway, reference] = await Promise.all([started, startSextant(['serve', ...traffic.flags(cleanUrl)])]);
});
afterAll(() => Promise.all([gateway?.stop(), reference?.stop()]));

async function send(first: number, last: number) {
  gateway.child.stdin.write(framed(traffic.between(first, last)));
  await untilStored(url, last);
}

test("only a kept name's transactions are stored and streamed, and other filters are refused", async () => {
  const filter = `contracts: ["${vault}"]`;
  const kept = gateway.subscribe(`subscription { events(filter: { ${filter} }) { cursor nodes { id } } }`);
  const everything = gateway.subscribe('subscription { events { cursor nodes { id } } }');
  await Promise.all([kept.next(), everything.next()]);
  await send(2, 30);

  const expected = await idsOf(reference, 'events', `${filter}, toLedger: 30`);
  expect((await kept.take(expected.length)).nodes.map(({ id }) => id)).toEqual(expected);
  kept.close();
  await expect(everything.take(1)).rejects.toThrow(/HISTORY_UNAVAILABLE/);

  expect(await statusOf(gateway)).toMatchObject({
    ranges: '2-30',
    wholeRanges: '',
    kept: { [vault]: '2-30' },
  });
  const vaultBytes = strkeyBytes(vault);
  const mentioning = traffic.between(2, 30).flatMap(({ bytes }) => {
    const found: string[] = [];
    unpackLedger(bytes, traffic.chain.network, ({ id, parts }) => {
      if (parts.envelope.bytes.includes(vaultBytes) || parts.meta.bytes.includes(vaultBytes))
        found.push(`${id}`);
    });
    return found;
  });
  expect(await valueOf(url, 'SELECT array_agg(id ORDER BY id) FROM transactions')).toEqual(mentioning);
  expect(await idsOf(gateway, 'ledgers')).toHaveLength(29);
  for (const field of ['transactions', `operations(filter: { addresses: ["${bob}"] })`]) {
    expect(await refusalOf(gateway, field)).toMatchObject({
      code: 'HISTORY_UNAVAILABLE',
      message: expect.stringContaining('status { kept }'),
    });
  }
});

test('a name that another process adds and backfills is taken up by the running follower', async () => {
  await traffic.ingest(url, traffic.between(2, 30), '--only', '--keep', marketMaker);
  await send(31, 60);
  expect((await statusOf(gateway)).kept).toEqual({ [vault]: '2-60', [marketMaker]: '2-60' });
  for (const name of [vault, marketMaker]) await expectWhole(gateway, reference, name);
  // Candles and state are the whole network's, and no ledger has counted twice.
  const isProjection = (table: string) => !HISTORY.test(table);
  expect(await rowsOf(url, isProjection)).toEqual(await rowsOf(cleanUrl, isProjection));
});

test('a run without --only makes whole exactly the ledgers that it stores', async () => {
  await traffic.ingest(url, traffic.between(41));
  expect(await statusOf(gateway)).toMatchObject({ wholeRanges: '41-60', kept: { [vault]: '2-60' } });
  await expect.poll(() => refusalOf(gateway, 'transactions'), PATIENCE).toBeUndefined();
  expect(await idsOf(gateway, 'trades')).toEqual(await idsOf(reference, 'trades', 'fromLedger: 41'));
  expect(await refusalOf(gateway, 'trades(filter: { fromLedger: 40 })')).toMatchObject({ oldestLedger: 41 });
  await traffic.ingest(url, traffic.between(2));
  expect(await rowsOf(url)).toEqual(await rowsOf(cleanUrl));
});

test('a backfill for a new name cannot put another chain in place of the stored one', async () => {
  const other = await createDatabase();
  await traffic.ingest(other, traffic.between(2, 6), '--only', '--keep', vault);
  const ledgers = () => rowsOf(other, (table) => table === 'ledgers');
  const before = await ledgers();
  const fork = trafficUpTo(6, { seed: 2 });
  await expect(traffic.ingest(other, fork.between(2), '--only', '--keep', bob)).rejects.toThrow(
    /another chain/,
  );
  expect(await ledgers()).toEqual(before);
});

const source = ['--source', ledgerFile(traffic.between(2, 3))];
const secret = `S${account('bob').slice(1)}`;

test.each([
  [['ingest', ...source, '--only'], '--only needs a contract, account or asset'],
  [['ingest', ...source, '--keep', 'USDC'], '"USDC" is not an address'],
  [['ingest', ...source, '--keep', secret], 'A secret key is not an address'],
  [['ingest', ...source, '--retain', '3M'], 'a time such as 30d'],
  [['start', '--port', '0', '--retain', '30d'], 'The simulated network needs all its ledgers'],
])('flags that cannot work are refused: %#', async (args, message) => {
  const { code, stderr } = await runSextant([...args, ...traffic.flags(await createDatabase())]);
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(message) });
  expect(stderr).not.toContain(secret);
});
