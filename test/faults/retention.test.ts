import { expect, test } from 'vitest';
import { exchange, idsOf } from '../retention/answers.ts';
import { HISTORY, holdLocks, rowsOf, trafficUpTo, untilSql } from '../support/clean-run.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { startSextant } from '../support/sextant.ts';
import { startNetwork, startRig } from './rig.ts';

const traffic = trafficUpTo(70);
const OLDEST = '{ transactions(first: 200, order: ASC, filter: { outcome: ANY }) { nodes { hash } } }';

test('retention during ingestion holds up neither it nor reads, and a kill -9 in its midst loses nothing', async () => {
  const [url, cleanUrl] = await Promise.all([createDatabase(), traffic.cleanRun()]);
  const network = await startNetwork(traffic);
  const rig = await startRig(
    traffic,
    [...traffic.flags(url), ...network.flags, '--retain', '16', '--keep', exchange],
    () => url,
  );
  const hashes = traffic.hashes();
  const kept = `addresses: ["${exchange}"]`;

  /** Wherever the floor stands, the oldest page is a run of the chain with nothing missing. */
  async function read() {
    const page = (await rig.sextant.query(OLDEST)).transactions.nodes.map(({ hash }: Loose) => hash);
    const start = hashes.indexOf(page[0]);
    expect(page).toEqual(hashes.slice(start, start + page.length));
  }
  async function advance(first: number, last: number) {
    for (let ledger = first; ledger <= last; ledger += 10) {
      network.closeUpTo(ledger);
      let delivered = false;
      const delivery = rig.expectDelivered(ledger).finally(() => (delivered = true));
      const reading = async () => {
        while (!delivered) await read();
      };
      await Promise.all([delivery, reading()]);
    }
  }
  await advance(10, 10);

  // A long statement keeps the oldest partition from going, and nothing else waits for it.
  const longRead = await holdLocks(url, 'SELECT count(*) FROM transactions');
  await advance(20, 30);
  await untilSql(url, `to_regclass('postings_0_next') IS NOT NULL AND (SELECT retained_from = 15 FROM head)`);
  await advance(40, 40);
  await rig.sextant.stop('SIGKILL');
  await longRead.release();
  await rig.restart();
  await advance(50, 70);
  const swept = untilSql(
    url,
    `(SELECT retained_from = 55 FROM head) AND NOT EXISTS (SELECT FROM partitions WHERE last_ledger < 55 AND NOT thinned)`,
  );
  await Promise.all([swept, read()]);

  const isProjection = (table: string) => !HISTORY.test(table);
  expect(await rowsOf(url, isProjection)).toEqual(await rowsOf(cleanUrl, isProjection));
  const reference = await startSextant(['serve', ...traffic.flags(cleanUrl)]);
  try {
    const operations = await idsOf(reference, 'operations', 'outcome: ANY');
    await expect.poll(() => rig.receiver.nodes.map(({ id }) => id)).toEqual(operations);
    expect(await idsOf(rig.sextant, 'effects')).toEqual(await idsOf(reference, 'effects', 'fromLedger: 55'));
    expect(await idsOf(rig.sextant, 'transfers', kept)).toEqual(await idsOf(reference, 'transfers', kept));
  } finally {
    await reference.stop();
  }
});
