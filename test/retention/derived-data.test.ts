import { expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { trafficUpTo, valueOf } from '../support/clean-run.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { ingestLedgers, startSextant } from '../support/sextant.ts';
import { vault } from './answers.ts';

const DAY = 86_400;

test('only kept assets have candles, minutes age out, and what is not held is refused', async () => {
  const [maker, taker, issuer] = [account('maker'), account('taker'), account('issuer')];
  const [USD, EUR] = [`USD:${issuer}`, `EUR:${issuer}`];
  const chain = new Chain();
  chain.fund([maker, taker, issuer]);
  for (const asset of [USD, EUR]) {
    chain.issue(asset, [maker, taker], '1000');
    chain.run(maker, op.manageSellOffer({ selling: asset, buying: 'native', amount: '500', price: 1 }));
  }
  const first = 30_000 * DAY;
  for (let day = 0; day < 5; day++) {
    const operations = [USD, EUR].map((buying) =>
      op.manageBuyOffer({ selling: 'native', buying, amount: '1', price: 1 }),
    );
    chain.submit({ source: taker, operations }).close({ closeTime: first + day * DAY + 600 });
  }
  const url = await createDatabase();
  const ingest = (...flags: string[]) =>
    ingestLedgers(url, chain.network.passphrase, chain.ledgers, '--keep', USD, ...flags);
  await expect(ingest('--derive', 'kept')).rejects.toThrow('needs --state none');
  await ingest('--derive', 'kept', '--state', 'none', '--retain-minute-candles', '2d');
  expect(await queryOnce(url, 'SELECT span, count(*)::int FROM candles GROUP BY 1 ORDER BY 1')).toEqual([
    { span: 60, count: 3 },
    { span: 3600, count: 5 },
    { span: DAY, count: 5 },
  ]);

  const gateway = await startSextant(['serve', '--database-url', url]);
  const ask = async (base: string, args: string) => {
    const { data, errors } = await gateway.request(
      `{ candles(base: "${base}", counter: "native", ${args}) { nodes { tradeCount } } }`,
    );
    return errors?.[0].extensions.code ?? data.candles.nodes.length;
  };
  const from = (day: number) => `from: "${new Date(1000 * (first + day * DAY)).toISOString()}"`;
  try {
    expect(await ask(USD, `resolution: ONE_HOUR, ${from(0)}`)).toBe(5);
    expect(await ask(USD, 'resolution: FIVE_MINUTES')).toBe(3);
    expect(await ask(USD, `resolution: FIVE_MINUTES, ${from(2)}`)).toBe(3);
    expect(await ask(USD, `resolution: FIVE_MINUTES, ${from(1)}`)).toBe('HISTORY_UNAVAILABLE');
    expect(await ask(EUR, 'resolution: ONE_HOUR')).toBe('HISTORY_UNAVAILABLE');
    const statistics = (id: string) =>
      gateway.request(`{ asset(id: "${id}") { periodStats(resolution: ONE_DAY) { nodes { tradeCount } } } }`);
    expect((await statistics(USD)).data.asset.periodStats.nodes[0]).toEqual({ tradeCount: 1 });
    expect((await statistics(EUR)).errors).toMatchObject([{ extensions: { code: 'HISTORY_UNAVAILABLE' } }]);
    expect(await queryOnce(url, 'SELECT DISTINCT asset FROM token_periods')).toEqual([{ asset: USD }]);
  } finally {
    await gateway.stop();
  }
});

test("other contracts' instances and sums are left out, and the choice holds for good", async () => {
  const traffic = trafficUpTo(20);
  const [url, whole] = await Promise.all([createDatabase(), createDatabase()]);
  const flags = ['--only', '--keep', vault, '--state', 'none'];
  await Promise.all([
    traffic.ingest(url, traffic.between(2), ...flags, '--derive', 'kept'),
    traffic.ingest(whole, traffic.between(2), ...flags),
  ]);
  const count = (of: string, rows: string) =>
    valueOf(of, `SELECT count(*)::int FROM ${rows}`) as Promise<number>;
  expect(await count(url, 'revealed_entries')).toBeLessThan(await count(whole, 'revealed_entries'));
  expect(await count(url, 'revealed_entries')).toBeGreaterThan(0);
  expect(await count(url, 'token_sums')).toBe(
    await count(whole, `token_sums WHERE '${vault}' IN (token, holder)`),
  );
  await expect(traffic.ingest(url, traffic.between(20), '--state', 'all')).rejects.toThrow(
    'needs --state none',
  );
  await expect(traffic.ingest(whole, traffic.between(20), '--derive', 'kept')).rejects.toThrow(
    'a new database',
  );
});
