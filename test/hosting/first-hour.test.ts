// A first start: ledgers are indexed while state loads, and a disk that fills up only pauses ingestion.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Chain, Traffic, writeArchive } from '../../src/simulator/index.ts';
import { STATE_TABLES } from '../../src/store/state/rows.ts';
import { PATIENCE, rowsOf, untilSql, untilStored, valueOf } from '../support/clean-run.ts';
import { ObjectServer } from '../support/object-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { ingestLedgers, ledgerFile, runSextant, scratchFolder, startSextant } from '../support/sextant.ts';

const chain = new Chain();
const traffic = new Traffic(chain, { seed: 5, transactionsPerLedger: 2 });
const archive = scratchFolder();
while (chain.sequence < 63) traffic.close();
writeArchive(chain, archive);
while (chain.sequence < 80) traffic.close();
const { passphrase } = chain.network;
const upTo = (last: number) => chain.ledgers.slice(0, last - 1);
const isState = (table: string) =>
  table === 'asset_totals' || STATE_TABLES.some(({ name }) => name === table);

async function network(last: number) {
  const rpc = await startRpcServer({ passphrase, ledgers: upTo(last) });
  onTestFinished(() => rpc.close());
  return rpc;
}

async function start(...flags: string[]) {
  const sextant = await startSextant(['start', '--passphrase', passphrase, '--threads', '1', ...flags]);
  onTestFinished(() => sextant.stop().then(() => {}));
  return sextant;
}

async function expectStreamed(sextant: Awaited<ReturnType<typeof start>>, first: number, last: number) {
  const stream = sextant.subscribe('subscription { ledgers(after: "0") { nodes { sequence } } }');
  const seen: number[] = [];
  while (!seen.includes(last))
    seen.push(...(await stream.next()).nodes.map(({ sequence }: { sequence: number }) => sequence));
  stream.close();
  expect(seen).toEqual(Array.from({ length: last - first + 1 }, (_, i) => first + i));
}

test('ledgers are indexed and streamed while state loads, retention spares them, and state joins up', async () => {
  const released = Promise.withResolvers<void>();
  class Slow extends ObjectServer {
    protected override send(...[object, request, response]: Parameters<ObjectServer['send']>) {
      const isBucket = request.method === 'GET' && request.url.pathname.includes('bucket');
      void Promise.resolve(isBucket && released.promise).then(() => super.send(object, request, response));
    }
  }
  const slow = new Slow();
  slow.addFolder(archive, '');
  await slow.start();
  onTestFinished(() => slow.close());
  const [rpc, url, cleanUrl] = await Promise.all([network(70), createDatabase(), createDatabase()]);
  const [sextant] = await Promise.all([
    start('--database-url', url, '--source', rpc.url, '--archive', slow.url, '--retain', '2'),
    ingestLedgers(cleanUrl, passphrase, chain.ledgers),
  ]);

  await untilStored(url, 70);
  rpc.ledgers = upTo(76);
  await expectStreamed(sextant, 64, 76);
  expect(sextant.output.stderr).toMatch(
    /in roughly 1 min, and state will take roughly \d+ MB.*--state markets/,
  );
  expect(await sextant.query('{ status { state { coverage } } }')).toEqual({
    status: { state: { coverage: 'LOADING' } },
  });

  released.resolve();
  rpc.ledgers = upTo(78);
  await untilSql(url, `(SELECT state_coverage = 'COMPLETE' FROM head)`);
  rpc.ledgers = upTo(80);
  await untilSql(url, `(SELECT state_coverage = 'COMPLETE' AND state_ledger = 80 FROM head)`);
  expect(await rowsOf(url, isState)).toEqual(await rowsOf(cleanUrl, isState));
});

test('a wrong source is refused before state is loaded, and ledgers of kept names alone do not complete it', async () => {
  const url = await createDatabase();
  const flags = ['ingest', '--database-url', url, '--passphrase', passphrase, '--archive', archive];
  expect(await runSextant([...flags, '--source', join(archive, 'missing')])).toMatchObject({ code: 1 });
  expect(await valueOf(url, 'SELECT count(*)::int FROM bootstrap')).toBe(0);

  const only = ['--only', '--keep', chain.root];
  await ingestLedgers(url, passphrase, chain.ledgers.slice(60), ...only);
  const { stderr } = await runSextant([...flags, ...only, '--source', ledgerFile(chain.ledgers)]);
  expect(stderr).toContain('State will be partial');
  expect(await valueOf(url, 'SELECT state_coverage FROM head')).toBe('PARTIAL');
});

async function expectPause(flags: string[], fill: () => unknown, free: () => unknown) {
  const rpc = await network(10);
  const sextant = await start(...flags, '--source', rpc.url, '--from', '2');
  await expectStreamed(sextant, 2, 10);
  await fill();
  rpc.ledgers = upTo(20);
  const readiness = async () => (await fetch(new URL('/ready', sextant.url))).json();
  await expect.poll(readiness, PATIENCE).toMatchObject({ reason: expect.stringContaining('disk is full') });
  expect(sextant.output.stderr).toContain('disk is full');
  expect(await sextant.query('{ ledgers(first: 1) { nodes { sequence } } }')).toEqual({
    ledgers: { nodes: [{ sequence: 10 }] },
  });
  await free();
  await expectStreamed(sextant, 2, 20);
  await expect.poll(readiness, PATIENCE).toMatchObject({ ready: true });
  await sextant.stop();
}

test("a server's report of a full disk pauses ingestion", async () => {
  const url = await createDatabase();
  const fill = () =>
    queryOnce(
      url,
      `CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
       CREATE TRIGGER no_room BEFORE INSERT ON transactions EXECUTE FUNCTION no_room()`,
    );
  await expectPause(['--database-url', url], fill, () => queryOnce(url, 'DROP FUNCTION no_room CASCADE'));
});

test("ingestion pauses before an embedded server's disk is full", async ({ skip }) => {
  const disk = scratchFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=200m', 'tmpfs', disk]).status !== 0)
    skip('A file system cannot be mounted here.');
  onTestFinished(() => {
    execFileSync('umount', ['--lazy', disk]);
  });
  const filler = join(disk, 'filler');
  const fill = () => {
    const { bavail, bsize } = statfsSync(disk);
    writeFileSync(filler, Buffer.alloc(bavail * bsize - 20e6));
  };
  await expectPause(['--data-dir', disk], fill, () => rmSync(filler));
});
