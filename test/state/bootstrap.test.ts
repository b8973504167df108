import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Chain, keys, op, sc, Traffic, writeArchive } from '../../src/simulator/index.ts';
import { STATE_TABLES } from '../../src/store/state/rows.ts';
import { alice, bob, carol, everyOperation } from '../simulator/every-operation.ts';
import { fault } from '../support/loopback-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { ledgerFile, runSextant, scratchFolder, spawnSextant, startSextant } from '../support/sextant.ts';
import { ObjectServer, startObjectServer } from '../support/object-server.ts';

const chain = new Chain();
const [early, archive] = [scratchFolder(), scratchFolder()];
const longKey = (name: string) => sc.variant(name, sc.bytes(Buffer.alloc(400)));
const put = (name: string, durability: 'persistent' | 'temporary') =>
  op.invoke({
    contract: chain.contractId(alice, 'TOK'),
    function: 'write',
    run: (env) => env.put(longKey(name), sc.u32(1), durability, 0),
  });
const stored = (name: string) => keys.contractData(chain.contractId(alice, 'TOK'), longKey(name));

everyOperation(chain);
for (const name of ['stays', 'returns']) chain.run(alice, put(name, 'persistent'));
chain.run(alice, put('passes', 'temporary'));
chain.close({ evict: true });
chain.fund([carol]);
chain.run(carol, op.manageData('\0', 'x'), op.setOptions({ signer: { key: bob, weight: 1 } }));
chain.run(alice, put('late', 'persistent'));
writeArchive(chain, early);
writeArchive(chain, archive);
chain.close({ evict: true });
chain.run(alice, op.restoreFootprint([stored('returns')]));
chain.run(carol, op.manageData('\0', null), op.setOptions({ signer: { key: bob, weight: 0 } }));
chain.submit({ source: carol, operations: [op.accountMerge(bob)] });
chain.submit({ source: bob, operations: [op.createAccount(carol, '7')] }).close();
chain.run(bob, op.createClaimableBalance('native', '5', [alice, carol]));
chain.closeUntil(126);
chain.run(bob, op.payment(alice, 'native', '1'));
writeArchive(chain, archive);
for (let i = 0; i < 20; i++) chain.run(bob, op.payment(alice, 'native', '1'));
const source = ledgerFile(chain.ledgers);

const on = (url: string) => ['--database-url', url, '--passphrase', chain.network.passphrase];
const tryIngest = (url: string, ...flags: string[]) => runSextant(['ingest', ...on(url), ...flags]);

async function ingest(url: string | null, ...flags: string[]) {
  const database = url ?? (await createDatabase());
  const { code, stderr } = await tryIngest(database, ...flags);
  expect(code, stderr).toBe(0);
  return database;
}

async function headOf(url: string) {
  const [head] = await queryOnce(url, 'SELECT state_ledger, state_coverage, state_scope FROM head');
  return Object.values(head!).join(' ');
}

/** Every row of state, and the indexes that there are. */
async function dump(url: string) {
  const tables = [...STATE_TABLES.map(({ name }) => name), 'asset_totals'];
  const parts = tables.map((name) => `SELECT '${name} ' || t::text AS line FROM ${name} t`);
  const indexes = `SELECT indexdef FROM pg_indexes WHERE tablename IN ('${tables.join("','")}')`;
  const rows = await queryOnce(url, [...parts, indexes].join(' UNION ALL '));
  return rows.map(({ line }) => line as string).sort();
}

function bucketFiles(checkpoint: string) {
  const state = JSON.parse(
    readFileSync(join(archive, `history/00/00/00/history-${checkpoint}.json`), 'utf8'),
  );
  return (state.currentBuckets as { curr: string; snap: string }[])
    .flatMap(({ curr, snap }) => [curr, snap])
    .filter((hash) => /[^0]/.test(hash))
    .map(
      (hash) => `bucket/${hash.slice(0, 2)}/${hash.slice(2, 4)}/${hash.slice(4, 6)}/bucket-${hash}.xdr.gz`,
    );
}

let at127: string[];
let atTip: string[];
beforeAll(async () => {
  [at127, atTip] = await Promise.all([
    ingest(null, '--archive', archive, '--to', '127').then(dump),
    ingest(null, '--source', source).then(dump),
  ]);
});

