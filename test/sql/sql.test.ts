import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { splitStatements } from '../../src/cli/sql/statements.ts';
import { TABLES } from '../../src/models/generated/tables.ts';
import { connect } from '../../src/prisma.ts';
import { account, op } from '../../src/simulator/index.ts';
import { holdLocks, trafficUpTo, untilSql, valueOf } from '../support/clean-run.ts';
import { startExtraServer } from '../support/extra-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { printed } from '../support/processes.ts';
import { ledgerFile, runSextant, scratchFolder, spawnSextant, startSextant } from '../support/sextant.ts';

const PROCESSOR = new URL('../../examples/processors/daily-volume.ts', import.meta.url).pathname;
const manual = readFileSync(new URL('../../docs/sql.md', import.meta.url), 'utf8');
const blocks = (language: string) =>
  Array.from(manual.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g')), ([, text]) => text!);

const traffic = trafficUpTo(40);
const giver = account('giver');
traffic.chain.fund([giver], '100');
traffic.chain.run(giver, op.createClaimableBalance('native', '1', [giver]));
let url: string;
let readerUrl: string;

const sqlOn = (on: string, ...args: string[]) => runSextant(['sql', '--database-url', on, ...args]);
const sql = (...args: string[]) => sqlOn(url, ...args);
const refusal = (statement: string) => queryOnce(readerUrl, statement).then(String, ({ code }) => code);

// The role and the manual's indexes are made first, so that they meet partitions that come later.
beforeAll(async () => {
  url = await createDatabase();
  await traffic.ingest(url, traffic.between(2, 5));
  readerUrl = (await sql('--url')).stdout.trim();
  for (const index of blocks('sql').filter((text) => text.startsWith('CREATE'))) await queryOnce(url, index);
  await traffic.ingest(url, traffic.chain.ledgers.slice(4));
});

describe('sextant sql', () => {
  const ODD = String.raw`SELECT 9223372036854775807 AS big, 12345678901234567890.1234567 AS big, 1 AS n, true AS yes,
    NULL AS nothing, '' AS empty, E'a;"é",\n\x1b' AS text, '{"n": 9007199254740993}'::jsonb AS doc, '2026-06-19 12:00+02'::timestamptz AS at`;

  test('prints exact values as a table, CSV and JSON', async () => {
    const [table, csv, json] = await Promise.all(
      ['table', 'csv', 'json'].map((format) => sql('--format', format, ODD)),
    );
    expect(table!.stdout).toContain(
      String.raw`9223372036854775807 | 12345678901234567890.1234567 | 1 | t   |         |       | a;"é",\u000a\u001b |`,
    );
    expect(csv!.stdout).toBe(
      'big,big,n,yes,nothing,empty,text,doc,at\n' +
        '9223372036854775807,12345678901234567890.1234567,1,t,,"","a;""é"",\n\x1b","{""n"": 9007199254740993}",2026-06-19 10:00:00+00\n',
    );
    expect(json!.stdout).toContain('"doc":{"n": 9007199254740993}');
    expect(JSON.parse(json!.stdout)).toMatchObject([
      {
        big: '9223372036854775807',
        big_2: '12345678901234567890.1234567',
        n: 1,
        yes: true,
        nothing: null,
        text: 'a;"é",\n\x1b',
        at: '2026-06-19T10:00:00Z',
      },
    ]);
  });

  test('streams a result of several chunks, and prints one of no rows', async () => {
    const { stdout } = await sql(
      '--format',
      'csv',
      'SELECT generate_series(1, 2000) AS n; SELECT 1 AS none WHERE false',
    );
    expect(stdout).toBe(['n', ...Array.from({ length: 2000 }, (_, n) => n + 1), 'none', ''].join('\n'));
  });

  test('reads a UTF-16 file and standard input, and stops at the first error', async () => {
    const script = "-- one; two\nSELECT 'é\n' AS a;\nSELECT 1,\n nonsense;\nSELECT 3";
    const file = join(scratchFolder(), 'script.sql');
    writeFileSync(file, Buffer.from(`\ufeff${script.replaceAll('\n', '\r\n')}`, 'utf16le'));
    const piped = spawnSextant(['sql', '--database-url', url, '--format', 'csv']);
    piped.child.stdin.end(script);
    const stderr = 'error: column "nonsense" does not exist (line 2 of the statement)\n';
    for (const result of await Promise.all([sql('--format', 'csv', '--file', file), piped.exited]))
      expect(result).toEqual({ code: 1, stdout: 'a\n"é\n"\n', stderr });
  });

  test('input without a statement is an error', async () => {
    expect(await sql('/* nothing */ ;')).toEqual({
      code: 1,
      stdout: '',
      stderr: 'error: The input has no SQL statement.\n',
    });
  });

  test('a semicolon ends a statement only outside quotes and comments', () => {
    const statements = [
      `SELECT ';', 'a'';', "b;"`,
      String.raw`SELECT E'\';', date'\'`,
      'SELECT $x$;$$;$x$, a$b$ /* /* ; */ ; */ -- ;\n',
    ];
    expect(splitStatements(`${statements.join(';; ')}; /* done */ SELECT $$;`)).toEqual({
      statements,
      rest: 'SELECT $$;',
    });
  });

  test('an interrupted query is cancelled on the server, and does not pass for a success', async () => {
    const running = spawnSextant(['sql', '--database-url', url, 'SELECT pg_sleep(600)']);
    const sleeping = `EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep')`;
    await untilSql(url, sleeping);
    expect((await running.stop('SIGINT')).code).toBe(1);
    await untilSql(url, `NOT ${sleeping}`);
  });

  test('does not write, even after leaving its transaction', async () => {
    const { code, stderr } = await sql('SET default_transaction_read_only = off; COMMIT; DELETE FROM offers');
    expect([code, stderr]).toEqual([1, 'error: cannot execute DELETE in a read-only transaction\n']);
  });

  test('a user who may not create roles gets read-only transactions, and no URL', async () => {
    const plain = new URL(await createDatabase());
    const name = `plain_${randomBytes(4).toString('hex')}`;
    await queryOnce(
      plain.href,
      `CREATE ROLE ${name} LOGIN PASSWORD 'plain'; GRANT CREATE ON SCHEMA public TO ${name}`,
    );
    Object.assign(plain, { username: name, password: 'plain' });
    const source = ['--passphrase', traffic.passphrase, '--source', ledgerFile(traffic.between(2, 3))];
    expect((await runSextant(['ingest', '--database-url', plain.href, ...source])).code).toBe(0);
    expect(await sqlOn(plain.href, '--url')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('CREATEROLE'),
    });
    const { code, stdout, stderr } = await sqlOn(
      plain.href,
      '--format',
      'csv',
      'SELECT count(*) FROM head; COMMIT; DELETE FROM head',
    );
    expect([code, stdout]).toEqual([1, 'count\n1\n']);
    expect(stderr).toMatch(
      /run as the database user instead[^]*cannot execute DELETE in a read-only transaction/,
    );
  });

  test('--url keeps the embedded server up, and other commands share it', async () => {
    const folder = ['--data-dir', scratchFolder()];
    const source = ['--passphrase', traffic.passphrase, '--source', ledgerFile(traffic.between(2, 3))];
    expect((await runSextant(['ingest', ...folder, ...source])).code).toBe(0);
    const count = ['sql', ...folder, '--format', 'csv', 'SELECT count(*) FROM ledgers'];
    expect((await runSextant(count)).stdout).toBe('count\n2\n');
    const keeper = spawnSextant(['sql', ...folder, '--url']);
    const embedded = await printed(keeper.child, /postgres:\S+(?=\n)/);
    expect((await runSextant(['sql', ...folder, '--url'])).stdout).toBe(`${embedded}\n`);
    expect((await runSextant(count)).stdout).toBe('count\n2\n');
    expect(await valueOf(embedded, 'SELECT count(*) FROM ledgers')).toBe('2');
    expect((await keeper.stop('SIGINT')).code).toBe(0);
    await expect(valueOf(embedded, 'SELECT')).rejects.toThrow('ECONNREFUSED');
  });
});

