import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Option } from 'commander';
import type { Installation } from '../../gateway/installation.ts';
import { openSqlSession, readOnlyUrl } from '../../gateway/sql.ts';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { decodeTextFile } from '../../sources/formats/text.ts';
import { command } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { type FormatName, FORMATS } from '../sql/formats.ts';
import { prompt } from '../sql/prompt.ts';
import { printResult } from '../sql/run.ts';
import { splitStatements } from '../sql/statements.ts';

interface SqlOptions extends InstallationOptions {
  file?: string;
  format: FormatName;
  url?: boolean;
  newPassword?: boolean;
}

// These flags have no variables: a SEXTANT_URL or SEXTANT_FORMAT is likely to be meant for something else.
export const sqlCommand = command('sql', 'Run SQL read-only, or print a read-only URL for other tools.', [
  new Option('--file <path>', 'read the SQL from a file, or with - from standard input'),
  new Option('--format <format>', 'how to print rows').choices(Object.keys(FORMATS)).default('table'),
  new Option('--url', 'print a URL that can only read, for psql, Metabase or DuckDB').conflicts('file'),
  new Option('--new-password', "with --url, replace the read-only role's password"),
  ...INSTALLATION_FLAGS,
])
  .argument('[sql]', 'statements to run; without any, they are read from standard input or a prompt')
  .action(async (sql: string | undefined, options: SqlOptions) => {
    if (sql !== undefined && (options.url || options.file))
      throw new OperatorError('Give SQL, --file or --url, not two of them.');
    if (options.newPassword && !options.url) throw new OperatorError('--new-password goes with --url.');
    const script = options.url ? null : (sql ?? (await readScript(options.file)));
    await withInstallation(options, { unnamed: 'existing' }, (installation) =>
      options.url ? printUrl(installation, options) : runSql(installation, script, options.format),
    );
  });

/** Null where a person is to be asked. */
async function readScript(file: string = '-'): Promise<string | null> {
  if (file === '-' && process.stdin.isTTY) return null;
  const name = file === '-' ? 'Standard input' : file;
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new OperatorError(`${name} cannot be read: ${messageOf(error)}`);
  });
  const text = decodeTextFile(bytes);
  // Nothing marks a legacy code page, and a guess could change what a query looks for.
  if (/[\ufffd\0]/.test(text))
    throw new OperatorError(
      `${name} is not in UTF-8. Save it as UTF-8, and write U+FFFD itself as U&'\\FFFD'.`,
    );
  return text.replace(/\r\n?/g, '\n');
}

async function printUrl(installation: Installation, { newPassword }: SqlOptions): Promise<void> {
  const { log, signal, runsServer } = installation;
  console.log(await readOnlyUrl(installation, { newPassword }));
  if (!runsServer) return;
  log.info('The embedded database runs until you stop this command. To run a gateway too, start that first.');
  if (!signal.aborted) await once(signal, 'abort');
}

async function runSql(installation: Installation, script: string | null, format: FormatName): Promise<void> {
  const { signal } = installation;
  const session = await openSqlSession(installation);
  signal.addEventListener('abort', () => {
    // A result that was cut short must not pass for a whole one.
    if (script !== null) process.exitCode = 1;
    session.cancel().catch(() => {});
  });
  // A reader such as `head` may leave early. The write that is waiting gets the error.
  process.stdout.on('error', () => {});
  try {
    if (script === null) return await prompt(session, format, signal);
    const { statements, rest } = splitStatements(script);
    if (rest) statements.push(rest);
    if (statements.length === 0) throw new OperatorError('The input has no SQL statement.');
    for (const statement of statements) {
      signal.throwIfAborted();
      await printResult(session, statement, format);
    }
  } catch (error) {
    if ((error as { cause?: { code?: string } }).cause?.code !== 'EPIPE') throw error;
  } finally {
    await session.close();
  }
}