describe('loading and following', () => {
  test('a bootstrap and 64 ledgers give the state of a bootstrap 64 ledgers later', async () => {
    const url = await ingest(null, '--archive', archive, '--to', '63');
    expect(await headOf(url)).toBe('63 COMPLETE all');
    expect(await dump(url)).not.toEqual(at127);
    await ingest(url, '--source', source, '--to', '127');
    expect(await headOf(url)).toBe('127 COMPLETE all');
    expect(await dump(url)).toEqual(at127);
    const [storage] = await queryOnce(
      url,
      'SELECT count(*) FILTER (WHERE archived)::int AS archived, count(*)::int AS long FROM contract_data WHERE length(sort_key) > 256',
    );
    expect(storage).toEqual({ archived: 2, long: 3 });

    await ingest(url, '--source', source, '--from', '2', '--to', '63');
    expect(await headOf(url), 'after a backfill').toBe('127 COMPLETE all');
    expect(await dump(url), 'after a backfill').toEqual(at127);
  });

  test("so they do with the demo's traffic, before the hot archive", async () => {
    const busy = new Chain({ protocol: 22 });
    const traffic = new Traffic(busy, { seed: 3 });
    const folder = scratchFolder();
    for (const checkpoint of [63, 127]) {
      while (busy.sequence < checkpoint) traffic.close();
      writeArchive(busy, folder);
    }
    const followed = await ingest(null, '--archive', folder, '--to', '63');
    const [loaded] = await Promise.all([
      ingest(null, '--archive', folder, '--to', '127'),
      ingest(followed, '--source', ledgerFile(busy.ledgers)),
    ]);
    expect((await dump(loaded)).length).toBeGreaterThan(300);
    expect(await dump(followed)).toEqual(await dump(loaded));
  });

  test('partial state becomes complete from an older checkpoint and stored history', async () => {
    const url = await ingest(null, '--source', source, '--from', '120');
    expect(await headOf(url)).toBe('147 PARTIAL all');
    const tooOld = await tryIngest(url, '--archive', early, '--source', source);
    expect(tooOld.stderr).toContain('The checkpoint 63 is too old');
    expect(await headOf(url)).toBe('147 PARTIAL all');
    await ingest(url, '--archive', archive, '--source', source);
    expect(await headOf(url)).toBe('147 COMPLETE all');
    expect(await dump(url)).toEqual(atTip);
  });

  test('--from is moved back to join the checkpoint, and two processes load once', async () => {
    const url = await createDatabase();
    const flags = ['--archive', archive, '--source', source, '--from', '140', '--to', '147'];
    const runs = await Promise.all([tryIngest(url, ...flags), tryIngest(url, ...flags)]);
    expect(runs.map(({ code }) => code)).toEqual([0, 0]);
    expect(runs.filter(({ stderr }) => stderr.includes('Loading state at ledger 127'))).toHaveLength(1);
    expect(await headOf(url)).toBe('147 COMPLETE all');
    expect(await dump(url)).toEqual(atTip);
  });

  test('ledgers of another chain are refused', async () => {
    const other = new Chain();
    other.closeUntil(65);
    const url = await ingest(null, '--archive', archive, '--to', '63');
    const { code, stderr } = await tryIngest(url, '--source', ledgerFile(other.ledgers));
    expect([code, await headOf(url)]).toEqual([1, '63 COMPLETE all']);
    expect(stderr).toContain('different chains');
  });

  test('the simulated network is complete with no archive', async () => {
    expect(await headOf(await ingest(null, '--to', '5'))).toBe('5 COMPLETE all');
  });
});

test('a scope is remembered, can be widened and narrowed, and is told to clients', async () => {
  const url = await ingest(null, '--archive', archive, '--to', '63', '--state', 'markets');
  await ingest(url, '--source', source, '--to', '127');
  expect(await headOf(url)).toBe('127 COMPLETE markets');
  const markets = at127.filter((line) => /^(offers|liquidity_pools|CREATE) /.test(line));
  expect(await dump(url)).toEqual(markets);

  const server = await startSextant(['serve', ...on(url)]);
  try {
    const { data, errors } = await server.request(
      `{ offers { nodes { id } asOf { coverage scope } } account(id: "${alice}") { state { id } } }`,
    );
    expect(data.offers.asOf).toEqual({ coverage: 'COMPLETE', scope: 'MARKETS' });
    expect(errors).toMatchObject([{ extensions: { code: 'STATE_UNAVAILABLE' } }]);
  } finally {
    await server.stop();
  }

  await ingest(url, '--archive', archive, '--to', '127', '--state', 'all');
  expect(await dump(url)).toEqual(at127);
  await ingest(url, '--source', source, '--to', '127', '--state', 'markets');
  expect([await headOf(url), await dump(url)]).toEqual(['127 COMPLETE markets', markets]);
  await ingest(url, '--source', source, '--to', '127', '--state', 'all');
  expect(await headOf(url)).toBe('127 PARTIAL all');
});

