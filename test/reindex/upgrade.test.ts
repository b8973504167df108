// The database of 0.1.0, which has no rows of history, is brought up to date.
import { expect, onTestFinished, test } from 'vitest';
import { rowsOf, valueOf } from '../support/clean-run.ts';
import { graphqlClient } from '../support/graphql-client.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';
import { runSextant, startSextant } from '../support/sextant.ts';

const { dump, apiKey, answers } = readRecording(new URL('0.1.0/', RELEASES));
const PROCESSOR = new URL('../../examples/processors/daily-volume.ts', import.meta.url).pathname;
const STATUS = '{ status { ranges { from to } pendingReindex { from to } tables { ranges { from to } } } }';

async function restore() {
  const url = await createDatabase();
  await queryOnce(url, dump);
  return url;
}

async function serve(url: string, ...flags: string[]) {
  const sextant = await startSextant(['serve', '--database-url', url, '--processor', PROCESSOR, ...flags]);
  onTestFinished(async () => {
    await sextant.stop();
  });
  const client = graphqlClient(sextant.url, { authorization: `Bearer ${apiKey}` });
  return {
    status: async () => (await client.query(STATUS)).status,
    async expectRecordedAnswers() {
      for (const { query, data } of answers) expect(await client.query(query), query).toEqual(data);
    },
  };
}

/** Leaves the first partition as `partitions move` of 0.1.0 did, in another database of the same server. */
async function moveFirstPartition(url: string) {
  const target = new URL(await restore());
  const tables = ['ledgers', 'transactions', 'postings'];
  const copies = tables.map((table) => `CREATE TABLE moved.${table} AS TABLE ${table}_0`);
  await queryOnce(target.href, `CREATE SCHEMA moved; ${copies.join(';')}`);
  await queryOnce(
    url,
    `CREATE EXTENSION postgres_fdw;
     CREATE SERVER other FOREIGN DATA WRAPPER postgres_fdw
       OPTIONS (host '${target.hostname}', port '${target.port}', dbname '${target.pathname.slice(1)}');
     CREATE USER MAPPING FOR CURRENT_USER SERVER other OPTIONS (user '${target.username}', password '${target.password}');
     INSERT INTO remote_schemas VALUES ('moved', 'other');
     UPDATE partitions SET remote_schema = 'moved' WHERE first_ledger = 0`,
  );
  for (const table of tables) {
    const bounds = await valueOf(
      url,
      `SELECT pg_get_expr(relpartbound, oid) FROM pg_class WHERE relname = '${table}_0'`,
    );
    await queryOnce(
      url,
      `DROP TABLE ${table}_0;
       CREATE FOREIGN TABLE ${table}_0 PARTITION OF ${table} ${bounds} SERVER other OPTIONS (schema_name 'moved', table_name '${table}')`,
    );
  }
}

test('in the background or by the command, with a moved partition too, and it answers as before throughout', async () => {
  const [local, split] = await Promise.all([restore(), restore()]);
  await moveFirstPartition(split);
  const [working, waiting] = await Promise.all([serve(local), serve(split, '--no-reindex')]);

  const { ranges, pendingReindex, tables } = await waiting.status();
  expect(pendingReindex).toEqual(ranges);
  expect(tables).toEqual(Array(7).fill({ ranges: [] }));
  expect((await runSextant(['status', '--database-url', split])).stdout).toMatch(
    /^Reindex +pending for ledgers 2 to \d+; accounts/m,
  );
  await waiting.expectRecordedAnswers();
  expect(await runSextant(['reindex', '--database-url', split])).toMatchObject({ code: 0 });

  const done = { ranges, pendingReindex: [], tables: Array(7).fill({ ranges }) };
  for (const gateway of [working, waiting]) {
    await expect.poll(gateway.status, { timeout: 50_000 }).toEqual(done);
    await gateway.expectRecordedAnswers();
  }
  await expect
    .poll(async () => (await runSextant(['status', '--database-url', local])).stdout, { timeout: 50_000 })
    .toMatch(/^Reindex +nothing pending/m);
  const rows = await rowsOf(local);
  expect(rows.transfers).not.toMatch(/^0 /);
  expect(await rowsOf(split)).toEqual(rows);
  expect(await valueOf(split, 'SELECT count(*)::int FROM transactions WHERE hash IS NULL')).toBe(0);
});
