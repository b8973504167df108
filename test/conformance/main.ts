// Ingests each case of a corpus with the command line, reads it back through GraphQL, and compares.
// Usage: npm run test:conformance [-- CORPUS_DIR [NAME_PATTERN]]
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { pino } from 'pino';
import { startEmbeddedPostgres } from '../../src/store/embedded/server.ts';
import { runSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { balancesCheck } from './balances.ts';
import type { Case, Check, Run } from './check.ts';
import { contractsChecks } from './contracts.ts';
import { eventsCheck } from './events.ts';
import { historiesCheck } from './histories.ts';
import { historyCheck } from './history.ts';
import { marketsChecks } from './markets.ts';
import { stateChecks } from './state.ts';
import { Tally } from './tally.ts';
import { transfersCheck } from './transfers.ts';

const CHECKS: Check[] = [
  historyCheck,
  historiesCheck,
  eventsCheck,
  transfersCheck,
  balancesCheck,
  ...stateChecks,
  ...marketsChecks,
  ...contractsChecks,
];
const CASES_AT_ONCE = 2;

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

async function runCase(testCase: Case, databaseUrl: string, tally: Tally) {
  const { name, folder, passphrase, source, archive, from, to } = testCase;
  const expected = JSON.parse(gunzipSync(readFileSync(join(folder, 'expected.json.gz'))).toString());
  const record: Run['record'] = (kind, id, differences) => tally.record(name, kind, id, differences);
  for (const key of Object.keys(expected)) {
    if (!CHECKS.some(({ covers }) => covers.includes(key)))
      record(key, 'all', ['are of a kind that is not known here']);
  }

  const database = ['--database-url', databaseUrl, '--passphrase', passphrase];
  const input = source
    ? ['--source', join(folder, source), '--from', String(from)]
    : ['--archive', join(folder, archive!)];
  const ingested = await runSextant(['ingest', ...database, ...input, '--to', String(to)]);
  record('cases', 'ingest', ingested.code === 0 ? [] : [ingested.stderr.trim()]);
  if (ingested.code !== 0) return;

  const sextant = await startSextant(['serve', ...database]);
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
  process.argv[2] ?? new URL('../../../shared/corpus', import.meta.url).pathname,
);
const cases = existsSync(corpus) ? findCases(corpus, new RegExp(process.argv[3] ?? '')) : [];
if (cases.length === 0) {
  console.error(
    `There is no corpus at ${corpus}: no case.json was found. Name one: npm run test:conformance -- CORPUS_DIR`,
  );
  process.exit(1);
}

const dataDir = scratchFolder();
const server = await startEmbeddedPostgres({
  dataDir,
  log: pino({ level: 'error' }),
  settings: { fsync: 'off' },
});
const admin = new pg.Pool({ connectionString: server.url });
admin.on('error', () => {});
const tally = new Tally();
const queue = cases.entries();
await Promise.all(
  Array.from({ length: CASES_AT_ONCE }, async () => {
    for (const [i, testCase] of queue) {
      await admin.query(`CREATE DATABASE case_${i}`);
      await runCase(testCase, new URL(`/case_${i}`, server.url).href, tally);
      await admin.query(`DROP DATABASE case_${i} WITH (FORCE)`);
    }
  }),
);
await admin.end();
await server.stop();
rmSync(dataDir, { recursive: true, force: true });
process.exitCode = tally.print() ? 0 : 1;
