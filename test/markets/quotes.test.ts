import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, Chain, op, poolId, TRUSTLINE_FLAGS, ACCOUNT_FLAGS } from '../../src/simulator/index.ts';
import { hexId, muxedAddress } from '../../src/stellar/address.ts';
import { formatAmount, MAX_INT64 } from '../../src/stellar/amount.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const [issuer, maker, alice, bob] = [account('issuer'), account('maker'), account('alice'), account('bob')];
const [collector, strictIssuer] = [account('collector'), account('strict issuer')];
const asset = (code: string) => `${code}:${issuer}`;
const [USD, EUR, GOLD, OWN, DEEP] = [asset('USD'), asset('EUR'), asset('GOLD'), asset('OWN'), asset('DEEP')];
const BARRED = `BARRED:${strictIssuer}`;
const COLLECTION = Array.from({ length: 20 }, (_, i) => asset(`ITEM${i}`));

const sell = (selling: string, buying: string, amount: string, price: [number, number]) =>
  op.manageSellOffer({ selling, buying, amount, price });
const pool = (a: string, b: string, amounts: [string | bigint, string | bigint]) => [
  op.changeTrust([a, b]),
  op.liquidityPoolDeposit([a, b], amounts),
];

const chain = new Chain();
chain.fund([issuer, strictIssuer, maker, alice, bob, collector], '100000');
for (const held of [USD, EUR, GOLD, OWN]) chain.issue(held, [maker, alice, bob]);
chain.issue(DEEP, [maker], MAX_INT64 - 10n);
chain.run(
  maker,
  sell(USD, 'native', '10', [4, 1]),
  sell(USD, 'native', '5', [8, 2]),
  sell(USD, 'native', '300', [43, 10]),
  sell('native', USD, '90', [1, 3]),
  sell(GOLD, EUR, '1', [77, 3]),
  sell(GOLD, EUR, '9', [79, 3]),
  ...pool('native', USD, ['500', '100']),
  ...pool(USD, EUR, ['1100', '1000']),
  ...pool('native', DEEP, ['1000', MAX_INT64 - 10n]),
);
chain.run(alice, sell(OWN, 'native', '100', [2, 1]));
chain.run(collector, ...COLLECTION.map((item) => op.changeTrust(item)));
chain.run(issuer, ...COLLECTION.map((item) => sell(item, 'native', '100', [1, 1])));
chain.run(
  strictIssuer,
  op.from(collector, op.changeTrust(BARRED)),
  op.setOptions({ setFlags: ACCOUNT_FLAGS.authRevocable }),
  op.setTrustLineFlags(collector, BARRED, { clear: TRUSTLINE_FLAGS.authorized }),
  sell(BARRED, 'native', '100', [1, 1]),
);

