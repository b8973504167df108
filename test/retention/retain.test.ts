// One database through its life: retention, a name added later, a name forgotten, and history restored.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toid } from '../../src/stellar/toid.ts';
import { closeTimeOf, HISTORY, PATIENCE, rowsOf, trafficUpTo, valueOf } from '../support/clean-run.ts';
import { createDatabase } from '../support/postgres.ts';
import { type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';
import { bob, BTC, exchange, expectWhole, idsOf, refusalOf, statusOf, vault } from './answers.ts';

const traffic = trafficUpTo(60);
const FLOOR = 43;
const at = (ledger: number, seconds = 0) => new Date((closeTimeOf(ledger) + seconds) * 1000).toISOString();
const isProjection = (table: string) => !HISTORY.test(table);
const storedBefore = (ledger: number) =>
  valueOf(url, `SELECT count(*)::int FROM transactions WHERE id < ${toid(ledger)}`);

let url: string;
let cleanUrl: string;
let gateway: RunningSextant;
let reference: RunningSextant;

beforeAll(async () => {
  url = await createDatabase();
  const keep = ['--keep', exchange, '--keep', `${vault},${BTC.replace(':', '-')}`];
  // 85 seconds before ledger 60 is when ledger 43 closed.
  [cleanUrl] = await Promise.all([
    traffic.cleanRun(),
    traffic.ingest(url, traffic.between(2), '--retain', '85s', ...keep),
  ]);
  [gateway, reference] = await Promise.all([
    startSextant(['serve', ...traffic.flags(url)]),
    startSextant(['serve', ...traffic.flags(cleanUrl)]),
  ]);
});
afterAll(() => Promise.all([gateway?.stop(), reference?.stop()]));

test('the floor is exact, and the partitions below it hold only what is kept', async () => {
  expect(await statusOf(gateway)).toEqual({
    oldestLedger: FLOOR,
    retainedFrom: FLOOR,
    ranges: '43-60',
    wholeRanges: '43-60',
    kept: { [exchange]: '2-60', [vault]: '2-60', [BTC]: '2-60' },
  });
  expect(await storedBefore(40)).toBeLessThan(traffic.hashes(2, 39).length * 0.7);
  const expected = await idsOf(reference, 'operations', `fromLedger: ${FLOOR}`);
  expect(await idsOf(gateway, 'operations')).toEqual(expected);
  expect(await idsOf(gateway, 'operations', '', 'DESC')).toEqual(expected.toReversed());
  expect(await idsOf(gateway, 'operations', `fromTime: "${at(FLOOR, -4)}"`)).toEqual(expected);
  expect(await refusalOf(gateway, `ledgers(order: ASC, after: "${toid(FLOOR - 1)}")`)).toBeUndefined();
});

test.each([
  `operations(filter: { fromLedger: ${FLOOR - 1} })`,
  `operations(first: 1, filter: { fromLedger: 2, toLedger: 60 })`,
  `operations(filter: { toLedger: 30 })`,
  `events(filter: { fromTime: "${at(FLOOR - 1)}" })`,
  `events(filter: { fromTime: "${at(10, 1)}" })`,
  `trades(filter: { toTime: "${at(20)}" })`,
  `transactions(order: ASC, after: "${toid(30, 1)}")`,
  `transactions(order: DESC, after: "${toid(30, 1)}")`,
  `transactions(first: 200, before: "${toid(30, 1)}")`,
  `ledgers(order: ASC, after: "${toid(FLOOR - 2)}")`,
  `transfers(filter: { addresses: ["${exchange}", "${bob}"], fromLedger: 2 })`,
])('%s is refused, naming the oldest ledger held', async (field) => {
  expect(await refusalOf(gateway, field)).toMatchObject({
    code: 'HISTORY_UNAVAILABLE',
    oldestLedger: FLOOR,
    message: expect.stringContaining(`oldest ledger held is ${FLOOR}`),
  });
});

test('kept names read straight through the floor', async () => {
  for (const name of [exchange, vault, BTC]) await expectWhole(gateway, reference, name);
  const filter = `contracts: ["${vault}"], fromTime: "${at(9, 1)}", toTime: "${at(37)}"`;
  expect(await idsOf(gateway, 'events', filter)).toEqual(await idsOf(reference, 'events', filter));
});

test('so do their subscriptions, while others are refused or begin at the floor', async () => {
  const follow = (filter: string, after: bigint | null) =>
    gateway.subscribe(
      `subscription { transfers(filter: { ${filter} }, after: ${after === null ? null : `"${after}"`}) { cursor nodes { id } } }`,
    );
  for (const [filter, after, from] of [
    [`addresses: ["${exchange}"]`, toid(5), 5],
    ['', 0n, FLOOR],
  ] as const) {
    const expected = await idsOf(reference, 'transfers', `${filter} fromLedger: ${from}`);
    const stream = follow(filter, after);
    expect((await stream.take(expected.length)).nodes.map(({ id }) => id)).toEqual(expected);
    stream.close();
  }
  await expect(follow('', toid(30)).next()).rejects.toThrow(/oldest ledger held is 43.*HISTORY_UNAVAILABLE/);
  await expect(follow(`fromTime: "${at(30)}"`, null).next()).rejects.toThrow(/HISTORY_UNAVAILABLE/);
});

test('a name added later is whole from the floor, until a backfill fills in its past', async () => {
  await traffic.ingest(url, traffic.between(60), '--keep', bob);
  expect((await statusOf(gateway)).kept[bob]).toBe('43-60');
  const early = `transactions(filter: { addresses: ["${bob}"], fromLedger: 2 })`;
  expect(await refusalOf(gateway, early)).toMatchObject({ oldestLedger: FLOOR });

  await traffic.ingest(url, traffic.between(2), '--keep', bob);
  expect(await statusOf(gateway)).toMatchObject({
    retainedFrom: FLOOR,
    kept: { [bob]: '2-60', [vault]: '2-60' },
  });
  await expect.poll(() => refusalOf(gateway, early), PATIENCE).toBeUndefined();
  for (const name of [bob, vault]) await expectWhole(gateway, reference, name);
  expect(await rowsOf(url, isProjection)).toEqual(await rowsOf(cleanUrl, isProjection));
});

test('a name that is forgotten loses its past, and the others keep theirs', async () => {
  const before = await storedBefore(40);
  expect(await runSextant(['forget', exchange, BTC, ...traffic.flags(url)])).toMatchObject({ code: 0 });
  await traffic.ingest(url, traffic.between(60));
  expect(await storedBefore(40)).toBeLessThan(before);
  const field = `trades(filter: { assets: ["${BTC}"], fromLedger: 2 })`;
  expect(await refusalOf(gateway, field)).toMatchObject({ oldestLedger: FLOOR });
  await expectWhole(gateway, reference, bob);
});

test('ingesting dropped ledgers with no flags restores them, and a list does not step over what is still lost', async () => {
  await traffic.ingest(url, traffic.between(2, 20));
  expect(await statusOf(gateway)).toMatchObject({ wholeRanges: '2-20,43-60' });
  await expect
    .poll(() => refusalOf(gateway, 'ledgers(first: 30, order: ASC)'), PATIENCE)
    .toMatchObject({ oldestLedger: 2, resumesAt: FLOOR });
  expect(await refusalOf(gateway, 'ledgers(first: 10, order: ASC)')).toBeUndefined();

  await traffic.ingest(url, traffic.between(2));
  expect(await rowsOf(url)).toEqual(await rowsOf(cleanUrl));
});
