import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { MAX_INT64 } from '../../src/stellar/amount.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';

const [issuer, maker, taker] = [account('issuer'), account('maker'), account('taker')];
const asset = (code: string) => `${code}:${issuer}`;
const [USD, TRIO, CHEAP, DUST, OLD] = [
  asset('USD'),
  asset('TRIO'),
  asset('CHEAP'),
  asset('DUST'),
  asset('OLD'),
];
const [HUGE, VAST, ODD] = [asset('HUGE'), asset('VAST'), asset('A\\x22\\x2c')];

/** A Thursday, on which weeks begin. */
const T0 = Date.UTC(2026, 0, 1) / 1000;
const SPANS = {
  ONE_MINUTE: 60,
  FIVE_MINUTES: 300,
  FIFTEEN_MINUTES: 900,
  ONE_HOUR: 3600,
  ONE_DAY: 86_400,
  ONE_WEEK: 604_800,
};
const iso = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');

const chain = new Chain({ firstCloseTime: T0 - 1000 });
chain.fund([issuer, maker, taker], '1000000');
for (const held of [USD, TRIO, CHEAP, DUST, OLD, ODD]) chain.issue(held, [maker, taker], '100000');

/** The maker offers some of an asset at a price in XLM, and the taker takes it all. */
function trade(base: string, price: [number, number], amount = '1') {
  const offer = { amount, price };
  chain.submit({
    source: maker,
    operations: [op.manageSellOffer({ ...offer, selling: base, buying: 'native' })],
  });
  chain.submit({
    source: taker,
    operations: [op.manageBuyOffer({ ...offer, selling: 'native', buying: base })],
  });
}

function close(closeTime?: number) {
  expect(chain.close({ closeTime }).transactions.filter(({ successful }) => !successful)).toEqual([]);
}

function receiveFromPool(sendAsset: string, destAmount: string | bigint) {
  const route = { destination: taker, sendAsset, destAsset: 'native' };
  chain.submit({ source: taker, operations: [op.pathPaymentStrictReceive({ ...route, destAmount })] });
}

/** An ordinary swap between two of one stroop for one. */
function openPool(base: string, price: number) {
  const pair = [base, 'native'] as const;
  const operations = [op.changeTrust(pair), op.liquidityPoolDeposit(pair, ['100', String(100 * price)])];
  chain.submit({ source: maker, operations });
  for (const amount of [1n, '1', 1n]) receiveFromPool(base, amount);
}

for (const price of [2, 5, 3]) trade(TRIO, [price, 1]);
trade(ODD, [1, 2]);
openPool(CHEAP, 3);
openPool(DUST, 43);
close();

// The issuer has no limit, and takes back what it sold so that the taker has room again.
chain.run(taker, op.changeTrust(HUGE), op.changeTrust(VAST));
for (let round = 0; round < 3; round++) {
  chain.run(
    issuer,
    op.payment(taker, VAST, MAX_INT64),
    op.manageSellOffer({ selling: HUGE, buying: VAST, amount: MAX_INT64, price: 1 }),
    op.from(taker, op.manageSellOffer({ selling: VAST, buying: HUGE, amount: MAX_INT64, price: 1 })),
    op.from(taker, op.payment(issuer, HUGE, MAX_INT64)),
  );
}

/** Three ledgers in one minute, which are indexed out of order, and then ever longer pauses. */
const TIMES = [0, 10, 20, 59, 60, 299, 300, 1000, 3599, 3600, 20_000, 86_399, 90_000, 604_799, 604_800];
const LAST = T0 + 700_000;
const firstOfMinute = chain.sequence + 1;
const PRICES: [number, number][] = [
  [3, 1],
  [8, 2],
  [4, 1],
  [1, 2],
  [2, 4],
  [7, 4],
  [9, 5],
];
for (const [i, time] of TIMES.entries()) {
  trade(USD, PRICES[i % PRICES.length]!, String(i + 1));
  // The one swap that is not dust is indexed after some dust and before more. The next minute has only dust.
  if (time <= 60) receiveFromPool(CHEAP, time === 0 ? '1' : 1n);
  close(T0 + time);
}
const windowStart = LAST - (LAST % 60) + 60 - 86_400;
for (const [time, price] of [
  [windowStart - 1, 9],
  [windowStart, 4],
  [windowStart + 7200, 5],
  [LAST, 3],
] as const) {
  trade(USD, [price, 1]);
  if (time < windowStart) trade(OLD, [1, 1]);
  if (time === LAST) trade(ODD, [1, 1]);
  close(time);
}

const FRACTIONS = 'openR { n d } highR { n d } lowR { n d } closeR { n d }';
const FIELDS = `tradeCount baseVolume counterVolume avg open high low close`;
const candlesQuery = (fields: string) => `
  query ($base: AssetId!, $counter: AssetId = "native", $resolution: Resolution = ONE_MINUTE, $offset: Int,
    $from: DateTime, $to: DateTime, $first: Int = 200, $after: String, $order: Order = ASC) {
    candles(base: $base, counter: $counter, resolution: $resolution, offset: $offset, from: $from, to: $to,
      first: $first, after: $after, order: $order) { nodes { ${fields} } pageInfo { hasNextPage endCursor } }
  }`;

