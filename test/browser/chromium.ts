// Headless Chromium for tests of pages that must work with no network but loopback.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Stops what request routing does not see, such as a preconnect.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found =
    process.env.CHROMIUM_BIN ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (!found) throw new Error('These tests need Chromium: put it on PATH, or name it in CHROMIUM_BIN.');
  return found;
}

function leavesLoopback({ protocol, hostname }: URL) {
  return /^(http|ws)s?:$/.test(protocol) && !['127.0.0.1', 'localhost'].includes(hostname);
}

/** The caller closes it. */
export async function launchChromium() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });

  /** A fresh page. `problems` gathers its uncaught errors and its refused requests: assert that it is empty. */
  async function openPage({ width = 1280, height = 800, colorScheme = 'light' as 'light' | 'dark' } = {}) {
    const context = await browser.newContext({ viewport: { width, height }, colorScheme });
    const problems: string[] = [];
    await context.route(leavesLoopback, (route) => {
      problems.push(`outside request: ${route.request().url()}`);
      return route.abort();
    });
    const page = await context.newPage();
    page.on('websocket', (socket) => {
      if (leavesLoopback(new URL(socket.url()))) problems.push(`outside request: ${socket.url()}`);
    });
    page.on('pageerror', (error) => problems.push(`uncaught: ${error.message}`));
    return { page, problems };
  }

  return { openPage, close: () => browser.close() };
}

export type Chromium = Awaited<ReturnType<typeof launchChromium>>;