describe('the manual', () => {
  test.each(blocks('sql').filter((text) => !text.startsWith('CREATE')))('%s', async (query) => {
    const { stdout, stderr } = await sql('--format', 'json', query);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).length).toBeGreaterThan(0);
  });

  test.each(blocks('ts'))('%s', async (program) => {
    const file = join(scratchFolder(), 'example.mts');
    writeFileSync(
      file,
      program.replace('stellar-sextant/prisma', new URL('../../src/prisma.ts', import.meta.url).href),
    );
    const { stdout } = await promisify(execFile)(process.execPath, [file], {
      env: { DATABASE_URL: readerUrl },
    });
    expect(stdout).toMatch(/G[A-Z2-7]{55}/);
  });

  test('every column of a table that it lists has a comment', async () => {
    const tables = Array.from(manual.matchAll(/^\| `(\w+)` +\| `[A-Z]\w+` +\|/gm), ([, name]) => name);
    expect(tables).toContain('candles');
    const bare = await queryOnce(
      readerUrl,
      `SELECT attrelid::regclass, attname FROM pg_attribute WHERE attrelid = ANY ('{${tables.join()}}'::regclass[])
       AND attnum > 0 AND (col_description(attrelid, attnum) IS NULL OR obj_description(attrelid, 'pg_class') IS NULL)`,
    );
    expect(bare).toEqual([]);
  });
});

