import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { folderAt, readPidFile, urlOf } from '../../src/store/embedded/folder.ts';
import { holdLocks, trafficUpTo, untilSql, untilStored } from '../support/clean-run.ts';
import { createDatabase } from '../support/postgres.ts';
import { isRunning } from '../support/processes.ts';
import { runSextant, scratchFolder, spawnSextant } from '../support/sextant.ts';
import { startNetwork, startRig } from './rig.ts';

const traffic = trafficUpTo(90);
let cleanUrl: string;

beforeAll(async () => {
  cleanUrl = await traffic.cleanRun();
});

test('kill -9 at random points', async () => {
  const url = await createDatabase();
  const network = await startNetwork(traffic);
  network.maxLimit = 2;
  const flags = [...traffic.flags(url), ...network.flags];

  // First before the database has its tables, or while it gets them.
  const early = spawnSextant(['start', ...flags, '--port', '0']);
  await untilSql(url, `(SELECT count(*) > 1 FROM pg_stat_activity WHERE datname = current_database())`);
  await early.stop('SIGKILL');

  const rig = await startRig(traffic, flags, () => url);
  const points = await fc.sample(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 0, max: 60 })), {
    seed: 8,
    numRuns: 4,
  });
  for (const [round, [ledgers, milliseconds]] of points.entries()) {
    network.closeUpTo(20 * round + 25);
    await untilStored(url, 20 * round + 5 + ledgers);
    await sleep(milliseconds);
    await rig.sextant.stop('SIGKILL');
    await rig.restart();
  }

  // Last with history and state written, and only the commit to go.
  await untilStored(url, 85);
  const obstacle = await holdLocks(url, 'LOCK partitions IN SHARE MODE');
  network.closeUpTo(87);
  await untilSql(
    url,
    `EXISTS (SELECT FROM pg_locks WHERE relation = 'partitions'::regclass AND NOT granted)`,
  );
  await rig.sextant.stop('SIGKILL');
  await obstacle.release();
  await rig.restart();

  network.closeUpTo(traffic.last);
  await rig.expectIntact(cleanUrl);
});

test('a second start on the folder or the port, SIGTERM under load, and kill -9 with the embedded server', async () => {
  const dataDir = scratchFolder();
  const folder = folderAt(join(dataDir, 'simulated'));
  const databaseUrl = () => urlOf(folder, Number(readFileSync(folder.portFile, 'utf8')));
  const network = await startNetwork(traffic);
  network.maxLimit = 2;
  const rig = await startRig(
    traffic,
    ['--data-dir', dataDir, '--network', 'simulated', ...network.flags],
    databaseUrl,
  );

  const { port } = new URL(rig.sextant.url);
  const [sameFolder, samePort] = await Promise.all([
    runSextant([...rig.args, '--port', '0']),
    runSextant(['start', ...traffic.flags(await createDatabase()), ...network.flags, '--port', port]),
  ]);
  expect(sameFolder).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: Another Sextant is using the data folder/m),
  });
  expect(samePort).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`^error: .*${port}`, 'm')),
  });
  expect(sameFolder.stderr + samePort.stderr).not.toMatch(/^\s+at /m);

  // A query that is under way when the signal comes gets its answer.
  network.closeUpTo(50);
  await untilStored(await databaseUrl(), 10);
  const obstacle = await holdLocks(await databaseUrl(), 'LOCK transactions');
  const answer = rig.sextant.query('{ transactions(first: 1, order: ASC) { nodes { hash } } }');
  await untilSql(
    await databaseUrl(),
    `EXISTS (SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE '%unnest%FROM transactions%')`,
  );
  const { pid } = (await readPidFile(folder))!;
  const stopped = rig.sextant.stop('SIGTERM');
  await expect
    .poll(() =>
      fetch(new URL('/ready', rig.sextant.url)).then(
        ({ ok }) => ok,
        () => false,
      ),
    )
    .toBe(false);
  await obstacle.release();
  expect((await answer).transactions.nodes).toEqual([{ hash: traffic.hashes()[0] }]);
  expect(await stopped).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/^\S+ error /m) });
  expect(isRunning(pid)).toBe(false);

  await rig.restart();
  network.closeUpTo(traffic.last);
  await untilStored(await databaseUrl(), 55);
  await rig.sextant.stop('SIGKILL');
  await rig.restart();
  await rig.expectIntact(cleanUrl);
});