let sextant: ServedChain;
beforeAll(async () => {
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

const literal = (args: object) =>
  Object.entries(args)
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join(', ');

const PATH = `sourceAsset { id } sourceAmount destinationAsset { id } destinationAmount path { id }
  hops { venue liquidityPoolId sourceAmount destinationAmount } ledger exhaustive`;

async function send(args: object): Promise<Loose[]> {
  return (await sextant.query(`{ strictSendPaths(${literal(args)}) { ${PATH} } }`)).strictSendPaths;
}

async function receive(args: object): Promise<Loose[]> {
  return (await sextant.query(`{ strictReceivePaths(${literal(args)}) { ${PATH} } }`)).strictReceivePaths;
}

describe('orderBook', () => {
  const book = async (args: object) =>
    (
      await sextant.query(`{ orderBook(${literal(args)}) {
        ledger asks { price priceR { n d } amount } bids { price amount }
        pool { id feeBp baseReserve counterReserve price liquidityPool { id } } } }`)
    ).orderBook;

  test('sums equal prices, and shows the pool beside them', async () => {
    const id = hexId(poolId('native', USD));
    expect(await book({ selling: USD, buying: 'XLM' })).toEqual({
      ledger: chain.sequence,
      asks: [
        { price: '4.0000000', priceR: { n: '4', d: '1' }, amount: '15.0000000' },
        { price: '4.3000000', priceR: { n: '43', d: '10' }, amount: '300.0000000' },
      ],
      bids: [{ price: '3.0000000', amount: '90.0000000' }],
      pool: {
        id,
        feeBp: 30,
        baseReserve: '100.0000000',
        counterReserve: '500.0000000',
        price: '5.0000000',
        liquidityPool: { id },
      },
    });
    expect(await book({ selling: 'XLM', buying: USD, depth: 1 })).toMatchObject({
      bids: [{ price: '0.2500000', amount: '15.0000000' }],
      pool: { baseReserve: '500.0000000', price: '0.2000000' },
    });
    expect(await book({ selling: GOLD, buying: OWN })).toMatchObject({ asks: [], bids: [], pool: null });
  });
});

describe('paths', () => {
  test('maxHops and pathsPerAsset bound the answer', async () => {
    const request = { sourceAsset: 'native', sourceAmount: '100', destinationAssets: [GOLD, 'native'] };
    expect((await send(request)).map(({ path }) => path)).toEqual([[{ id: USD }, { id: EUR }], []]);
    expect(await send({ ...request, maxHops: 2, pathsPerAsset: 1 })).toMatchObject([
      { destinationAmount: '100.0000000', hops: [] },
    ]);
  });

  test('a reserve near 2^63 pays out exactly, and takes in no more than fits', async () => {
    // As much is paid in as the pool holds.
    const payout = (9970n * (MAX_INT64 - 10n)) / 19_970n;
    expect(
      await send({ sourceAsset: 'native', sourceAmount: '1000', destinationAssets: [DEEP] }),
    ).toMatchObject([{ destinationAmount: formatAmount(payout) }]);
    expect(
      await send({ sourceAsset: DEEP, sourceAmount: '900000000', destinationAssets: ['native'] }),
    ).toEqual([]);
  });

  test('one stroop buys nothing that costs more, and costs a whole stroop', async () => {
    const stroop = '0.0000001';
    expect(await send({ sourceAsset: 'native', sourceAmount: stroop, destinationAssets: [USD] })).toEqual([]);
    expect(
      await receive({ destinationAsset: 'native', destinationAmount: stroop, sourceAssets: [USD] }),
    ).toMatchObject([{ sourceAmount: stroop }]);
  });

  test("there is no quote where the only route is the sender's own offer", async () => {
    const sent = { sourceAsset: 'native', sourceAmount: '2', destinationAssets: [OWN] };
    const received = { destinationAsset: OWN, destinationAmount: '1', sourceAssets: ['native'] };
    expect(await send({ ...sent, sender: bob })).toMatchObject([{ destinationAmount: '1.0000000' }]);
    expect(await receive({ ...received, sender: bob })).toMatchObject([{ sourceAmount: '2.0000000' }]);
    expect(await send({ ...sent, sender: alice })).toEqual([]);
    expect(await receive({ ...received, sender: muxedAddress(alice, 7n) })).toEqual([]);
    const fromAccount = await receive({
      destinationAsset: OWN,
      destinationAmount: '1',
      sourceAccount: alice,
    });
    expect(fromAccount.map(({ sourceAsset }) => sourceAsset.id)).toEqual([OWN]);
  });

  test('an account stands for all that it may hold, however many trustlines it has', async () => {
    const paths = await send({ sourceAsset: 'native', sourceAmount: '1', destinationAccount: collector });
    expect(new Set(paths.map(({ destinationAsset }) => destinationAsset.id))).toEqual(
      new Set([...COLLECTION, 'native']),
    );
    expect(
      await send({ sourceAsset: 'native', sourceAmount: '1', destinationAccount: account('nobody') }),
    ).toEqual([]);
  });

  test('an account pays only with what it can spend', async () => {
    // Alice holds 10,000, and her offer has promised 100 of them.
    const request = { destinationAsset: OWN, sourceAccount: alice };
    expect(await receive({ ...request, destinationAmount: '9900' })).toHaveLength(1);
    expect(await receive({ ...request, destinationAmount: '9900.0000001' })).toEqual([]);
  });

  test.each(['send', 'receive'])('a strict %s at our quote moves exactly its amounts', async (kind) => {
    const [quote] = await (kind === 'send'
      ? send({ sourceAsset: 'native', sourceAmount: '177.7777777', destinationAssets: [GOLD], sender: alice })
      : receive({
          destinationAsset: GOLD,
          destinationAmount: '1.2345679',
          sourceAssets: ['native'],
          sender: alice,
        }));
    expect(quote).toMatchObject({ ledger: chain.sequence, exhaustive: true });
    expect(quote.hops.map(({ venue }: Loose) => venue)).toEqual(['ORDERBOOK', 'LIQUIDITY_POOL', 'ORDERBOOK']);

    const { sourceAmount, destinationAmount } = quote;
    const route = {
      destination: bob,
      sendAsset: 'native',
      destAsset: GOLD,
      path: quote.path.map(({ id }: Loose) => id),
    };
    const [lumens, gold] = [chain.balance(alice), chain.balance(bob, GOLD)];
    const { feeCharged } = chain.run(
      alice,
      kind === 'send'
        ? op.pathPaymentStrictSend({ ...route, sendAmount: sourceAmount, destMin: destinationAmount })
        : op.pathPaymentStrictReceive({ ...route, sendMax: sourceAmount, destAmount: destinationAmount }),
    );
    expect(formatAmount(lumens - feeCharged - chain.balance(alice))).toBe(sourceAmount);
    expect(formatAmount(chain.balance(bob, GOLD) - gold)).toBe(destinationAmount);
    await sextant.catchUp();
  });
});

const SEND = 'strictSendPaths(sourceAsset: "native", sourceAmount: "1"';
test.each([
  [`${SEND})`, 'BAD_USER_INPUT', 'exactly one of'],
  [`${SEND}, destinationAssets: [], destinationAccount: "${bob}")`, 'BAD_USER_INPUT', 'exactly one of'],
  [`${SEND}, destinationAssets: [], maxHops: 6)`, 'BAD_USER_INPUT', 'maxHops must be from 1 to 5'],
  [
    `${SEND}, destinationAssets: [], pathsPerAsset: 0)`,
    'BAD_USER_INPUT',
    'pathsPerAsset must be from 1 to 5',
  ],
  [
    `${SEND}, destinationAccount: "${poolId('native', USD)}")`,
    'BAD_USER_INPUT',
    'not the address of an account',
  ],
  [
    'strictSendPaths(sourceAsset: "XLM", sourceAmount: "0", destinationAssets: [])',
    'BAD_USER_INPUT',
    '0.0000001',
  ],
  ['orderBook(selling: "XLM", buying: "native")', 'BAD_USER_INPUT', 'two different assets'],
  [`orderBook(selling: "XLM", buying: "${USD}", depth: 201)`, 'LIMIT_EXCEEDED', 'at most 200'],
])('refuses %s', async (field, code, message) => {
  const { errors } = await sextant.request(`{ ${field} { ledger } }`);
  expect(errors).toMatchObject([{ message: expect.stringContaining(message), extensions: { code } }]);
});

test('subscribers hear of a book or a quote only when it changes', async () => {
  const book = sextant.subscribe(`subscription {
    orderBook(selling: "${OWN}", buying: "native") { ledger asks { price } } }`);
  const quote = sextant.subscribe(
    `subscription { strictSendPaths(sourceAsset: "native", sourceAmount: "6", destinationAssets: ["${OWN}"]) {
      ledger destinationAmount } }`,
    {},
    'sse',
  );
  expect(await book.next()).toEqual({ ledger: chain.sequence, asks: [{ price: '2.0000000' }] });
  expect(await quote.next()).toEqual([{ ledger: chain.sequence, destinationAmount: '3.0000000' }]);

  chain.run(maker, sell(GOLD, EUR, '1', [99, 1]));
  await sextant.catchUp();
  chain.run(maker, sell(OWN, 'native', '50', [3, 2]));
  await sextant.catchUp();
  expect(await book.next()).toEqual({
    ledger: chain.sequence,
    asks: [{ price: '1.5000000' }, { price: '2.0000000' }],
  });
  expect(await quote.next()).toEqual([{ ledger: chain.sequence, destinationAmount: '4.0000000' }]);
  book.close();
  quote.close();
});