describe('faults', () => {
  test('nothing of a damaged bucket is kept, and another copy of the archive finishes the load', async () => {
    const damaged = scratchFolder();
    cpSync(archive, damaged, { recursive: true });
    const path = join(damaged, bucketFiles('0000007f')[0]!);
    const bytes = gunzipSync(readFileSync(path));
    // A balance, so that every record still decodes.
    const balance = Buffer.alloc(8);
    balance.writeBigInt64BE(chain.balance(alice) - 200_000_000n);
    bytes.writeBigInt64BE(424242n, bytes.indexOf(balance));
    writeFileSync(path, gzipSync(bytes));

    const url = await createDatabase();
    const failed = await tryIngest(url, '--archive', damaged, '--to', '127');
    expect(failed.code).toBe(1);
    expect(failed.stderr).toContain('the bucket is damaged');
    expect(await headOf(url)).toBe('127 LOADING all');
    expect((await dump(url)).join()).not.toContain('0000000000067932');
    expect((await tryIngest(url, '--source', source)).stderr).toContain('Give --archive to finish it');

    const server = await startSextant(['serve', ...on(url)]);
    try {
      const { data, errors } = await server.request(`{ status { state { coverage } } offer(id: 1) { id } }`);
      expect(data.status.state.coverage).toBe('LOADING');
      expect(errors).toMatchObject([{ extensions: { code: 'STATE_UNAVAILABLE' } }]);
    } finally {
      await server.stop();
    }

    await ingest(url, '--archive', damaged, '--archive', archive, '--to', '127');
    expect(await dump(url)).toEqual(at127);
  });

  test('a load that is killed goes on after its last whole bucket', async () => {
    const buckets = bucketFiles('0000007f');
    const reached = Promise.withResolvers<void>();
    const fetched: string[] = [];
    let stalled = buckets[0];
    class Stalling extends ObjectServer {
      protected override send(...[object, request, response]: Parameters<ObjectServer['send']>) {
        const key = request.url.pathname.slice(1);
        if (request.method === 'GET') fetched.push(key);
        if (request.method === 'GET' && key === stalled) reached.resolve();
        else super.send(object, request, response);
      }
    }
    const server = new Stalling();
    server.addFolder(archive, '');
    await server.start();
    try {
      const url = await createDatabase();
      const running = spawnSextant(['ingest', ...on(url), '--archive', server.url, '--to', '127']);
      await reached.promise;
      await running.stop('SIGKILL');
      expect(await headOf(url)).toBe('127 LOADING all');

      stalled = undefined;
      fetched.length = 0;
      await ingest(url, '--archive', server.url, '--to', '127');
      expect(buckets.length).toBeGreaterThan(2);
      expect(fetched.filter((key) => buckets.includes(key))).toEqual([buckets[0]]);
      expect(await dump(url)).toEqual(at127);
    } finally {
      await server.close();
    }
  });
});

test('verify passes sound state past its checkpoint, and lists what was tampered with', async () => {
  const url = await ingest(null, '--archive', archive, '--source', source);
  const verify = () => runSextant(['verify', '--database-url', url, '--archive', archive]);
  expect(await verify()).toMatchObject({
    code: 0,
    stdout: 'State at ledger 147, against the checkpoint 127 and the ledgers since: no differences.\n',
  });
  expect(await dump(url)).toEqual(atTip);

  await queryOnce(
    url,
    `UPDATE trustlines SET trust_limit = 5 WHERE account = '${alice}' AND asset LIKE 'USD:%';
     DELETE FROM accounts WHERE id = '${carol}';
     INSERT INTO signers VALUES ('${bob}', '${alice}');
     UPDATE asset_totals SET holders = 9 WHERE kind = 'deployed'`,
  );
  const { code, stdout } = await verify();
  expect(code).toBe(1);
  expect(stdout.trim().split('\n')).toEqual([
    `accounts ${carol}: is missing`,
    `signers ${bob}: is not in the archive`,
    expect.stringMatching(/^trustlines .*: trust_limit is 5, not 9223372036854775807$/),
    expect.stringMatching(/^asset_totals USD:.* deployed: holders is 9, not 1$/),
    expect.stringContaining('4 differences'),
  ]);
});

test('an archive that is out of reach at the start is waited for by `start`, and not by `ingest`', async () => {
  await using server = await startObjectServer();
  server.addFolder(archive, 'core/');
  server.outage = fault.status(503);
  const [url, flags] = [await createDatabase(), ['--archive', `${server.url}/core`, '--source', source]];
  const [sextant, refused] = await Promise.all([
    startSextant(['start', ...on(url), ...flags]),
    createDatabase().then((other) => tryIngest(other, ...flags)),
  ]);
  onTestFinished(async () => {
    await sextant.stop();
  });
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/error: .*503/) });
  const patience = { timeout: 50_000 };
  const roundBegins = /attempt=1$/gm;
  await expect.poll(() => sextant.output.stderr.match(roundBegins)?.length, patience).toBeGreaterThan(1);
  server.outage = null;
  await expect.poll(() => headOf(url), patience).toBe(`${chain.sequence} COMPLETE all`);
});
