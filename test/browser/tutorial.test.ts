// Follows docs/tutorial.md in an empty folder: its files, its commands, and the page in Chromium.
import { type ChildProcessWithoutNullStreams, execFile, spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Chain, Traffic } from '../../src/simulator/index.ts';
import { type CuttableLine, cuttableLine } from '../support/cuttable-line.ts';
import { type ServedChain, serveChain, untilLedger } from '../support/indexed.ts';
import { scratchFolder } from '../support/sextant.ts';
import { type Chromium, launchChromium } from './chromium.ts';

const ROOT = new URL('../../', import.meta.url).pathname;
const PATIENCE = { timeout: 30_000 };
const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const files = [...tutorial.matchAll(/^`([\w/.]+)`:\n\n```\w+\n([^]*?)```\n/gm)].map(
  ([, name, text]) => [name!, text!] as const,
);

const chain = new Chain();
const traffic = new Traffic(chain);
const close = (ledgers: number) => Array.from({ length: ledgers }, () => traffic.close());
close(60);

const cwd = scratchFolder();
let sextant: ServedChain;
let line: CuttableLine;
let browser: Chromium;
let bundler: ChildProcessWithoutNullStreams | undefined;

beforeAll(async () => {
  [sextant, browser] = await Promise.all([serveChain(chain), launchChromium()]);
  await untilLedger(sextant, chain.sequence);
  line = await cuttableLine(sextant.url);
});
afterAll(() => (bundler?.kill(), line.close(), Promise.all([browser.close(), sextant.stop()])));

function write(name: string, text: string) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), text);
}

const binary = (name: string) => join(ROOT, 'node_modules/.bin', name);
const run = (name: string, ...args: string[]) =>
  promisify(execFile)(binary(name), args, { cwd }).catch(({ stdout, stderr }) =>
    expect.fail(stdout + stderr),
  );

/** In place of `npm install`: this repository's packages, and its client as built. */
async function install() {
  write('package.json', '{ "type": "module" }');
  write('node_modules/stellar-sextant/package.json', readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of readdirSync(join(ROOT, 'node_modules')))
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  const compilerOptions = {
    rootDir: join(ROOT, 'src'),
    outDir: 'node_modules/stellar-sextant/dist',
    noCheck: true,
  };
  write(
    'client.json',
    JSON.stringify({
      extends: join(ROOT, 'tsconfig.build.json'),
      compilerOptions,
      include: [join(ROOT, 'src/client')],
    }),
  );
  await run('tsc', '-p', 'client.json');
}

test("the tutorial's files are the example's", () => {
  expect(files).toHaveLength(5);
  for (const [name, text] of files)
    expect(text).toBe(readFileSync(join(ROOT, 'examples/tutorial', name), 'utf8'));
});

test('its commands give a page that pages back, and stays live and complete across an outage', async () => {
  await install();
  for (const [name, text] of files) write(name, text.replace('127.0.0.1:4000', new URL(line.url).host));
  const commands = [...tutorial.matchAll(/^npx (?!sextant)(.*)$/gm)].map(([, words]) =>
    words!.replace(':4001', ':0').split(' '),
  );
  const [serve, ...flags] = commands.pop()!;
  for (const [name, ...args] of commands) await run(name!, ...args);
  bundler = spawn(binary(serve!), flags, { cwd });
  let printed = '';
  bundler.stderr.on('data', (chunk) => (printed += chunk));
  await expect.poll(() => printed, PATIENCE).toMatch(/http:\S+\/\s/);

  const { page, problems } = await browser.openPage();
  await page.goto(/http:\S+/.exec(printed)![0]);
  const allRows = async () =>
    (
      await sextant.all(`query ($after: String) { transfers(first: 200, after: $after, filter: { assets: ["XLM"], kinds: [TRANSFER] }) {
        nodes { ledgerSequence amount from to } pageInfo { hasNextPage endCursor } } }`)
    ).map(
      ({ ledgerSequence, amount, from, to }) =>
        `Ledger ${ledgerSequence}: ${amount} XLM from ${from.slice(0, 6)} to ${to.slice(0, 6)}`,
    );
  const atFirst = (await allRows()).length;
  /** Everything new, and so many of the rows that there were at first. */
  async function expectShown(past: number) {
    const rows = await allRows();
    await expect
      .poll(() => page.locator('li').allInnerTexts(), PATIENCE)
      .toEqual(rows.slice(0, rows.length - atFirst + past));
    return rows.length;
  }

  await expectShown(10);
  await page.getByText('Older').click();
  await expectShown(20);
  close(10);
  await sextant.catchUp();
  const beforeOutage = await expectShown(20);
  expect(beforeOutage).toBeGreaterThan(atFirst);
  line.cut();
  close(10);
  await sextant.catchUp();
  line.mend();
  expect(await expectShown(20)).toBeGreaterThan(beforeOutage);
  await page.getByText('Older').click();
  await expectShown(30);
  expect(problems).toEqual([]);
});
