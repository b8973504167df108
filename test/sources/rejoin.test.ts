import { afterAll, expect, test, vi } from 'vitest';
import { account, Chain, op, writeArchive } from '../../src/simulator/index.ts';
import { PATIENCE, rowsOf, untilSql, untilStored, valueOf } from '../support/clean-run.ts';
import { startObjectServer } from '../support/object-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import {
  ingestLedgers,
  type RunningSextant,
  runSextant,
  scratchFolder,
  startSextant,
} from '../support/sextant.ts';
import { createApiKey, startWebhookReceiver, webhookClient } from '../support/webhook-receiver.ts';

const [alice, bob] = [account('alice'), account('bob')];

/** Checkpoints 63 and 127, a payment between them, and a few ledgers more. */
function network(firstCloseTime: number, amount: string) {
  const chain = new Chain({ firstCloseTime });
  const archive = scratchFolder();
  chain.fund([alice, bob]);
  writeArchive(chain, archive);
  chain.closeUntil(90);
  chain.run(alice, op.payment(bob, 'native', amount));
  writeArchive(chain, archive);
  chain.closeUntil(135);
  return { chain, archive, upTo: (last: number) => chain.ledgers.slice(0, last - 1) };
}

const before = network(1_600_000_000, '5');
const after = network(1_700_000_000, '7');
const { passphrase } = before.chain.network;
const on = (url: string) => ['--database-url', url, '--passphrase', passphrase, '--threads', '1'];

const started: RunningSextant[] = [];
afterAll(() => Promise.all(started.map((sextant) => sextant.stop())));

async function start(...args: string[]) {
  const sextant = await startSextant(['start', '--allow-private-webhooks', ...args]);
  started.push(sextant);
  return sextant;
}

test.concurrent(
  'after a long pause it says why it waits, and --skip-gap reloads state and leaves a gap',
  async () => {
    const url = await createDatabase();
    await ingestLedgers(url, passphrase, before.upTo(20));
    await using rpc = await startRpcServer({ passphrase, ledgers: before.chain.ledgers });
    rpc.oldestLedger = 100;
    const status = async () => (await runSextant(['status', '--database-url', url])).stdout;

    const waiting = await start(...on(url), '--source', rpc.url);
    const reason = /Ingestion is waiting: .*no longer holds ledger 21.*--skip-gap/;
    await untilSql(url, '(SELECT ingestion_wait IS NOT NULL FROM head)');
    const ready = await fetch(new URL('/ready', waiting.url));
    expect([ready.status, (await ready.json()).reason]).toEqual([503, expect.stringMatching(reason)]);
    expect(await status()).toMatch(reason);
    expect((await waiting.query('{ status { ingestionError ingestionWait } }')).status).toEqual({
      ingestionError: null,
      ingestionWait: expect.stringContaining('--skip-gap'),
    });
    await waiting.stop();

    // State is loaded at 63, where RPC cannot go on, and again once the archive has moved on.
    await using archive = await startObjectServer();
    archive.addFolder(before.archive, '');
    const latest = archive.objects.get('.well-known/stellar-history.json')!;
    archive.objects.set(
      '.well-known/stellar-history.json',
      archive.objects.get('history/00/00/00/history-0000003f.json')!,
    );
    const sextant = await start(...on(url), '--source', rpc.url, '--archive', archive.url, '--skip-gap');
    await untilSql(url, `(SELECT state_ledger = 63 FROM head)`);
    archive.objects.set('.well-known/stellar-history.json', latest);
    await untilStored(url, 135);
    await untilSql(url, `(SELECT state_coverage = 'COMPLETE' AND state_ledger = 135 FROM head)`);
    expect(await status()).toMatch(/^Gaps +21 to 127$/m);
    expect((await fetch(new URL('/ready', sextant.url))).status).toBe(200);
    expect((await runSextant(['verify', '--database-url', url, '--archive', before.archive])).code).toBe(0);
  },
);

test.concurrent(
  '--wipe-after-reset empties the index only after a reset, and keeps keys, webhooks and other tables',
  async () => {
    const url = await createDatabase();
    await using rpc = await startRpcServer({ passphrase, ledgers: before.upTo(100) });
    await using receiver = await startWebhookReceiver();
    const flags = [...on(url), '--source', rpc.url, '--from', '2'];
    await ingestLedgers(url, passphrase, before.upTo(95));
    await queryOnce(url, 'CREATE TABLE mine AS SELECT 1 AS one');

    const first = await start(...flags, '--wipe-after-reset');
    await webhookClient(first.url, await createApiKey(url)).create({
      url: receiver.url,
      on: { ledgers: {} },
      after: '0',
    });
    await receiver.untilNodes(99);
    await untilSql(url, 'NOT EXISTS (SELECT FROM webhook_deliveries WHERE next_attempt_at IS NOT NULL)');
    expect(first.output.stderr).not.toContain('Emptying');
    rpc.ledgers = after.upTo(30);
    await untilSql(url, `(SELECT ingestion_error ~ 'was reset.*--wipe-after-reset' FROM head)`);
    await first.stop();

    rpc.ledgers = after.chain.ledgers;
    const refused = await runSextant(['ingest', ...flags, '--to', '135']);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--wipe-after-reset') });
    await start(...flags, '--wipe-after-reset');
    const hashes = (await receiver.untilNodes(99 + 134)).slice(99).map(({ hash }) => hash);
    expect(hashes).toEqual(after.chain.ledgers.map(({ hash }) => hash));
    const clean = await createDatabase();
    await ingestLedgers(clean, passphrase, after.chain.ledgers);
    expect(await rowsOf(url, (table) => table !== 'mine')).toEqual(await rowsOf(clean));
    expect(await valueOf(url, 'SELECT one FROM mine')).toBe(1);
  },
);

test.concurrent('--skip-gap does not join two chains', async () => {
  const url = await createDatabase();
  await ingestLedgers(url, passphrase, before.upTo(20), '--state', 'none');
  await using rpc = await startRpcServer({ passphrase, ledgers: after.chain.ledgers.slice(100) });
  const flags = ['--source', rpc.url, '--archive', after.archive, '--skip-gap'];
  expect(await runSextant(['ingest', ...on(url), ...flags])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: The archive holds another chain.*--wipe-after-reset/),
  });
});

test.concurrent('a follower outlasts a database that has turned read-only, as in a failover', async () => {
  const [url, admin] = [await createDatabase(), await createDatabase()];
  const name = new URL(url).pathname.slice(1);
  const setReadOnly = async (value: string) => {
    await queryOnce(admin, `ALTER DATABASE ${name} SET default_transaction_read_only = ${value}`);
    await queryOnce(
      admin,
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
    );
  };
  await using rpc = await startRpcServer({ passphrase, ledgers: before.upTo(5) });
  const sextant = await start(...on(url), '--source', rpc.url, '--from', '2');
  await untilStored(url, 5);
  await setReadOnly('on');
  rpc.ledgers = before.upTo(10);
  await vi.waitFor(
    () => expect(sextant.output.stderr).toMatch(/Waiting for the database: .*read-only/),
    PATIENCE,
  );
  await setReadOnly('off');
  await untilStored(url, 10);
});