let sextant: RunningSextant;
let databaseUrl: string;
const candles = (variables: object, fields = FIELDS) => sextant.all(candlesQuery(fields), { ...variables });

function index(first: number, last: number) {
  const ledgers = chain.ledgers.filter(({ sequence }) => sequence >= first && sequence <= last);
  return ingestLedgers(databaseUrl, chain.network.passphrase, ledgers, '--to', String(last));
}

beforeAll(async () => {
  databaseUrl = await createDatabase();
  await index(firstOfMinute + 2, chain.sequence);
  [sextant] = await Promise.all([
    startSextant(['serve', '--database-url', databaseUrl]),
    index(2, firstOfMinute).then(() => index(firstOfMinute + 1, firstOfMinute + 1)),
  ]);
});
afterAll(() => sextant.stop());

describe('candles', () => {
  test('three prices in one ledger open and close in chain order, from either side', async () => {
    expect(await candles({ base: TRIO })).toEqual([
      {
        tradeCount: 3,
        baseVolume: '3.0000000',
        counterVolume: '10.0000000',
        avg: '3.3333333',
        open: '2.0000000',
        high: '5.0000000',
        low: '2.0000000',
        close: '3.0000000',
      },
    ]);
    expect(await candles({ base: 'native', counter: TRIO })).toEqual([
      {
        tradeCount: 3,
        baseVolume: '10.0000000',
        counterVolume: '3.0000000',
        avg: '0.3000000',
        open: '0.5000000',
        high: '0.5000000',
        low: '0.2000000',
        close: '0.3333333',
      },
    ]);
  });

  test('a 1-for-1 stroop swap in a 3:1 pool counts, but leaves no wick', async () => {
    const only = (price: string) => ({ open: price, high: price, low: price, close: price });
    expect(await candles({ base: CHEAP })).toMatchObject([
      { tradeCount: 3, counterVolume: '1.0000002', ...only('2.9810293') },
      { tradeCount: 4, counterVolume: '1.0000003', ...only('2.9611266') },
      { tradeCount: 1, ...only('1.0000000') },
    ]);
    expect((await candles({ base: CHEAP, resolution: 'FIVE_MINUTES' }))[1]).toMatchObject({
      tradeCount: 5,
      ...only('2.9611266'),
    });
  });

  test("in a 43:1 pool it is past Horizon's limit, and left out", async () => {
    expect(await candles({ base: DUST })).toMatchObject([{ tradeCount: 1, counterVolume: '1.0000000' }]);
  });

  test('volumes go beyond 64 bits', async () => {
    const volume = '2767011611056.4327421';
    expect(await candles({ base: HUGE, counter: VAST, resolution: 'ONE_DAY' })).toMatchObject([
      { tradeCount: 3, baseVolume: volume, counterVolume: volume, avg: '1.0000000' },
    ]);
  });

  test.each([
    ...Object.keys(SPANS).map((resolution) => [resolution, 0] as const),
    ['ONE_HOUR', 1],
    ['ONE_DAY', 1],
    ['ONE_WEEK', 23],
    ['ONE_WEEK', 96],
    ['ONE_WEEK', 149],
  ] as [keyof typeof SPANS, number][])(
    '%s with offset %i equals the trades, in pages of any size and either order',
    async (resolution, offset) => {
      for (const pair of [
        { base: USD, counter: 'native' },
        { base: 'native', counter: USD },
      ]) {
        const trades = await sextant.all(
          `query ($pair: AssetPair, $after: String) { trades(filter: { pair: $pair }, order: ASC, after: $after) {
            nodes { ledgerCloseTime baseAmount price { n d } } pageInfo { hasNextPage endCursor } } }`,
          { pair },
        );
        expect(trades).toHaveLength(TIMES.length + 4);
        const periods = Map.groupBy(trades, ({ ledgerCloseTime }) => {
          const time = Date.parse(ledgerCloseTime) / 1000;
          return time - ((time - offset * 3600) % SPANS[resolution]);
        });
        const expected = [...periods].map(([start, within]) => {
          const prices = within.map(({ price }) => price);
          const values = prices.map(({ n, d }) => n / d);
          return {
            timestamp: iso(start),
            tradeCount: within.length,
            baseVolume: within.reduce((sum, { baseAmount }) => sum + Number(baseAmount), 0).toFixed(7),
            openR: prices[0],
            highR: prices[values.lastIndexOf(Math.max(...values))],
            lowR: prices[values.lastIndexOf(Math.min(...values))],
            closeR: prices.at(-1),
          };
        });
        const fields = `timestamp tradeCount baseVolume ${FRACTIONS}`;
        const series = { ...pair, resolution, offset };
        expect(await candles({ ...series, first: 3 }, fields)).toEqual(expected);
        expect(await candles({ ...series, first: 2, order: 'DESC' }, fields)).toEqual(expected.toReversed());
      }
    },
  );

  test("bounds keep whole candles, and a cursor is Horizon's timestamp", async () => {
    const starts = async (variables: object) => {
      const given = { base: USD, resolution: 'FIVE_MINUTES', ...variables };
      const { nodes } = (await sextant.query(candlesQuery('timestamp'), given)).candles;
      return nodes.map(({ timestamp }: Loose) => Date.parse(timestamp) / 1000 - T0);
    };
    expect(await starts({ from: iso(T0), to: iso(T0 + 1200) })).toEqual([0, 300, 900]);
    expect(await starts({ from: iso(T0 + 1), to: iso(T0 + 1199) })).toEqual([300]);
    expect(await starts({ from: iso(T0 + 1), to: iso(T0 + 2) })).toEqual([]);
    expect(await starts({ after: String((T0 + 300) * 1000), first: 2 })).toEqual([900, 3300]);
  });

  test.each([
    [{ offset: 1 }, 'BAD_USER_INPUT', 'from 0 to 0 hours'],
    [{ resolution: 'ONE_WEEK', offset: 168, first: 1 }, 'BAD_USER_INPUT', 'from 0 to 167 hours'],
    [{ resolution: 'ONE_DAY', offset: -1 }, 'BAD_USER_INPUT', 'from 0 to 23 hours'],
    [{ counter: USD }, 'BAD_USER_INPUT', 'two different assets'],
    [{ from: '2026-02-01', to: '2026-01-01' }, 'BAD_USER_INPUT', 'must not be after'],
    [{ after: 'noon' }, 'INVALID_CURSOR', 'milliseconds'],
    [{ first: 201 }, 'LIMIT_EXCEEDED', '200'],
  ])('refuses %j', async (variables, code, message) => {
    const { errors } = await sextant.request(candlesQuery('timestamp'), { base: USD, ...variables });
    expect(errors).toMatchObject([{ message: expect.stringContaining(message), extensions: { code } }]);
  });
});

