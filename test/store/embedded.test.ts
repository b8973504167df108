import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { OperatorError } from '../../src/runtime/operator-error.ts';
import { DataDirInUseError, startEmbeddedPostgres } from '../../src/store/embedded/server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { isRunning, printed } from '../support/processes.ts';

const log = pino({ level: 'silent' });
const PATIENTLY = { timeout: 30_000, interval: 20 };

// Mode 700, like a private home.
const home = fs.mkdtempSync(join(tmpdir(), 'sextant-home-'));
const dataDir = join(home, "it's a folder");
const pidFile = join(dataDir, 'postgres', 'postmaster.pid');
afterAll(() => fs.rmSync(home, { recursive: true }));

const serverPid = () => Number.parseInt(fs.readFileSync(pidFile, 'utf8'));

async function start(settings?: Record<string, string>) {
  const server = await startEmbeddedPostgres({ dataDir, log, settings });
  onTestFinished(() => server.stop());
  return server;
}

/** Another process that runs the server, in a process group of its own as under a shell. */
function spawnOwner() {
  const program = `
    import { startEmbeddedPostgres } from '${import.meta.resolve('../../src/store/embedded/server.ts')}';
    const log = { debug() {}, warn() {}, error() {} };
    const { url } = await startEmbeddedPostgres({ dataDir: process.argv[1], log });
    process.on('SIGINT', () => console.log('interrupted'));
    console.log(url);`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', program, dataDir], { detached: true });
  onTestFinished(() => void owner.kill('SIGKILL'));
  return owner;
}

async function mark(url: string, name: string) {
  await queryOnce(url, `CREATE TABLE ${name} AS SELECT 1 AS kept`);
  return async (later: string) => expect(await queryOnce(later, `TABLE ${name}`)).toEqual([{ kept: 1 }]);
}

describe('one data folder, through its life', () => {
  test('a first start that is killed leaves nothing in the way', async () => {
    const owner = spawnOwner();
    const drafts = () => fs.globSync('initdb-*/PG_VERSION', { cwd: dataDir });
    await expect.poll(drafts, PATIENTLY).toHaveLength(1);
    owner.kill('SIGKILL');

    const { url } = await start();
    expect(await queryOnce(url, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
    expect(fs.readdirSync(dataDir).sort()).toEqual(['lock', 'password', 'port', 'postgres']);
  });

  test('it is private and durable, and takes settings', async () => {
    const { url } = await start({ work_mem: '5MB' });
    const expected = {
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      server_encoding: 'UTF8',
      fsync: 'on',
      synchronous_commit: 'on',
      full_page_writes: 'on',
      work_mem: '5MB',
    };
    const columns = Object.keys(expected).map((name) => `current_setting('${name}') AS ${name}`);
    expect(await queryOnce(url, `SELECT ${columns.join()}`)).toEqual([expected]);
    expect(await queryOnce(url, "SELECT 'B' < 'a' AS bytewise")).toEqual([{ bytewise: true }]);

    const modes = [home, dataDir, join(dataDir, 'password')].map((path) => fs.statSync(path).mode & 0o777);
    expect(modes).toEqual([0o700, 0o700, 0o600]);
    await expect(queryOnce(url.replace('@', '0@'), 'SELECT')).rejects.toThrow(/password authentication/);
  });

  test('of two starts at once, one runs and the other is told where', async () => {
    const results = await Promise.allSettled([start(), start()]);
    const server = results.find((result) => result.status === 'fulfilled')!.value;
    const error = results.find((result) => result.status === 'rejected')!.reason as DataDirInUseError;
    expect(error).toBeInstanceOf(DataDirInUseError);
    expect(error.message).toContain(dataDir);
    expect(error.url).toBe(server.url);
    expect(JSON.stringify(pino.stdSerializers.err(error))).not.toContain(new URL(server.url).password);

    const pid = serverPid();
    await server.stop();
    expect(isRunning(pid)).toBe(false);
  });

  test('Ctrl-C reaches only its owner, and it ends when the owner is killed', async () => {
    const owner = spawnOwner();
    const url = await printed(owner, /postgres:\S+/);
    const pid = serverPid();
    await expect(start()).rejects.toMatchObject({ url });

    process.kill(-owner.pid!, 'SIGINT');
    await printed(owner, /interrupted/);
    await mark(url, 'after_ctrl_c');
    expect(serverPid()).toBe(pid);

    owner.kill('SIGKILL');
    await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
  });

  test('a start straight after kill -9 finds the data at the same address', async () => {
    const owner = spawnOwner();
    const url = await printed(owner, /postgres:\S+/);
    const expectKept = await mark(url, 'before_kill');
    owner.kill('SIGKILL');
    await once(owner, 'exit');
    await start();
    await expectKept(url);
  });

  test('a server that is killed comes back', async () => {
    const { url } = await start();
    const expectKept = await mark(url, 'before_crash');
    process.kill(serverPid(), 'SIGKILL');
    await expect.poll(() => queryOnce(url, 'SELECT').then(Boolean, () => false), PATIENTLY).toBe(true);
    await expectKept(url);
  });

  test('after a reboot, others may have its process id and its port', async () => {
    const first = await start();
    const expectKept = await mark(first.url, 'before_reboot');
    const record = fs.readFileSync(pidFile, 'utf8');
    await first.stop();

    const { uid, gid } = fs.statSync(join(dataDir, 'postgres'));
    const stranger = spawn('sleep', ['60'], { uid, gid, cwd: '/' });
    const listener = createServer((socket) => socket.destroy()).listen(
      Number(new URL(first.url).port),
      '127.0.0.1',
    );
    onTestFinished(() => {
      stranger.kill();
      listener.close();
    });
    await once(listener, 'listening');
    fs.writeFileSync(pidFile, record.replace(/^\d+/, String(stranger.pid)));

    await expectKept((await start()).url);
    expect(isRunning(stranger.pid!)).toBe(true);
  });

  test("a failed start gives PostgreSQL's reason and frees the folder", async () => {
    await expect(start({ work_mem: 'plenty' })).rejects.toThrow(/did not start[^]*"work_mem": "plenty"/);
    await start();
  });
});

test('a data folder that cannot be made is named', async () => {
  const file = join(home, 'file');
  fs.writeFileSync(file, '');
  const started = startEmbeddedPostgres({ dataDir: file, log });
  await expect(started).rejects.toThrow(OperatorError);
  await expect(started).rejects.toThrow(`Cannot use ${file} as the data folder`);
});

test('each test database is fresh', async () => {
  const [first, second] = await Promise.all([createDatabase(), createDatabase()]);
  await mark(first, 'marker');
  expect(await queryOnce(second, "SELECT to_regclass('marker') AS found")).toEqual([{ found: null }]);
});
