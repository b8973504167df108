// Shows that the memory of a bootstrap does not grow with the archive.
// Usage: node bench/bootstrap.ts [ENTRIES...]
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { queryOnce } from '../test/support/postgres.ts';
import { spawnSextant } from '../test/support/sextant.ts';
import { LARGE_PASSPHRASE, writeLargeArchive } from './large-archive.ts';
import { startPostgres, timeProcess } from './setting.ts';

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1e6, 1e7];
const COUNT = ['accounts', 'trustlines', 'offers', 'claimable_balances']
  .map((table) => `(SELECT count(*) FROM ${table})`)
  .join(' + ');

const postgres = await startPostgres();
try {
  console.log('| Entries loaded | Seconds | Peak resident MB | Database MB |\n| --- | --- | --- | --- |');
  for (const count of counts) {
    const archive = join(postgres.folder, `archive-${count}`);
    const checkpoint = await writeLargeArchive(archive, count);
    const url = await postgres.create();
    const flags = [
      '--database-url',
      url,
      '--passphrase',
      LARGE_PASSPHRASE,
      '--archive',
      archive,
      '--to',
      `${checkpoint}`,
    ];
    const { seconds, megabytes } = await timeProcess(spawnSextant(['ingest', ...flags]).child);
    const [loaded] = await queryOnce(url, `SELECT ${COUNT} AS entries`);
    const figures = [Number(loaded!.entries), seconds, megabytes, (await postgres.bytes(url)) / 2 ** 20];
    console.log(`| ${figures.map((figure) => Math.round(figure).toLocaleString('en-US')).join(' | ')} |`);
    await postgres.drop(url);
  }
} finally {
  await postgres.stop();
  rmSync(postgres.folder, { recursive: true, force: true });
}
