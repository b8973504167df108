import assert from 'node:assert/strict';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { account, Chain, op } from '../src/simulator/index.ts';
import type { Loose } from '../test/support/graphql-client.ts';
import { framed } from '../test/support/sextant.ts';
import { heading, quantile, report, type Setting, sextant } from './setting.ts';

const EVERY_MS = 1000;
/** The first ledgers also pay for V8's compiling. */
const WARM_UP = 3;

/** Puts a large ledger into a folder every second, and times each from its file to a subscriber of `sextant start`. */
export async function measureTip({ postgres, smoke }: Setting) {
  const [payments, timed] = smoke ? [50, 1] : [5000, 20];
  const chain = new Chain();
  const watched = account('watched');
  const users = Array.from({ length: payments }, (_, i) => account(`user ${i}`));
  for (let i = 0; i < payments; i += 100) {
    const operations = users.slice(i, i + 100).map((id) => op.createAccount(id, '1000'));
    chain.submit({ source: chain.root, operations });
  }
  chain.fund([watched]);
  const before = framed(chain.ledgers);
  const first = chain.sequence + 1;
  const ledgers = Array.from({ length: WARM_UP + timed }, () => {
    users.forEach((source, i) =>
      chain.submit({ source, operations: [op.payment(users[i + 1] ?? watched, 'native', '1')] }),
    );
    return framed([chain.close()]);
  });

  heading(`${timed} ledgers of ${payments} payments, one a second`, 'From file to subscriber, ms', '');
  for (const tables of ['none', 'all']) {
    const folder = join(postgres.folder, `tip-${tables}`);
    mkdirSync(folder);
    writeFileSync(join(folder, '0.xdr'), before);
    const url = await postgres.create();
    const server = await sextant.start(
      url,
      '--passphrase',
      chain.network.passphrase,
      '--source',
      folder,
      '--tables',
      tables,
    );
    while ((await server.query('{ status { latestLedger } }')).status.latestLedger !== first - 1)
      await sleep(100);
    const stream = server.subscribe(
      `subscription { transfers(filter: { to: ["${watched}"] }) { nodes { ledgerSequence } } }`,
    );
    await stream.next();

    const writtenAt: number[] = [];
    const latencies: number[] = [];
    async function write() {
      const started = performance.now();
      for (const [i, bytes] of ledgers.entries()) {
        await sleep(Math.max(0, started + i * EVERY_MS - performance.now()));
        writeFileSync(`${folder}.partial`, bytes);
        renameSync(`${folder}.partial`, join(folder, `${first + i}.xdr`));
        writtenAt.push(performance.now());
      }
    }
    async function read() {
      while (latencies.length < ledgers.length) {
        (await stream.next()).nodes.forEach(({ ledgerSequence }: Loose) => {
          assert.equal(ledgerSequence, first + latencies.length);
          latencies.push(performance.now() - writtenAt[latencies.length]!);
        });
      }
    }
    await Promise.all([write(), read()]);
    report(`--tables ${tables}, median`, [quantile(latencies.slice(WARM_UP), 0.5)]);
    report(`--tables ${tables}, slowest`, [Math.max(...latencies.slice(WARM_UP))]);
    stream.close();
    await server.stop();
    await postgres.drop(url);
  }
}
