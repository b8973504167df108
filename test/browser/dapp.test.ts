import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import { Chain, op, Traffic } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { printed } from '../support/processes.ts';
import { type Chromium, launchChromium } from './chromium.ts';

const SERVE = new URL('../../examples/dapp/serve.ts', import.meta.url).pathname;
const { alice, bob } = DEMO.accounts;
const PATIENCE = { timeout: 30_000 };

const chain = new Chain();
const traffic = new Traffic(chain);
for (let i = 0; i < 40; i++) traffic.close();

let sextant: ServedChain;
let browser: Chromium;
let example: ChildProcessWithoutNullStreams;
let page: Page;
let problems: string[];

/** The page reaches the gateway through this, so that a test can cut the line. */
const sockets = new Set<Socket>();
let isCut = false;
const line = createServer((near) => {
  if (isCut) return void near.destroy();
  const far = connect(Number(new URL(sextant.url).port), '127.0.0.1');
  for (const socket of [near, far]) sockets.add(socket.on('error', () => {}));
  near.pipe(far).pipe(near);
});

function cut() {
  isCut = true;
  for (const socket of sockets) socket.destroy();
}

beforeAll(async () => {
  [sextant, browser] = await Promise.all([serveChain(chain), launchChromium()]);
  await once(line.listen(0, '127.0.0.1'), 'listening');
  const gateway = `http://127.0.0.1:${(line.address() as AddressInfo).port}/graphql`;
  example = spawn(process.execPath, [SERVE, '--gateway', gateway, '--port', '0']);
  const url = await printed(example, /(?<=Open )\S+(?=\n)/);
  ({ page, problems } = await browser.openPage());
  await page.goto(url);
});

afterAll(async () => {
  example?.kill();
  cut();
  line.close();
  await Promise.all([browser?.close(), sextant?.stop()]);
});

const textOf = (selector: string) => expect.poll(() => page.locator(selector).textContent(), PATIENCE);

/** The list on the page is the newest records of the gateway's, each once. */
async function expectFeed(name: string, filter: string, atLeast: number) {
  const data = await sextant.query(`{ ${name}(filter: ${filter}, first: 50) { nodes { id } } }`);
  const newest: string[] = data[name].nodes.map(({ id }: Loose) => id);
  const shown = () =>
    page.locator(`#${name} li`).evaluateAll((rows: Loose[]) => rows.map((row) => row.dataset.id));
  await expect
    .poll(async () => (await shown()).slice(0, atLeast), PATIENCE)
    .toEqual(newest.slice(0, atLeast));
  const ids = await shown();
  expect(ids).toEqual(newest.slice(0, ids.length));
}

const expectActivity = (atLeast: number) => expectFeed('activity', `{ address: "${alice}" }`, atLeast);
const expectEvents = (atLeast: number) =>
  expectFeed('events', `{ contracts: ["${DEMO.contracts.vault}"] }`, atLeast);

async function expectQuote(amount: string) {
  const [from, to] = await Promise.all([page.inputValue('#base'), page.inputValue('#counter')]);
  const { strictSendPaths } = await sextant.query(`{
    strictSendPaths(sourceAsset: "${from}", sourceAmount: "${amount}", destinationAssets: ["${to}"]) { destinationAmount } }`);
  const shown = async () => Number((await page.textContent('#received'))!.replaceAll(',', ''));
  await expect.poll(shown, PATIENCE).toBe(Number(strictSendPaths[0].destinationAmount));
}

test('shows an account, a market and decoded events', async () => {
  await textOf('#network').toBe('Simulated network');
  for (const held of [/XLM[\d,.]+/, /USDC[\d,.]+/, /STAR contract[\d,.]+/])
    await textOf('#balances').toMatch(held);
  await expectActivity(12);
  await expectEvents(5);
  await textOf('#events li:first-child').toMatch(/^(Deposit|Withdraw).*ownerG...….*amount\d+saved\d+$/);
  await expectQuote('1000');
  await expect.poll(() => page.locator('.book li').count(), PATIENCE).toBe(16);
  await textOf('#ticker').toMatch(/%24 h volume/);

  const candlePixels = () =>
    page
      .locator('#chart canvas')
      .first()
      .evaluate((canvas: Loose) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xff9acf3e || pixel === 0xff8a70f2)
          .length;
      });
  await expect.poll(candlePixels, PATIENCE).toBeGreaterThan(500);
});

test('quotes what is typed, and says what is wrong with it', async () => {
  await page.fill('#sent', 'plenty');
  await page.press('#sent', 'Enter');
  await textOf('#swap-panel [role=alert]').toContain('Expected an amount');
  await page.fill('#sent', '1,000.5');
  await page.press('#sent', 'Enter');
  await textOf('#swap-panel [role=alert]').toMatch(/^Type the amount without commas/);
  await page.fill('#sent', '12.5');
  await page.press('#sent', 'Enter');
  await expectQuote('12.5');
  await textOf('#swap-panel [role=alert]').toBe('');
});

test('values the portfolio, and charts the hours', async () => {
  const { account, networkStats } = await sextant.query(`{
    account(id: "${alice}") { portfolio(quote: "${await page.inputValue('#counter')}") { totalValue } }
    networkStats(resolution: ONE_HOUR) { nodes { transactionCount } } }`);
  const total = async () => parseFloat((await page.textContent('#total strong'))!.replaceAll(',', ''));
  await expect.poll(total, PATIENCE).toBeCloseTo(Number(account.portfolio.totalValue), 1);
  expect(await page.locator('#hours li').count()).toBe(networkStats.nodes.length);
  expect(await page.getAttribute('#hours li:last-child', 'title')).toContain(
    ` ${networkStats.nodes[0].transactionCount} transactions`,
  );
});

test('searches, opens what it finds, and has words for a bad address', async () => {
  async function type(selector: string, text: string) {
    await page.fill(selector, text);
    await page.press(selector, 'Enter');
  }
  await type('#text', 'usd');
  await textOf('#found').toMatch(/^AssetUSDC of G...…....: [\d.]+ \w+$/);
  await type('#account', 'nobody');
  await textOf('#account-panel [role=alert]').toMatch(/^Expected an address/);
  await type('#text', alice);
  await page.click('#found button');
  await expectActivity(12);
});

test('shows a memo as text', async () => {
  const memo = '<img src=x onerror=boom()>';
  chain.submit({ source: bob, memo, operations: [op.payment(alice, 'native', '1234.5')] }).close();
  await sextant.catchUp();
  await textOf('#activity li:first-child').toContain(`+1,234.50 XLM${memo}`);
  expect(await page.locator('#activity img').count()).toBe(0);
});

test('misses and repeats nothing when the connection drops', async () => {
  cut();
  await textOf('#connection').toBe('reconnecting');
  for (let i = 0; i < 4; i++) {
    chain.submit({ source: bob, operations: [op.payment(alice, 'native', '1')] });
    traffic.close();
  }
  await sextant.catchUp();
  isCut = false;
  await textOf('#connection').toBe('live');
  await expectActivity(17);
  await expectEvents(5);
  await expectQuote('12.5');
  expect(problems).toEqual([]);
});
