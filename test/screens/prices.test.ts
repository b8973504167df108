// Prices, portfolios and the token picker.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { account, Chain, op, Token, TOKEN_WASM, tokenDeployment } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const [issuer, faker, maker, ann] = ['issuer', 'faker', 'maker', 'ann'].map(account) as [
  string,
  string,
  string,
  string,
];
const [USDC, BTC, EUR, THIN, WIDE] = ['USDC', 'BTC', 'EUR', 'THIN', 'WIDE'].map(
  (code) => `${code}:${issuer}`,
) as [string, string, string, string, string];
const [FAKE, LOWER] = [`USDC:${faker}`, `usdcoin:${faker}`];

type Price = [number, number];
const sell = (selling: string, buying: string, amount: string, price: Price) =>
  op.manageSellOffer({ selling, buying, amount, price });
/** Prices are in XLM. */
const book = (asset: string, amounts: [string, string], [n, d]: Price, ask: Price) => [
  sell('native', asset, amounts[0], [d, n]),
  sell(asset, 'native', amounts[1], ask),
];

const chain = new Chain();
chain.fund([issuer, faker, maker, ann], '1000000');
for (const asset of [USDC, BTC, EUR, THIN, WIDE]) chain.issue(asset, [maker, ann], '100000');
chain.issue(FAKE, [maker]);
chain.issue(LOWER, [maker, ann, issuer]);
chain.run(
  maker,
  ...book(USDC, ['100000', '10000'], [49, 10], [51, 10]),
  ...book(BTC, ['100000', '1'], [499_000, 1], [501_000, 1]),
  ...book(THIN, ['1', '1'], [99, 100], [101, 100]),
  ...book(WIDE, ['1000', '1000'], [1, 1], [2, 1]),
);
chain.run(ann, op.changeTrust([EUR, USDC]), op.liquidityPoolDeposit([EUR, USDC], ['50000', '60000']));
chain.run(ann, op.uploadWasm(TOKEN_WASM));
chain.run(
  ann,
  op.deploy(ann, {
    ...tokenDeployment({ name: 'Points', symbol: 'PTS', decimals: 2, admin: ann }),
    salt: 'points',
  }),
);
chain.run(ann, op.invoke(new Token(chain.contractId(ann, 'points')).mint(ann, 150n)));
const buy = (destAsset: string, sendAmount: string) =>
  op.pathPaymentStrictSend({ sendAsset: 'native', sendAmount, destAsset, destination: ann });
for (let i = 0; i < 3; i++) chain.run(ann, buy(USDC, '102'), buy(BTC, '50.1'), buy(THIN, '0.101'));

