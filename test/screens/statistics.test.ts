import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import { Chain, Traffic } from '../../src/simulator/index.ts';
import { sha256 } from '../../src/stellar/network.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import { addPeriods } from '../../src/store/statistics/periods.ts';
import { Tally } from '../../src/store/statistics/tally.ts';
import { rowsOf } from '../support/clean-run.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';
import { ingestLedgers, runSextant, startSextant } from '../support/sextant.ts';

// A ledger every quarter of an hour, across a midnight.
const MIDNIGHT = Date.parse('2027-01-15') / 1000;
const chain = new Chain();
const traffic = new Traffic(chain, { transactionsPerLedger: 6 });
while (chain.sequence < 40) traffic.close(MIDNIGHT + 900 * (chain.sequence + 1 - 20));

let sextant: ServedChain;
beforeAll(async () => {
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

async function serve(url: string, ...flags: string[]) {
  const served = await startSextant(['serve', '--database-url', url, ...flags]);
  onTestFinished(async () => {
    await served.stop();
  });
  return served;
}

const count = (rows: string) => `(SELECT count(*)::int FROM ${rows} AND closed_at <@ period)`;
const sum = (amount: string, rows: string) =>
  `(SELECT coalesce(sum(${amount}), 0)::numeric(60, 7)::text FROM ${rows} AND closed_at <@ period)`;
const PAYMENTS = `operations WHERE successful AND type::text LIKE '%PAYMENT%'`;
const NETWORK = {
  ledgerCount: count('ledgers WHERE true'),
  transactionCount: count('transactions WHERE successful'),
  failedTransactionCount: count('transactions WHERE NOT successful'),
  operationCount: count('operations WHERE successful'),
  paymentCount: count(PAYMENTS),
  tradeCount: count('trades WHERE true'),
  fees: sum('fee_charged / 1e7', 'transactions WHERE true'),
  newAccountCount: count(`operations WHERE successful AND type = 'CREATE_ACCOUNT'`),
  activeAccountCount:
    '(SELECT count(DISTINCT source_account)::int FROM transactions WHERE closed_at <@ period)',
};

/** Compares a series with SQL over the models, and sees that no figure is zero throughout. */
async function expectSeries(
  { query }: Pick<ServedChain, 'query'>,
  url: string,
  field: string,
  figures: Record<string, string>,
) {
  for (const unit of ['hour', 'day']) {
    const columns = Object.entries(figures).map(([name, sql]) => `${sql} AS "${name}"`);
    const expected = await queryOnce(
      url,
      `
      SELECT to_char(start AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS timestamp, ${columns.join()}
      FROM (SELECT DISTINCT date_trunc('${unit}', closed_at, 'UTC') AS start FROM ledgers) starts,
        tstzrange(start, start + interval '1 ${unit}') AS period ORDER BY start`,
    );
    const series = `series: ${field.replace(/.*\{ /, '')}(resolution: ONE_${unit.toUpperCase()}, order: ASC, first: 200) {
      nodes { timestamp ${Object.keys(figures).join(' ')} } }`;
    const data = await query(
      field.includes('{') ? `{ of: ${field.replace(/\w+$/, series)} } }` : `{ ${series} }`,
    );
    expect((data.of ?? data).series.nodes).toEqual(expected);
    expect(
      Object.keys(figures).filter((name) => expected.every((row) => Number(row[name]) === 0)).length,
    ).toBeLessThan(2);
  }
}

test('the series equal SQL over the models', async () => {
  const url = sextant.databaseUrl;
  await expectSeries(sextant, url, 'networkStats', NETWORK);
  const asset = DEMO.assets.USDC;
  const trades = `trades WHERE '${asset}' IN (base_asset, counter_asset)`;
  const side = (id: string) =>
    `CASE '${id}' WHEN base_asset THEN base_amount WHEN counter_asset THEN counter_amount END`;
  await expectSeries(sextant, url, `asset(id: "${asset}") { periodStats`, {
    transferCount: count(`transfers WHERE asset = '${asset}'`),
    transferVolume: sum('units / 1e7', `transfers WHERE asset = '${asset}'`),
    paymentCount: count(`${PAYMENTS} AND asset = '${asset}'`),
    paymentVolume: sum('amount', `${PAYMENTS} AND asset = '${asset}'`),
    tradeCount: count(trades),
    tradeVolume: sum(side(asset), trades),
    xlmVolume: sum(side('native'), trades),
  });
  const { vault } = DEMO.contracts;
  const calls = `transactions WHERE id IN (SELECT transaction_id FROM operations WHERE details->>'contract' = '${vault}')`;
  await expectSeries(sextant, url, `contract(id: "${vault}") { periodStats`, {
    callCount: count(`${calls} AND successful`),
    failedCallCount: count(`${calls} AND NOT successful`),
    fees: sum('fee_charged / 1e7', calls),
    eventCount: count(`events WHERE contract = '${vault}'`),
  });
});

test('series and rankings page, and keep to their times', async () => {
  const paged = (field: string, nodes: string) =>
    sextant.all(
      `query ($after: String) { ${field}, first: 2, after: $after) { nodes { ${nodes} } pageInfo { hasNextPage endCursor } } }`,
    );
  const hours = await paged(
    'networkStats(resolution: ONE_HOUR, from: "2027-01-14T23:30:00Z", to: "2027-01-15T02:00:00Z"',
    'timestamp',
  );
  expect(hours.map(({ timestamp }) => timestamp.slice(11, 13))).toEqual(['01', '00', '23']);

  const byTransfers = await queryOnce(
    sextant.databaseUrl,
    `SELECT json_build_object('id', asset) AS asset, count(*)::int AS "transferCount" FROM transfers
    WHERE asset IS NOT NULL AND cause <> 'FEE' AND closed_at < '2027-01-15 UTC' GROUP BY transfers.asset, token ORDER BY 2 DESC, token COLLATE "C" DESC`,
  );
  expect(byTransfers.length).toBeGreaterThan(3);
  expect(
    await paged(
      'topAssets(resolution: ONE_DAY, at: "2027-01-14T08:00:00Z", by: TRANSFERS',
      'asset { id } transferCount',
    ),
  ).toEqual(byTransfers);
  for (const [field, measure] of [
    ['topAssets(by: VOLUME', 'xlmVolume'],
    ['topContracts(by: FEES', 'fees'],
    ['topContracts(by: CALLS', 'callCount'],
  ]) {
    const values = (await paged(`${field}, resolution: ONE_DAY`, measure!)).map((row) =>
      Number(row[measure!]),
    );
    expect(values.length).toBeGreaterThan(1);
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  }
  expect(
    (await sextant.query('{ topAssets(resolution: ONE_HOUR, at: "2020-01-01") { nodes { timestamp } } }'))
      .topAssets.nodes,
  ).toEqual([]);
});

const coverages = async ({ query }: Pick<ServedChain, 'query'>) =>
  (
    await query(
      '{ networkStats(resolution: ONE_HOUR, from: "2027-01-15", order: ASC) { nodes { coverage } } }',
    )
  ).networkStats.nodes.map(({ coverage }: Loose) => coverage);

test('each ledger counts once in any order, without tables, and a gap shows', async () => {
  const url = await createDatabase();
  const ingest = (first: number, last: number) =>
    ingestLedgers(
      url,
      chain.network.passphrase,
      chain.ledgers.slice(first - 2, last - 1),
      '--tables',
      'none',
    );
  await ingest(27, 40);
  await ingest(2, 25);
  const gapped = await serve(url);
  expect(await coverages(gapped)).toEqual([
    'COMPLETE',
    'PARTIAL',
    'COMPLETE',
    'COMPLETE',
    'COMPLETE',
    'IN_PROGRESS',
  ]);
  await ingest(10, 30);
  expect(await coverages(gapped)).toEqual(await coverages(sextant));
  const isStatistics = (table: string) => table.endsWith('_periods');
  expect(await rowsOf(url, isStatistics)).toEqual(await rowsOf(sextant.databaseUrl, isStatistics));
});

test('ledgers of 0.1.0 are said to be missing until a reindex, which counts them once', async () => {
  const url = await createDatabase();
  await queryOnce(url, readRecording(new URL('0.1.0/', RELEASES)).dump);
  const old = await serve(url, '--no-reindex');
  const { ledger, status } = await old.query(
    '{ ledger(sequence: 5) { hash } status { ranges { from to } } }',
  );
  const ask = () =>
    old.query(`{ networkStats(resolution: ONE_DAY) { nodes { coverage } uncountedLedgers { from to } }
      ledgerByHash(hash: "${ledger.hash}") { sequence }
      activity(filter: { address: "${DEMO.accounts.alice}" }, first: 200) { nodes { id kind changes { units } } } }`);
  const before = await ask();
  expect(before).toMatchObject({
    networkStats: { nodes: [{ coverage: 'PARTIAL' }], uncountedLedgers: status.ranges },
    ledgerByHash: { sequence: 5 },
  });
  expect(before.activity.nodes.length).toBeGreaterThan(5);

  for (const flags of [['--from', '4', '--to', '9'], [], []])
    expect(await runSextant(['reindex', '--database-url', url, ...flags])).toMatchObject({ code: 0 });
  expect(await ask()).toEqual({
    ...before,
    networkStats: { nodes: [{ coverage: 'IN_PROGRESS' }], uncountedLedgers: [] },
  });
  await expectSeries(old, url, 'networkStats', NETWORK);
});

test('active accounts are exact while few, and then a close estimate', async () => {
  const pool = new pg.Pool({ connectionString: sextant.databaseUrl });
  onTestFinished(() => pool.end());
  const sources = Array.from({ length: 30_000 }, (_, i) => encodeStrkey('G', sha256(String(i))));
  async function add(first: number, end: number) {
    const tally = new Tally(chain.network);
    const ledger = { sequence: 1, closedAt: 3600 };
    for (const source of sources.slice(first, end))
      tally.addTransaction({ ledger, source, feeCharged: 0n } as Loose);
    tally.addLedger(ledger as Loose);
    await addPeriods(pool, tally.finish());
    const { networkStats } = await sextant.query(
      '{ networkStats(resolution: ONE_HOUR, last: 1) { nodes { activeAccountCount activeAccountCountIsExact } } }',
    );
    return Object.values(networkStats.nodes[0]) as [number, boolean];
  }
  await add(0, 1500);
  expect(await add(1000, 2047)).toEqual([2047, true]);
  await add(10_000, 30_000);
  const [estimate, isExact] = await add(0, 20_000);
  expect([Math.abs(estimate / 30_000 - 1) < 0.07, isExact]).toEqual([true, false]);
});
