import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withoutSecrets } from '../../src/cli/log.ts';
import { Chain } from '../../src/simulator/index.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { ledgerFile, runSextant, scratchFolder } from '../support/sextant.ts';

const PASSPHRASE = 'Café network ; 2026';
const SECRET = encodeStrkey('S', Buffer.alloc(32, 7));
const chain = new Chain({ passphrase: PASSPHRASE });
chain.fund([]);
for (let i = 0; i < 4; i++) chain.close();

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['a byte-order mark and CRLF', (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16, as PowerShell writes it', (text: string) => utf16(text.replaceAll('\n', '\r\n'))],
  [
    '`export`, spaces and no last newline',
    (text: string) => Buffer.from(text.replace(/^(\w+)=/gm, 'export $1 = ').trimEnd()),
  ],
])('a .env saved with %s is read, and a flag overrides it', async (_, save) => {
  const cwd = scratchFolder();
  const url = await createDatabase();
  const variables = [
    `DATABASE_URL=${url}`,
    '# a comment',
    `SEXTANT_PASSPHRASE="${PASSPHRASE}"`,
    `SEXTANT_SOURCE=${ledgerFile(chain.ledgers)}`,
  ];
  writeFileSync(
    join(cwd, '.env'),
    save([...variables, 'SEXTANT_FOLLOW=0', 'SEXTANT_FROM=', 'SEXTANT_TO=3', ''].join('\n')),
  );
  expect(await runSextant(['ingest', '--to', '4'], { cwd })).toMatchObject({ code: 0 });
  expect(
    await queryOnce(url, 'SELECT passphrase, first_ledger, last_ledger FROM head, ledger_ranges'),
  ).toEqual([{ passphrase: PASSPHRASE, first_ledger: 2, last_ledger: 4 }]);
});

test('a .env in a legacy code page is refused, with the variable that cannot be read', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), `# déjà vu\nSEXTANT_PASSPHRASE="${PASSPHRASE}"\n`, 'latin1');
  expect(await runSextant(['status'], { cwd })).toMatchObject({
    code: 1,
    stderr: 'error: SEXTANT_PASSPHRASE in .env is not in UTF-8. Save the file as UTF-8.\n',
  });
});

test.each([
  [['ingest', '--from', 'soon'], /--from.*whole number/],
  [['ingest', '--network', 'moon'], /mainnet, testnet/],
  [['ingest', '--source', 'ledgers.xdr'], /--network or --passphrase/],
  [['ingest', '--network', 'simulated', '--passphrase', 'other'], /Give one of the two/],
  [['serve'], /has no database/],
  [['serve', '--database-url', 'mysql://root:hunter2@127.0.0.1/db'], /must look like postgres:/],
  [['serve', '--databse-url=postgres://root:hunter2@127.0.0.1/db'], /unknown option/],
  [['serve', 'postgres://127.0.0.1/db?password=hunter2'], /too many arguments/],
  [['export', 'ledgers', '--from', SECRET], /--from.*whole number/],
  [['export', 'operations', '--type', SECRET], /S….*does not exist/],
  [['export', 'ledgers', '--source-timeout', '9999999'], /from 1 to 86400/],
  [['strat'], /strat/],
])('%j is refused with its cause', async (args, cause) => {
  const { code, stderr } = await runSextant(args, { cwd: scratchFolder() });
  expect([code, stderr]).toEqual([1, expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/hunter2|\n +at /);
  expect(stderr).not.toContain(SECRET);
});

test('a secret key is cut out of a log entry at the start of a line too', () => {
  expect(withoutSecrets(JSON.stringify({ msg: `key:\n${SECRET}` }))).toBe('{"msg":"key:\\nS…"}');
});

test('the manual names every flag, and no flag that does not exist', async () => {
  const help = async (...words: string[]): Promise<string> => {
    const { stdout } = await runSextant([...words, '--help']);
    const commands = [...(stdout.split('Commands:')[1] ?? '').matchAll(/^ {2}(?!help)(\w+)/gm)].map(
      (match) => match[1]!,
    );
    return stdout + (await Promise.all(commands.map((name) => help(...words, name)))).join('');
  };
  const flags = (text: string) => new Set(text.match(/(?<![\w-])--[a-z][a-z-]+/g));
  const manual = readFileSync(new URL('../../docs/configuration.md', import.meta.url), 'utf8');
  expect(flags(manual)).toEqual(flags(await help()));
});
