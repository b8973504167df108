// What hosted PostgreSQL brings: TLS under a private authority, poolers, and limits of the server's own.
import { execFileSync, spawn } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/store/database.ts';
import { freePort } from '../../src/store/embedded/postmaster.ts';
import { Lease } from '../../src/store/lease.ts';
import { connectTo, parseServerUrl } from '../../src/store/servers/foreign-server.ts';
import { trafficUpTo, untilSql, valueOf } from '../support/clean-run.ts';
import { type ExtraServer, startExtraServer } from '../support/extra-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { ledgerFile, runSextant, scratchFolder, startSextant } from '../support/sextant.ts';

const traffic = trafficUpTo(6);
const log = pino({ level: 'silent' });

async function opened(url: string) {
  const database = new Database({ url, log });
  onTestFinished(() => database.close());
  await database.checkReachable();
  return database;
}

const ENCRYPTED = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
const usesTls = async (url: string) => (await (await opened(url)).rows(ENCRYPTED))[0]!.ssl;

describe('a server that takes only TLS, under a private authority', () => {
  const folder = scratchFolder();
  const [authority, stranger] = [join(folder, 'authority.crt'), join(folder, 'stranger.crt')];
  let server: ExtraServer;

  beforeAll(async () => {
    const first = await startExtraServer();
    await first.stop();
    const cluster = join(first.dataDir, 'postgres');
    const issue = (path: string, name: string, ...more: string[]) => {
      const key = [
        '-newkey',
        'ec',
        '-pkeyopt',
        'ec_paramgen_curve:P-256',
        '-nodes',
        '-keyout',
        `${path}.key`,
      ];
      execFileSync(
        'openssl',
        ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${path}.crt`, ...more],
        {
          stdio: 'ignore',
        },
      );
    };
    for (const name of ['authority', 'stranger']) issue(join(folder, name), name);
    const signed = ['-CA', authority, '-CAkey', join(folder, 'authority.key')];
    issue(join(cluster, 'server'), 'localhost', ...signed, '-addext', 'subjectAltName=DNS:localhost');
    const { uid, gid } = statSync(cluster);
    for (const name of ['server.key', 'server.crt']) chownSync(join(cluster, name), uid, gid);
    writeFileSync(join(cluster, 'pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
    server = await startExtraServer({ ssl: 'on' }, first.dataDir);
  });
  afterAll(() => server?.stop());

  const named = () => server.url.replace('127.0.0.1', 'localhost');

  test.each(['', 'sslmode=allow', 'sslmode=prefer', 'sslmode=require', 'sslmode=no-verify'])(
    '?%s connects',
    async (query) => {
      expect(await usesTls(`${server.url}?${query}`)).toBe(true);
    },
  );

  test('sslrootcert checks the authority, and verify-full the name too', async () => {
    expect(await usesTls(`${server.url}?sslmode=verify-ca&sslrootcert=${authority}`)).toBe(true);
    expect(await usesTls(`${named()}?sslmode=verify-full&sslrootcert=${authority}`)).toBe(true);
    for (const url of [
      `${server.url}?sslmode=verify-full&sslrootcert=${authority}`,
      `${named()}?sslmode=require&sslrootcert=${stranger}`,
      `${named()}?sslmode=verify-ca&sslrootcert=${stranger}`,
      `${named()}?sslmode=verify-full`,
      `${named()}?sslrootcert=system`,
    ])
      await expect(opened(url), url).rejects.toThrow(/certificate.*sslrootcert/);
    await expect(opened(`${server.url}?sslmode=disable`)).rejects.toThrow('no encryption');
    await expect(opened(`${server.url}?sslmode=requir`)).rejects.toThrow('must be one of');
  });

  test('the command line, its SQL and a move all connect', async () => {
    const url = `${server.url}?sslmode=require`;
    await traffic.ingest(url, traffic.between(2));
    const counted = await runSextant([
      'sql',
      '--database-url',
      url,
      'SELECT max(sequence) + 70 FROM ledgers',
    ]);
    expect(counted).toMatchObject({ code: 0, stdout: expect.stringContaining('76') });
    const client = await connectTo(parseServerUrl(`${named()}?sslmode=verify-full&sslrootcert=${authority}`));
    expect((await client.query(ENCRYPTED).finally(() => client.end())).rows).toEqual([{ ssl: true }]);
  });
});

test('without TLS on the server, only a mode that insists on it fails', async () => {
  const url = await createDatabase();
  expect(await usesTls(`${url}?sslmode=prefer`)).toBe(false);
  await expect(opened(`${url}?sslmode=require`)).rejects.toThrow('does not support SSL');
});

test("the URL's options add to our settings, and the server's time-outs do not cut a long step short", async () => {
  const url = await createDatabase();
  await queryOnce(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET statement_timeout = 500`);
  const lease = await Lease.open(await opened(`${url}?options=-c%20work_mem%3D7MB`));
  onTestFinished(() => lease.close());
  const { rows } = await lease.use((client) =>
    client.query(
      `SELECT current_setting('work_mem') AS theirs, current_setting('idle_session_timeout') AS ours FROM pg_sleep(0.7)`,
    ),
  );
  expect(rows).toEqual([{ theirs: '7MB', ours: '8s' }]);
});

test('commands that read create nothing', async () => {
  const [dataDir, url] = [scratchFolder(), await createDatabase()];
  const [status, exported] = await Promise.all([
    runSextant(['status', '--data-dir', dataDir, '--passphrase', 'Mistyped']),
    runSextant(['export', 'transactions', '--database-url', url, '--passphrase', 'Mistyped']),
  ]);
  expect(status).toMatchObject({ code: 1, stderr: expect.stringContaining('no database of that network') });
  expect(exported).toMatchObject({ code: 1, stderr: expect.stringContaining('holds no network yet') });
  expect(readdirSync(dataDir)).toEqual([]);
  expect(await valueOf(url, `SELECT count(*)::int FROM pg_tables WHERE schemaname = 'public'`)).toBe(0);
});

const PGBOUNCER = ['/usr/sbin/pgbouncer', '/usr/local/bin/pgbouncer', '/opt/homebrew/bin/pgbouncer'].find(
  existsSync,
);

/** The URL of a database through a PgBouncer of the test's own. */
async function pooled(url: string, mode: string) {
  const { hostname, port, username, password, pathname } = new URL(url);
  const free = await freePort(0);
  const folder = mkdtempSync(join(tmpdir(), 'sextant-pooler-'));
  chmodSync(folder, 0o755);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
pooled = host=${hostname} port=${port} dbname=${pathname.slice(1)} user=${username} password=${password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${free}
unix_socket_dir =
auth_type = any
pool_mode = ${mode}
`,
  );
  // It refuses to run as root.
  const account = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  const child = spawn(PGBOUNCER!, ['pgbouncer.ini'], { ...account, cwd: folder, stdio: 'ignore' });
  onTestFinished(() => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true });
  });
  const through = `postgres://${username}@127.0.0.1:${free}/pooled`;
  await untilSql(through, 'true');
  return through;
}

describe.skipIf(!PGBOUNCER)('PgBouncer', () => {
  test('in session mode it indexes, serves and streams', async () => {
    const url = await pooled(await createDatabase(), 'session');
    const sextant = await startSextant([
      'start',
      ...traffic.flags(url),
      '--source',
      ledgerFile(traffic.between(2, 5)),
    ]);
    try {
      const stream = sextant.subscribe('subscription { ledgers(after: "0") { nodes { sequence } } }');
      const seen: number[] = [];
      const until = async (last: number) => {
        while (!seen.includes(last))
          seen.push(...(await stream.next()).nodes.map(({ sequence }: { sequence: number }) => sequence));
      };
      await until(5);
      stream.close();
      expect(seen).toEqual([2, 3, 4, 5]);
      const [hash] = traffic.hashes(5, 5);
      expect(await sextant.query(`{ transaction(hash: "${hash}") { hash } }`)).toEqual({
        transaction: { hash },
      });
    } finally {
      await sextant.stop();
    }
  });

  test('in transaction mode it is named as the cause, and its connections are left as they were', async () => {
    const url = await pooled(await createDatabase(), 'transaction');
    const refused = await runSextant(['serve', ...traffic.flags(url)]);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('pooler in transaction mode') });
    expect(
      await valueOf(url, `SELECT count(*)::int FROM pg_settings WHERE source = 'session' AND name = 'jit'`),
    ).toBe(0);
  });
});
