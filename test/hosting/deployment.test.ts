// Runs what docs/deployment.md tells an operator to type, where the programs are installed.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { rowsOf, trafficUpTo, untilSql } from '../support/clean-run.ts';
import { queryOnce } from '../support/postgres.ts';
import { runSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { freePort } from '../../src/store/embedded/postmaster.ts';
import { accountFor, handOver } from '../../src/store/embedded/account.ts';
import { spawnChild } from '../../src/store/embedded/child-program.ts';
import { pino } from 'pino';

const PAGE = readFileSync(new URL('../../docs/deployment.md', import.meta.url), 'utf8');
const blockWith = (text: string) =>
  Array.from(PAGE.matchAll(/^```\w*\n([^]*?)^```/gm), ([, block]) => block!).find((block) =>
    block.includes(text),
  )!;

/** pg_dump refuses a server newer than itself, so the server is the system's too. */
const INSTALLED = '/usr/lib/postgresql';
const BINARIES = (existsSync(INSTALLED) ? readdirSync(INSTALLED) : [])
  .filter((version) => Number(version) >= 15)
  .map((version) => join(INSTALLED, version, 'bin'))
  .findLast((folder) => existsSync(join(folder, 'initdb')));

async function startSystemServer() {
  // Not in the scratch folder, which the server's account may not enter.
  const cwd = mkdtempSync(join(tmpdir(), 'sextant-system-'));
  const account = await accountFor(cwd);
  await handOver(cwd, account);
  const run = (program: string, ...args: string[]) =>
    spawnChild([join(BINARIES!, program), '-D', cwd, ...args], {
      cwd,
      account,
      log: pino({ level: 'silent' }),
    });
  expect(
    await run('initdb', '--no-sync', '--auth=trust', '--username=postgres', '--encoding=UTF8').exited,
  ).toBeUndefined();
  const port = await freePort(0);
  const server = run(
    'postgres',
    `--port=${port}`,
    '--listen_addresses=127.0.0.1',
    '--unix_socket_directories=',
    '--fsync=off',
  );
  onTestFinished(async () => {
    server.interrupt();
    await server.exited;
    rmSync(cwd, { recursive: true });
  });
  const admin = `postgres://postgres@127.0.0.1:${port}/postgres`;
  await untilSql(admin, 'true');
  await queryOnce(admin, 'CREATE ROLE sextant LOGIN CREATEROLE');
  return async (name: string) => {
    await queryOnce(admin, `CREATE DATABASE ${name} OWNER sextant`);
    return `postgres://sextant@127.0.0.1:${port}/${name}`;
  };
}

test.skipIf(!BINARIES)('a restored backup holds the same rows, answers, and goes on indexing', async () => {
  const traffic = trafficUpTo(36);
  const create = await startSystemServer();
  const [original, restored, cwd] = [await create('original'), await create('restored'), scratchFolder()];
  const type = (program: string, DATABASE_URL: string) =>
    promisify(execFile)('sh', ['-ec', blockWith(`${program} --`)], {
      cwd,
      env: { PATH: `${BINARIES}:/usr/bin:/bin`, DATABASE_URL },
    });
  const count = (url: string) =>
    runSextant(['sql', '--database-url', url, 'SELECT max(sequence) + 700 FROM ledgers']);
  await traffic.ingest(original, traffic.between(2, 28));
  expect(await count(original)).toMatchObject({ code: 0 });

  await type('pg_dump', original);
  await type('pg_restore', restored);
  expect(await rowsOf(restored)).toEqual(await rowsOf(original));
  await Promise.all([original, restored].map((url) => traffic.ingest(url, traffic.between(29))));
  expect(await rowsOf(restored)).toEqual(await rowsOf(original));

  const [gateway, counted] = await Promise.all([
    startSextant(['serve', '--database-url', restored]),
    count(restored),
  ]);
  const [hash] = traffic.hashes(5);
  const answer = await gateway.query(`{ transaction(hash: "${hash}") { hash } }`).finally(gateway.stop);
  expect(answer).toEqual({ transaction: { hash } });
  expect(counted).toMatchObject({ code: 0, stdout: expect.stringContaining('736') });
});

test.skipIf(spawnSync('systemd-analyze', ['--version']).status !== 0)('systemd accepts the unit', () => {
  const unit = join(scratchFolder(), 'sextant.service');
  writeFileSync(unit, blockWith('[Service]'));
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', unit], { encoding: 'utf8' });
  expect(stderr).not.toContain('sextant.service');
  expect(status).toBe(0);
});
