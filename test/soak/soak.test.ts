import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { writeArchive } from '../../src/simulator/index.ts';
import { startRig } from '../faults/rig.ts';
import { trafficUpTo, untilSql, valueOf } from '../support/clean-run.ts';
import { startExtraServer } from '../support/extra-server.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, scratchFolder } from '../support/sextant.ts';
import { SeededRandom } from './seeded-random.ts';
import { startUnreliableNetwork } from './unreliable-network.ts';

const LEDGERS = Number(process.env.SOAK_LEDGERS ?? 2000);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const STEP_MS = 100;
/** The network waits for an index that is this far behind, so that faults last to the end on any machine. */
const MOST_LEAD = 100;
/** No fault lasts three seconds, so an index that stands still this long is stuck. */
const STUCK_MS = 120_000;
const LEDGERS_PER_UPSET = 125;

test(
  `${LEDGERS} ledgers through failing sources, restarts and kills (seed ${SEED})`,
  { timeout: 3_600_000 },
  async () => {
    const traffic = trafficUpTo(LEDGERS + 1, { seed: SEED });
    const archive = scratchFolder();
    writeArchive(trafficUpTo(63, { seed: SEED }).chain, archive);
    const layout = ['--partition-ledgers', '256'];
    const cleanUrl = await createDatabase();
    await ingestLedgers(cleanUrl, traffic.passphrase, traffic.between(2), '--archive', archive, ...layout);

    let server = await startExtraServer();
    onTestFinished(() => server.stop());
    const { url } = server;
    const network = await startUnreliableNetwork(traffic, archive, SEED);
    let [tip, stored] = [70, 0];
    network.step(tip);
    const pace = new SeededRandom(`pace ${SEED}`);
    const clock = setInterval(() => {
      tip = Math.max(tip, Math.min(tip + pace.below(5), stored + MOST_LEAD, traffic.last));
      network.step(tip);
    }, STEP_MS);
    onTestFinished(async () => {
      clearInterval(clock);
      await network.close();
    });
    const database = ['--database-url', url, '--passphrase', traffic.passphrase, ...layout];
    const rig = await startRig(
      traffic,
      [...database, ...network.flags, '--from', '2', '--source-timeout', '1'],
      () => url,
    );

    async function untilStored(ledger: number) {
      for (let movedAt = Date.now(); stored < ledger; await sleep(STEP_MS)) {
        const latest = Number(await valueOf(url, 'SELECT coalesce(max(last_ledger), 0) FROM ledger_ranges'));
        if (latest > stored) [stored, movedAt] = [latest, Date.now()];
        const { child, output } = rig.sextant;
        if (
          child.exitCode !== null ||
          output.stderr.includes('has stopped') ||
          Date.now() - movedAt > STUCK_MS
        )
          throw new Error(`It needs help after ledger ${stored}:\n${output.stderr.slice(-4000)}`);
      }
    }

    const random = new SeededRandom(`upsets ${SEED}`);
    const upsets = { kills: 0, restarts: 0 };
    for (let i = 0; i < Math.floor(LEDGERS / LEDGERS_PER_UPSET); i++) {
      await untilStored(i * LEDGERS_PER_UPSET + 2 + random.below(LEDGERS_PER_UPSET - 25));
      await sleep(random.below(STEP_MS));
      if (i % 2 === 0) {
        await rig.sextant.stop('SIGKILL');
        await rig.restart();
        upsets.kills++;
      } else {
        await server.stop();
        await sleep(random.below(1000));
        server = await startExtraServer({}, server.dataDir);
        upsets.restarts++;
      }
    }
    await untilStored(traffic.last);
    await untilSql(url, `(SELECT state_coverage = 'COMPLETE' AND state_ledger = ${traffic.last} FROM head)`);
    // That table is a spare copy of the code in whichever ledgers came while state was loading.
    await rig.expectIntact(cleanUrl, (table) => table !== 'revealed_entries');

    const ledgerCalls = network.rpcs.map((rpc) => rpc.calls('getLedgers').length);
    const lakeReads = network.lake.requests.filter(({ url }) => url.pathname.endsWith('.zst')).length;
    console.log({ ...upsets, ledgerCalls, lakeReads, behaviours: network.seen });
    expect(ledgerCalls.filter((calls) => calls > 0).length).toBeGreaterThan(1);
    expect(Math.min(lakeReads, upsets.kills, upsets.restarts)).toBeGreaterThan(0);
  },
);
