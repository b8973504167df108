// Installs the committed tree the two ways a user can, and runs it on the machine's own Node.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { graphqlClient } from '../support/graphql-client.ts';
import { isRunning, printed } from '../support/processes.ts';

const INSTALL_MS = 900_000;
const PATIENTLY = { timeout: 30_000 };
const repository = join(import.meta.dirname, '..', '..');

// Mode 700, like a private home.
const home = fs.mkdtempSync(join(tmpdir(), 'sextant-install-'));
afterAll(() => fs.rmSync(home, { recursive: true }), INSTALL_MS);

/** A user's environment: without what npm adds for scripts, our Node included, or settings for Sextant. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|SEXTANT_|DATABASE_URL|NODE_ENV)/.test(name),
    ),
  ),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity })).stdout;
}

async function packTarball(): Promise<string> {
  const clone = join(home, 'clone');
  await run(home, 'git', 'clone', '--quiet', repository, clone);
  fs.symlinkSync(join(repository, 'node_modules'), join(clone, 'node_modules'));
  await run(clone, 'npm', 'pack');
  return join(clone, fs.globSync('*.tgz', { cwd: clone })[0]!);
}

describe.for([
  // A plugin that takes a newer graphql must not leave the project with two copies of it.
  { way: 'tarball', locate: packTarball, flags: ['--ignore-scripts', '@graphql-yoga/plugin-jwt'] },
  { way: 'git', locate: async () => `git+${pathToFileURL(repository).href}`, flags: [] },
])('installed from $way', ({ way, locate, flags }) => {
  const folder = join(home, way);
  const command = join(folder, 'node_modules', '.bin', 'sextant');
  const dataDir = join(folder, 'data');

  beforeAll(async () => {
    fs.mkdirSync(folder);
    await run(folder, 'npm', 'install', '--prefix', folder, '--prefer-offline', ...flags, await locate());
  }, INSTALL_MS);

  async function start(...args: string[]) {
    const sextant = spawn(command, [...args, '--port', '0'], {
      cwd: folder,
      env: { ...env, SEXTANT_DATA_DIR: dataDir },
    });
    onTestFinished(() => void sextant.kill('SIGKILL'));
    const url = await printed(sextant, /http:\/\/127\.0\.0\.1:\d+\/graphql/);
    const [pidFile] = fs.globSync('**/postmaster.pid', { cwd: dataDir });
    const postgres = Number.parseInt(fs.readFileSync(join(dataDir, pidFile!), 'utf8'));
    expect(isRunning(postgres)).toBe(true);
    return { sextant, url, postgres };
  }

  test('it indexes, answers and shows GraphiQL, then stops cleanly', async () => {
    const { sextant, url, postgres } = await start();
    const ask = async () => {
      const query = '{ status { latestLedger } ledgers(first: 1) { nodes { sequence } } }';
      const headers = { 'content-type': 'application/json' };
      return (await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) })).json();
    };
    await expect.poll(ask, PATIENTLY).toMatchObject({
      data: {
        status: { latestLedger: expect.any(Number) },
        ledgers: { nodes: [{ sequence: expect.any(Number) }] },
      },
    });
    const page = await fetch(url, { headers: { accept: 'text/html' } });
    expect(await page.text()).toContain('GraphiQL');

    sextant.kill('SIGTERM');
    expect(await once(sextant, 'exit')).toEqual([0, null]);
    expect(isRunning(postgres)).toBe(false);
  });

  test('nothing outlives a kill -9', async () => {
    const { sextant, url, postgres } = await start();
    sextant.kill('SIGKILL');
    await expect.poll(() => isRunning(postgres), PATIENTLY).toBe(false);
    await expect(fetch(url)).rejects.toThrow('fetch failed');
  });

  test('it runs a TypeScript processor as it stands', async () => {
    fs.copyFileSync(join(repository, 'examples', 'processors', 'daily-volume.ts'), join(folder, 'volume.ts'));
    const { sextant, url } = await start('start', '--processor', './volume.ts');
    const ask = () => graphqlClient(url).query('{ volume_daily(first: 1) { nodes { units } } }');
    await expect.poll(ask, PATIENTLY).toEqual({ volume_daily: { nodes: [{ units: expect.any(String) }] } });
    sextant.kill('SIGTERM');
    expect(await once(sextant, 'exit')).toEqual([0, null]);
  });

  test('it reads a config from its folder, and exports the simulator and the schema', async () => {
    const config = `import { defineConfig } from 'stellar-sextant';
      export default defineConfig({ extend(b) { b.queryField('mine', (t) => t.int({ resolve: (): number => 1 })); } });`;
    fs.writeFileSync(join(folder, 'mine.ts'), config);
    expect(await run(folder, command, 'schema', '--config', 'mine.ts')).toContain('  mine: Int!');
    const script =
      "import { Chain } from 'stellar-sextant/simulator'; import.meta.resolve('stellar-sextant/schema.graphql')";
    await run(folder, process.execPath, '--input-type=module', '-e', script);
  });

  test('a failure shows in the exit code', async () => {
    await expect(run(folder, command, '--no-such-flag')).rejects.toMatchObject({
      stderr: expect.stringContaining('--no-such-flag'),
    });
  });

  test('the package can be imported, has types, and brings one graphql', async () => {
    await run(folder, process.execPath, '--input-type=module', '-e', "import 'stellar-sextant'");
    const found = (pattern: string) => fs.globSync(pattern, { cwd: join(folder, 'node_modules') });
    expect(found('stellar-sextant/dist/{index,prisma}.d.ts')).toHaveLength(2);
    expect(found('stellar-sextant/prisma/{schema,models/state}.prisma')).toHaveLength(2);
    await run(
      folder,
      process.execPath,
      '--input-type=module',
      '-e',
      "import { connect } from 'stellar-sextant/prisma'",
    );
    expect(found('{.,**/node_modules}/graphql/package.json')).toHaveLength(1);
  });
});

test('the lock file names no registry', () => {
  expect(fs.readFileSync(join(repository, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
