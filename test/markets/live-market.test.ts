import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import { Chain, Traffic, writeArchive } from '../../src/simulator/index.ts';
import { hexId } from '../../src/stellar/address.ts';
import { formatAmount } from '../../src/stellar/amount.ts';
import { createDatabase } from '../support/postgres.ts';
import { createQuoteOracle } from '../support/quote-oracle.ts';
import {
  ingestLedgers,
  type RunningSextant,
  runSextant,
  scratchFolder,
  startSextant,
} from '../support/sextant.ts';
import { statementsOf } from '../support/metrics.ts';

const { XLM, USDC, BTC } = DEMO.assets;
const QUOTE = `strictSendPaths(sourceAsset: "${BTC}", sourceAmount: "0.05", destinationAssets: ["${XLM}"]) {
  destinationAmount path { id } asOf { ledger coverage } }`;

const chain = new Chain();
const traffic = new Traffic(chain, { seed: 4, transactionsPerLedger: 8 });
let databaseUrl: string;
let database: pg.Client;
let sextant: RunningSextant;
let indexed = 0;

/** Closes ledgers and indexes them from another process. */
async function advance(ledgers: number) {
  for (let i = 0; i < ledgers; i++) traffic.close();
  const fresh = chain.ledgers.slice(indexed);
  indexed = chain.ledgers.length;
  await ingestLedgers(databaseUrl, chain.network.passphrase, fresh);
}

async function bootstrap() {
  const archive = scratchFolder();
  const flags = ['--archive', archive, '--to', String(writeArchive(chain, archive))];
  indexed = chain.ledgers.length;
  const installation = ['--database-url', databaseUrl, '--passphrase', chain.network.passphrase];
  expect(await runSextant(['ingest', ...installation, ...flags])).toMatchObject({ code: 0 });
}

/** Asks at once, without waiting for the server to hear of the ledger, and checks against the chain's own entries. */
async function expectCurrent(coverage: string) {
  const evaluate = createQuoteOracle(
    chain.state.all('offer').map((offer) => ({ ...offer, id: offer.offerId, seller: offer.sellerId })),
    chain.entries().flatMap(({ value: { data } }) => {
      if (data.type !== 'liquidityPool') return [];
      return {
        ...data.value.body.value,
        ...data.value.body.value.params,
        id: hexId(data.value.liquidityPoolId),
      };
    }),
  );
  const { strictSendPaths: paths } = await sextant.query(`{ ${QUOTE} }`);
  expect(paths.length).toBeGreaterThan(1);
  for (const { destinationAmount, path, asOf } of paths) {
    const assets = [BTC, ...path.map(({ id }: { id: string }) => id), XLM];
    const verdict = evaluate({ kind: 'send', assets, amount: 500_000n });
    expect(verdict.honoured && formatAmount(verdict.destinationAmount)).toBe(destinationAmount);
    expect(asOf).toEqual({ ledger: chain.sequence, coverage });
  }
}

const loads = () => sextant.output.stderr.split('Loaded the markets').length - 1;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  database = new pg.Client(databaseUrl);
  for (let i = 0; i < 10; i++) traffic.close();
  await Promise.all([bootstrap(), database.connect()]);
  sextant = await startSextant(['serve', '--database-url', databaseUrl, '--log-level', 'debug']);
});
afterAll(() => Promise.all([sextant.stop(), database.end()]));

test('the graph is loaded when first asked for, and then follows the log', async () => {
  await sextant.query('{ status { latestLedger } }');
  expect(loads()).toBe(0);
  await expectCurrent('COMPLETE');
  await advance(3);
  await expectCurrent('COMPLETE');
  await expect.poll(loads).toBe(1);
});

test('identical subscriptions share their reads', async () => {
  const document = `subscription { candle(base: "${XLM}", counter: "${USDC}", resolution: ONE_WEEK) { tradeCount } }`;
  const subscribers = Array.from({ length: 40 }, () => sextant.subscribe(document));
  const before = await statementsOf(sextant);
  const first = await Promise.all(subscribers.map(({ next }) => next()));
  await advance(5);
  const second = await Promise.all(subscribers.map(({ next }) => next()));
  expect(second[0].tradeCount).toBeGreaterThan(first[0]?.tradeCount ?? 0);
  expect((await statementsOf(sextant)) - before).toBeLessThan(subscribers.length);
  for (const { close } of subscribers) close();
});

test('a server that has fallen behind the trimmed log loads again', async () => {
  sextant.child.kill('SIGSTOP');
  try {
    for (let i = 0; i < 3; i++) traffic.close();
    chain.closeUntil(chain.sequence + 125);
    await advance(0);
    await advance(1);
  } finally {
    sextant.child.kill('SIGCONT');
  }
  await expectCurrent('COMPLETE');
  await expect.poll(loads).toBe(2);
});

test('a gap marks answers as partial, and a bootstrap makes them whole', async () => {
  for (let i = 0; i < 3; i++) traffic.close();
  indexed = chain.ledgers.length;
  await advance(1);
  const { orderBook } = await sextant.query(
    `{ orderBook(selling: "${XLM}", buying: "${USDC}") { asOf { ledger coverage } } }`,
  );
  expect(orderBook.asOf).toEqual({ ledger: chain.sequence, coverage: 'PARTIAL' });

  await bootstrap();
  await expectCurrent('COMPLETE');
});

test.each([`state_coverage = 'LOADING'`, `state_coverage = 'PARTIAL', state_scope = 'none'`])(
  'there are no quotes with %s',
  async (change) => {
    await database.query(`UPDATE head SET ${change}`);
    const { errors } = await sextant.request(`{ ${QUOTE} }`);
    expect(errors).toMatchObject([{ extensions: { code: 'STATE_UNAVAILABLE' } }]);
  },
);
