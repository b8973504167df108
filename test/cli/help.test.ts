import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../../src/cli/examples.ts';
import { runSextant, scratchFolder } from '../support/sextant.ts';

test('the help shows examples', async () => {
  expect((await runSextant(['--help'])).stdout).toMatch(/Examples:[^]*\$ sextant start --network testnet/);
});

test.each(['start', 'export', 'mirror'])("the examples of `%s` use that command's flags", async (name) => {
  const [options, examples] = (await runSextant([name, '--help'])).stdout.split('Examples:');
  expect(examples).toContain(EXAMPLES[name]![0]![1]);
  for (const flag of examples!.match(/--[a-z-]+/g)!) expect(options).toContain(`  ${flag} `);
});

test('a misspelt command draws a suggestion', async () => {
  expect(await runSextant(['strat'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/unknown command 'strat'\s+\(Did you mean start\?\)/),
  });
});

test('`start` accepts `--follow`', async () => {
  const { stderr } = await runSextant(['start', '--follow', '--source', 'ledgers.xdr'], {
    cwd: scratchFolder(),
  });
  expect(stderr).toMatch(/--network or --passphrase/);
});

test('a misspelt variable draws a warning, from .env too, and its value is not shown', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), 'SEXTANT_DATABSE_URL=hunter2\nsextant_port=1\n');
  const env = { SEXTANT_COLOUR_OF_SAILS: 'red', SEXTANT_WORKERS: '2', SEXTANT_SERVICE_HOST: '127.0.0.1' };
  const { code, stderr } = await runSextant(['schema'], { cwd, env });
  expect([
    code,
    stderr
      .trim()
      .split('\n')
      .map((line) => line.replace(/^\S+ warn +/, ''))
      .sort(),
  ]).toEqual([
    0,
    [
      "SEXTANT_COLOUR_OF_SAILS is not one of Sextant's variables, and has no effect.",
      "SEXTANT_DATABSE_URL is not one of Sextant's variables, and has no effect. Did you mean SEXTANT_DATABASE_URL?",
      "sextant_port is not one of Sextant's variables, and has no effect. Did you mean SEXTANT_PORT?",
    ],
  ]);
});
