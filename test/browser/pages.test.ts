import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { exampleTabs } from '../../src/server/pages/examples.ts';
import { untilServed } from '../server/probing.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { type RunningSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { type Chromium, launchChromium } from './chromium.ts';

const SCREENSHOTS = process.env.SCREENSHOT_DIR ?? scratchFolder();
const PATIENCE = { timeout: 30_000 };

let server: RunningSextant;
let browser: Chromium;

beforeAll(async () => {
  const databaseUrl = await createDatabase();
  [server, browser] = await Promise.all([startSextant(['--database-url', databaseUrl]), launchChromium()]);
  await untilServed(server, 150);
}, 120_000);
afterAll(() => Promise.all([server.stop(), browser.close()]));

test('/ shows the network and its progress, and leads to GraphiQL', async () => {
  const { page, problems } = await browser.openPage();
  await page.goto(new URL('/', server.url).href);
  await expect.poll(() => page.textContent('#state'), PATIENCE).toBe('Caught up');
  expect(await page.textContent('h2')).toBe('Simulated network');
  expect(await page.textContent('#passphrase')).toBe('Sextant Simulated Network');
  const latest = async () => Number(await page.textContent('#latest'));
  await expect.poll(latest, PATIENCE).toBeGreaterThan(await latest());
  await page.screenshot({ path: join(SCREENSHOTS, 'landing.png') });
  await page.getByRole('link', { name: 'Open GraphiQL' }).click();
  await page.getByRole('tab', { name: 'Latest' }).waitFor();
  expect(problems).toEqual([]);
}, 120_000);

test('every tab of GraphiQL returns data, with nothing from outside', async () => {
  const { page, problems } = await browser.openPage();
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  const introspection = page.waitForResponse((reply) => /__schema/.test(reply.request().postData() ?? ''));
  await page.goto(server.url);
  expect((await (await introspection).json()).errors).toBeUndefined();

  const expected: Record<string, string> = {
    Latest: '"hash"',
    Payments: '"amount"',
    Balances: '"spendable"',
    OrderBook: '"price"',
    Paths: '"destinationAmount"',
    Events: '"fields": {',
    Live: '"kind"',
  };
  expect(exampleTabs('simulated')).toHaveLength(Object.keys(expected).length);
  const answer = async () => (await page.locator('.result-window').innerText()).replace(/\s+/g, ' ');
  for (const [name, text] of Object.entries(expected)) {
    await page.getByRole('tab', { name }).click();
    await expect.poll(() => page.locator('.graphiql-query-editor').innerText(), PATIENCE).toContain(name);
    // GraphiQL takes a moment to notice another operation, and then puts it in the address.
    if (name !== 'Latest') await page.waitForURL(new RegExp(`\\+${name}`));
    await page.locator('.graphiql-execute-button').click();
    await expect.poll(answer, PATIENCE).toContain(text);
    expect(await answer()).not.toContain('"errors"');
    await page.screenshot({ path: join(SCREENSHOTS, `graphiql-${name}.png`) });
  }
  expect(page.workers().length).toBeGreaterThan(0);
  expect(problems).toEqual([]);
}, 240_000);

test('/ shows why ingestion stopped as text, on a small dark screen', async () => {
  const stopped = await createDatabase();
  const other = await startSextant(['serve', '--database-url', stopped, '--passphrase', '<b>Ours</b>']);
  try {
    await queryOnce(stopped, `UPDATE head SET ingestion_error = '<img src=x> is corrupt'`);
    const { page, problems } = await browser.openPage({ width: 380, height: 700, colorScheme: 'dark' });
    await page.goto(new URL('/', other.url).href);
    await expect.poll(() => page.textContent('#problem'), PATIENCE).toContain('<img src=x> is corrupt');
    expect(await page.textContent('#passphrase')).toBe('<b>Ours</b>');
    await page.screenshot({ path: join(SCREENSHOTS, 'landing-stopped.png') });
    expect(problems).toEqual([]);
  } finally {
    await other.stop();
  }
}, 120_000);