test('a comment that differs is written again at a start that does not find its table busy', async () => {
  await queryOnce(url, `COMMENT ON COLUMN accounts.balance IS 'Outdated'`);
  const vacuum = await holdLocks(url, 'LOCK accounts IN SHARE UPDATE EXCLUSIVE MODE');
  expect((await sql('\\d accounts')).stdout).toContain('Outdated');
  await vacuum.release();
  expect((await sql('\\d accounts')).stdout).toMatch(/balance +\| bigint +\| Its XLM, in stroops\./);
});

test("Prisma Client reads times right whatever the server's time zone", async () => {
  const prisma = connect(`${readerUrl}?options=-c%20timezone%3DAsia/Tokyo`);
  const { start, startedAt } = await prisma.candle.findFirstOrThrow();
  await prisma.$disconnect();
  expect(startedAt).toEqual(new Date(1000 * Number(start)));
});

describe('the read-only URL', () => {
  test('stays the same, reads every table but those with secrets, and writes nothing', async () => {
    expect((await sql('--url')).stdout.trim()).toBe(readerUrl);
    const hidden = [];
    for (const table of Object.keys(TABLES))
      if ((await refusal(`SELECT FROM ${table} LIMIT 1`)) === '42501') hidden.push(table);
    expect(hidden.sort()).toEqual(['api_keys', 'read_only_role', 'webhook_deliveries', 'webhooks']);
    const holdingSecrets = Object.keys(TABLES).filter((table) =>
      /secret|password|token_hash/.test(Object.keys(TABLES[table]!.columns).join()),
    );
    expect(hidden).toEqual(expect.arrayContaining(holdingSecrets));
    for (const write of ['DELETE FROM offers', 'CREATE TABLE mine ()', 'DROP TABLE offers'])
      expect(await refusal(`BEGIN READ WRITE; ${write}`)).toBe('42501');
  });

  test("reads a later processor's tables", async () => {
    await (await startSextant(['serve', '--database-url', url, '--processor', PROCESSOR])).stop();
    expect(await valueOf(readerUrl, 'SELECT count(*) FROM processor_volume_v1.daily')).toMatch(/^\d+$/);
  });

  test("reads thinned partitions, which keep a user's index, and moved ones, whose password it cannot see", async () => {
    const next = traffic.chain.close();
    await traffic.ingest(url, [next], '--retain', '30', '--keep', giver);
    expect(await valueOf(url, 'SELECT bool_or(thinned) FROM partitions')).toBe(true);
    const indexed = `SELECT count(*) FROM pg_inherits WHERE inhparent = 'transfers_by_receiver'::regclass`;
    expect(await valueOf(url, indexed)).toBe(await valueOf(url, 'SELECT count(*) FROM partitions'));

    const other = await startExtraServer();
    try {
      const count = 'SELECT count(*) FROM transactions';
      const before = await valueOf(url, count);
      const moved = await runSextant([
        'partitions',
        'move',
        '--database-url',
        url,
        '--target-url',
        other.url,
      ]);
      expect(moved.stderr).toMatch(/Moved [1-9]/);
      expect(await valueOf(readerUrl, count)).toBe(before);
      const options = `SELECT string_agg(umoptions::text, '') FROM pg_user_mappings`;
      expect(await valueOf(url, options)).toContain(new URL(other.url).password);
      expect(await valueOf(readerUrl, options)).toBeNull();
    } finally {
      await other.stop();
    }
  });

  test('stops working once its password is replaced', async () => {
    const renewed = (await sql('--url', '--new-password')).stdout.trim();
    expect(await valueOf(renewed, 'SELECT 1')).toBe(1);
    expect(await refusal('SELECT')).toBe('28P01');
  });
});