describe('tickers', () => {
  const ticker = async (base: string, counter = 'native') =>
    (
      await sextant.query(
        `query ($base: AssetId!, $counter: AssetId!) {
      ticker(base: $base, counter: $counter) { since changePercent ${FIELDS} } }`,
        { base, counter },
      )
    ).ticker;

  test('cover 24 hours to the minute', async () => {
    expect(await ticker(USD)).toEqual({
      since: iso(windowStart),
      changePercent: '-25.0000000',
      tradeCount: 3,
      baseVolume: '3.0000000',
      counterVolume: '12.0000000',
      avg: '4.0000000',
      open: '4.0000000',
      high: '5.0000000',
      low: '3.0000000',
      close: '3.0000000',
    });
    expect(await ticker('native', USD)).toMatchObject({ changePercent: '33.3333333', low: '0.2000000' });
    expect(await ticker(OLD)).toBeNull();
  });

  test("list the busiest pairs, or an asset's own", async () => {
    const list = async (asset: string | null) => {
      const nodes = await sextant.all(
        `query ($asset: AssetId, $after: String) { tickers(asset: $asset, first: 1, after: $after) {
          nodes { base { id } counter { id } tradeCount close } pageInfo { hasNextPage endCursor } } }`,
        { asset },
      );
      return nodes.map(({ base, counter, tradeCount, close }) => [base.id, counter.id, tradeCount, close]);
    };
    expect(await list(null)).toEqual([
      [USD, 'native', 3, '3.0000000'],
      [ODD, 'native', 1, '1.0000000'],
    ]);
    expect(await list('native')).toEqual([
      ['native', USD, 3, '0.3333333'],
      ['native', ODD, 1, '1.0000000'],
    ]);
    expect(await list(OLD)).toEqual([]);
  });
});

test('a subscriber gets the newest candle, the end of it, and each that follows', async () => {
  const subscribe = (base: string) =>
    sextant.subscribe(
      `subscription ($base: AssetId!) {
        candle(base: $base, counter: "native", resolution: ONE_MINUTE) { timestamp tradeCount close } }`,
      { base },
    );
  const [traded, untraded] = [subscribe(USD), subscribe(HUGE)];
  const timestamp = iso(LAST - (LAST % 60));
  expect(await traded.next()).toEqual({ timestamp, tradeCount: 1, close: '3.0000000' });
  expect(await untraded.next()).toBeNull();

  const first = chain.sequence + 1;
  trade(USD, [6, 1]);
  close(LAST + 1);
  trade(USD, [7, 1]);
  close(LAST + 60);
  trade(USD, [8, 1]);
  close(LAST + 120);
  await index(first, chain.sequence);
  expect(await traded.next()).toEqual({ timestamp, tradeCount: 2, close: '6.0000000' });
  expect(await traded.next()).toMatchObject({ tradeCount: 1, close: '7.0000000' });
  expect(await traded.next()).toMatchObject({ tradeCount: 1, close: '8.0000000' });
  traded.close();
  untraded.close();
});
