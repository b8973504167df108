// Ingests each case of a corpus with the command line, reads it back through GraphQL, and compares.
// Usage: npm run test:conformance [-- CORPUS_DIR [NAME_PATTERN]] [--tables all|none|LIST]
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { startExtraServer } from '../support/extra-server.ts';
import { runSextant, startSextant } from '../support/sextant.ts';
import { stayOnLoopback } from '../support/stay-on-loopback.ts';
import { balancesCheck } from './balances.ts';
import type { Case, Check, Run } from './check.ts';
import { compatChecks } from './compat.ts';
import { contractsChecks } from './contracts.ts';
import { eventsCheck } from './events.ts';
import { historiesCheck } from './histories.ts';
import { historyCheck } from './history.ts';
import { marketsChecks } from './markets.ts';
import { metaCheck } from './meta.ts';
import { isSplittable, SPLIT_PARTITION_LEDGERS, splitOverServers } from './split.ts';
import { stateChecks } from './state.ts';
import { Tally } from './tally.ts';
import { transfersCheck } from './transfers.ts';

const CHECKS: Check[] = [
  historyCheck,
  metaCheck,
  historiesCheck,
  eventsCheck,
  transfersCheck,
  balancesCheck,
  ...stateChecks,
  ...marketsChecks,
  ...contractsChecks,
  ...compatChecks,
];
const CASES_AT_ONCE = 2;
/** Nothing listens here. Without it, `serve` on a mainnet or testnet database calls that network's preset servers. */
const NO_RPC = ['--rpc-url', 'http://127.0.0.1:1'];

const { values: flags, positionals } = parseArgs({
  options: { tables: { type: 'string' } },
  allowPositionals: true,
});
const ingestFlags = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, value]);

function findCases(corpus: string, pattern: RegExp): Case[] {
  const files = readdirSync(corpus, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /(^|\/)case\.json$/.test(path),
  );
  return files
    .sort()
    .map((path) => {
      const folder = resolve(corpus, path, '..');
      return {
        ...JSON.parse(readFileSync(join(corpus, path), 'utf8')),
        folder,
        name: folder.split('/').at(-1),
      };
    })
    .filter(({ name }) => pattern.test(name));
}

/** With `otherUrl`, the older partitions are moved to that server before anything is read. */
async function runCase(testCase: Case, databaseUrl: string, tally: Tally, otherUrl?: string) {
  const name = otherUrl ? `${testCase.name}, split` : testCase.name;
  const { folder, passphrase, source, archive, from, to } = testCase;
  const expected = JSON.parse(gunzipSync(readFileSync(join(folder, 'expected.json.gz'))).toString());
  const record: Run['record'] = (kind, id, differences) => tally.record(name, kind, id, differences);
  for (const key of Object.keys(expected)) {
    // Go writes an empty list as null, which must not read as nothing recorded.
    expected[key] ??= [];
    if (!CHECKS.some(({ covers }) => covers.includes(key)))
      record(key, 'all', ['are of a kind that is not known here']);
  }

  const database = ['--database-url', databaseUrl, '--passphrase', passphrase];
  const input = source
    ? ['--source', join(folder, source), '--from', String(from)]
    : ['--archive', join(folder, archive!)];
  const layout = otherUrl ? ['--partition-ledgers', String(SPLIT_PARTITION_LEDGERS)] : [];
  const ingested = await runSextant([
    'ingest',
    ...database,
    ...layout,
    ...ingestFlags,
    ...input,
    '--to',
    String(to),
  ]);
  record('cases', 'ingest', ingested.code === 0 ? [] : [ingested.stderr.trim()]);
  if (ingested.code !== 0) return;
  if (otherUrl) record('cases on two servers', 'move', await splitOverServers(database, otherUrl));

  const sextant = await startSextant(['serve', ...database, ...NO_RPC]);
  try {
    for (const check of CHECKS) {
      await check
        .run({ case: testCase, expected, sextant, record, rule: (rule) => tally.rule(rule) })
        .catch((error: Error) =>
          record('checks', check.covers.join(), [`failed: ${error.stack}\n${sextant.output.stderr}`]),
        );
    }
  } finally {
    await sextant.stop();
  }
}

const corpus = resolve(
  process.env.INIT_CWD ?? '.',
  positionals[0] ?? new URL('../../../shared/corpus', import.meta.url).pathname,
);
const cases = existsSync(corpus) ? findCases(corpus, new RegExp(positionals[1] ?? '')) : [];
if (cases.length === 0) {
  console.error(
    `There is no corpus at ${corpus}: no case.json was found. Name one: npm run test:conformance -- CORPUS_DIR`,
  );
  process.exit(1);
}

const checkLoopback = await stayOnLoopback();
const server = await startExtraServer({ shared_buffers: '256MB' });
const admin = new pg.Pool({ connectionString: server.url });
admin.on('error', () => {});
const tally = new Tally();
const split = cases.filter(isSplittable);
const other = split.length > 0 ? await startExtraServer() : null;
const queue = [...split, ...cases].entries();
await Promise.all(
  Array.from({ length: CASES_AT_ONCE }, async () => {
    for (const [i, testCase] of queue) {
      await admin.query(`CREATE DATABASE case_${i}`);
      await runCase(
        testCase,
        new URL(`/case_${i}`, server.url).href,
        tally,
        i < split.length ? other!.url : undefined,
      );
      await admin.query(`DROP DATABASE case_${i} WITH (FORCE)`);
    }
  }),
);
await admin.end();
for (const used of other ? [server, other] : [server]) {
  await used.stop();
  rmSync(used.dataDir, { recursive: true, force: true });
}
process.exitCode = tally.print() ? 0 : 1;
checkLoopback();