let sextant: ServedChain;
beforeAll(async () => {
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

async function priceOf({ query }: Pick<ServedChain, 'query'>, asset: string, quote: string, size?: string) {
  const data = await query(
    `query ($size: Amount) { asset(id: "${asset}") { price(quote: "${quote}", size: $size) {
      price source path { id } ledgerSequence observedAt ageSeconds } } }`,
    { size },
  );
  return data.asset.price;
}

test.for<[string, string, number, string, string[]]>([
  [USDC, 'native', 5, 'ORDERBOOK', []],
  ['native', USDC, 0.2, 'ORDERBOOK', []],
  [EUR, USDC, 1.2, 'LIQUIDITY_POOL', []],
  [BTC, USDC, 100_000, 'ROUTE', ['native']],
  [USDC, BTC, 0.00001, 'ROUTE', ['native']],
  [THIN, THIN, 1, 'SAME_ASSET', []],
])('%s in %s is %d', async ([asset, quote, expected, source, path]) => {
  const found = await priceOf(sextant, asset, quote);
  expect(found).toMatchObject({
    source,
    path: path.map((id) => ({ id })),
    ledgerSequence: chain.sequence,
    ageSeconds: expect.any(Number),
  });
  expect(found.price / expected).toBeCloseTo(1, 2);
});

test('a shallow or wide market has no price, unless the size asked for fits it', async () => {
  for (const asset of [THIN, WIDE, FAKE]) expect(await priceOf(sextant, asset, 'native')).toBeNull();
  expect(Number((await priceOf(sextant, THIN, 'native', '0.5')).price)).toBeCloseTo(1, 3);
  expect(await priceOf(sextant, USDC, 'native', '900000')).toBeNull();
});

test('without state, trades give prices and tokens still have a display', async () => {
  const bare = await serveChain(chain, { ingest: ['--state', 'none'] });
  onTestFinished(async () => {
    await bare.stop();
  });
  await bare.catchUp();
  expect(await priceOf(bare, USDC, 'native')).toMatchObject({
    price: '5.1000000',
    source: 'TRADES',
    path: [],
  });
  expect(await priceOf(bare, BTC, USDC)).toMatchObject({ price: '98235.2941176', path: [{ id: 'native' }] });
  expect(await priceOf(bare, USDC, BTC)).toMatchObject({ price: '0.000010179640719' });
  expect(await priceOf(bare, THIN, 'native')).toBeNull();
  expect(
    await bare.query(
      `{ contract(id: "${chain.network.assetContract(BTC)}") { display { symbol decimals } } }`,
    ),
  ).toEqual({ contract: { display: { symbol: 'BTC', decimals: 7 } } });
});

test('a portfolio values every kind of balance that has a price', async () => {
  const { account } = await sextant.query(`{ account(id: "${ann}") { portfolio(quote: "${USDC}") {
    totalValue unpricedCount hasMoreTokens holdings { kind display { symbol } amount value price { price } } } } }`);
  const { holdings, totalValue, ...rest } = account.portfolio;
  const bySymbol = Object.fromEntries(holdings.map((holding: Loose) => [holding.display.symbol, holding]));
  expect(Object.keys(bySymbol).slice(0, 5)).toEqual(['BTC', 'XLM', 'EUR/USDC', 'EUR', 'USDC']);
  expect(bySymbol.USDC.value).toBe('40060.0000000');
  expect(bySymbol['EUR/USDC'].value / 120_000).toBeCloseTo(1, 3);
  expect(bySymbol.PTS).toMatchObject({ kind: 'CONTRACT_TOKEN', amount: '1.50', value: null });
  const stroops = (amount: string | null) => BigInt(amount?.replace('.', '') ?? 0);
  expect(stroops(totalValue)).toBe(
    holdings.reduce((sum: bigint, { value }: Loose) => sum + stroops(value), 0n),
  );
  expect(rest).toEqual({
    unpricedCount: holdings.filter(({ value }: Loose) => value === null).length,
    hasMoreTokens: false,
  });
});

test('tickers take either side', async () => {
  const PAIRS = '{ nodes { base { id } counter { id } close } }';
  const { inUsdc, both } = await sextant.query(
    `{ inUsdc: tickers(quote: "${USDC}") ${PAIRS} both: tickers(asset: "${BTC}", quote: "XLM") ${PAIRS} }`,
  );
  expect(inUsdc.nodes).toEqual([{ base: { id: 'native' }, counter: { id: USDC }, close: '0.1960784' }]);
  expect(both.nodes).toEqual([{ base: { id: BTC }, counter: { id: 'native' }, close: '501000.0000000' }]);
});

test('the picker matches a prefix in any case, and ranks by holders or volume', async () => {
  const pick = async (codePrefix: string, orderBy: string) =>
    (
      await sextant.all(
        `query ($filter: AssetFilter, $after: String) { assets(filter: $filter, orderBy: ${orderBy}, first: 1, after: $after) {
        nodes { id } pageInfo { hasNextPage endCursor } } }`,
        { filter: { codePrefix } },
      )
    ).map(({ id }) => id);
  expect(await pick(' uSd', 'HOLDERS')).toEqual([LOWER, USDC, FAKE]);
  expect(await pick('usdc', 'VOLUME')).toEqual([USDC, LOWER, FAKE]);
  expect(await pick('USDCO', 'ID')).toEqual([LOWER]);
  expect((await pick('', 'VOLUME')).slice(0, 3)).toEqual([USDC, BTC, THIN]);
  await expect(pick('%', 'ID')).rejects.toThrow('at most 12 letters or digits');
});
