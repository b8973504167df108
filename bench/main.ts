// docs/benchmarks.md has the method and the current figures.
import { rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { backfill, compareBackfills, queriesMeanwhile } from './backfill.ts';
import { compareCompat } from './compat.ts';
import { compareGrowth } from './growth.ts';
import { searchHeavyQueries } from './heavy-queries.ts';
import { describeLake, simulateLake } from './lakes.ts';
import { compareMarkets, describeMarket, simulateMarket } from './markets.ts';
import { compareQueries } from './queries.ts';
import { type Setting, startPostgres } from './setting.ts';
import { measureSubscriptions } from './subscriptions.ts';
import { measureTip } from './tip.ts';

const PARTS = [
  'backfill',
  'queries',
  'compat',
  'growth',
  'large',
  'markets',
  'subscriptions',
  'tip',
  'heavy',
];
const path = (given: string) => resolve(process.env.INIT_CWD ?? '.', given);

const options = new Command('npm run bench --')
  .description(
    'Measures Sextant, beside the Horizon binary that HORIZON_BIN names. Simulated ledgers stand in for any lake not given.',
  )
  .option('--lake <folder>', 'a lake of ordinary ledgers', path)
  .option('--long-lake <folder>', 'a lake ten times as long', path)
  .option('--large-lake <folder>', 'a lake of very large ledgers', path)
  .option('--market <folder>', 'a conformance case with an archive and path requests', path)
  .addOption(new Option('--only <parts...>', 'the parts to run').choices(PARTS).default(PARTS))
  .option('--repeats <count>', 'runs of each measurement', Number, 3)
  .option('--seconds <count>', 'the length of each run of requests', Number, 5)
  .option('--most-sockets', 'go on adding websockets until their p99 passes 500 ms')
  .option('--ledgers <count>', 'the ledgers that subscribers are timed over', Number, 300)
  .option('--seed <number>', 'of the heavy queries', Number, 1)
  .option('--smoke', 'a tiny run, to see that the benchmark works')
  .parse()
  .opts();

const smoke = Boolean(options.smoke);
const postgres = await startPostgres();
const setting: Setting = {
  postgres,
  smoke,
  horizon: process.env.HORIZON_BIN ? path(process.env.HORIZON_BIN) : null,
  repeats: smoke ? 1 : options.repeats,
  seconds: smoke ? 0.3 : options.seconds,
};
const wanted = (...parts: string[]) => parts.some((part) => options.only.includes(part));

function lake(option: string, ledgers: number, transactions: number) {
  if (options[option]) return describeLake(options[option]);
  console.log('\nNo lake was given for this part, so its ledgers are simulated.');
  return simulateLake(join(postgres.folder, option), ledgers, transactions);
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}. Medians of ${setting.repeats}, with the least and the greatest.`,
);
if (!setting.horizon) console.log('HORIZON_BIN is not set, so this measures Sextant alone.');
try {
  if (wanted('backfill', 'queries', 'compat', 'growth')) {
    const filled = await compareBackfills(setting, await lake('lake', smoke ? 20 : 100, smoke ? 10 : 100));
    if (wanted('queries')) await compareQueries(setting, filled);
    if (wanted('compat')) await compareCompat(setting, filled);
    if (wanted('growth')) {
      // Both lakes must hold the same kind of ledgers, or their rates say nothing.
      if (options.lake && !options.longLake) console.log('\nWithout --long-lake, growth is not measured.');
      else await compareGrowth(setting, filled, await lake('longLake', smoke ? 60 : 1000, smoke ? 10 : 100));
    }
  }
  if (wanted('large')) {
    const large = await lake('largeLake', 12, smoke ? 100 : 25_000);
    await compareBackfills(setting, large);
    await queriesMeanwhile(setting, large);
  }
  if (wanted('markets')) {
    if (!options.market) console.log('\nNo market was given, so it is simulated.');
    await compareMarkets(
      setting,
      options.market
        ? describeMarket(options.market)
        : await simulateMarket(join(postgres.folder, 'archive')),
    );
  }
  if (wanted('subscriptions'))
    await measureSubscriptions(setting, options.ledgers, Boolean(options.mostSockets));
  if (wanted('tip')) await measureTip(setting);
  if (wanted('heavy')) {
    const { url } = await backfill(setting, await lake('lake', 14, smoke ? 10 : 300));
    await searchHeavyQueries(url, smoke ? 5 : 150, options.seed);
  }
} finally {
  await postgres.stop();
  rmSync(postgres.folder, { recursive: true, force: true });
}
