import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Command } from 'commander';
import { OperatorError } from '../runtime/operator-error.ts';
import { exportCommand } from './commands/export.ts';
import { ingestCommand } from './commands/ingest.ts';
import { mirrorCommand } from './commands/mirror.ts';
import { schemaCommand } from './commands/schema.ts';
import { reindexCommand } from './commands/reindex.ts';
import { serveCommand } from './commands/serve.ts';
import { sqlCommand } from './commands/sql.ts';
import { startCommand } from './commands/start.ts';
import { statusCommand } from './commands/status.ts';
import { dropUnsetVariables, loadEnvFile } from './env-file.ts';
import { addExamples } from './examples.ts';
import { createLog, type LogOptions, withoutSecrets } from './log.ts';
import { RETENTION_COMMANDS } from './retention.ts';
import { STATE_COMMANDS } from './state.ts';
import { unknownVariableWarnings } from './unknown-variables.ts';
import { WEBHOOK_COMMANDS } from './webhooks.ts';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

// With a default command, Commander takes a misspelt one for its argument and suggests nothing.
const namesCommand = /^[^-]/.test(process.argv[2] ?? '');

const program = new Command('sextant')
  .description('A self-hosted GraphQL gateway over indexed Stellar data.')
  .version(version)
  .addCommand(startCommand, { isDefault: !namesCommand })
  .hook('preAction', (_, action) => {
    const { logLevel = 'info', logFormat = 'text' } = action.opts<Partial<LogOptions>>();
    for (const warning of unknownVariableWarnings(program)) createLog({ logLevel, logFormat }).warn(warning);
  });
for (const command of [
  ingestCommand,
  serveCommand,
  statusCommand,
  reindexCommand,
  sqlCommand,
  schemaCommand,
  ...STATE_COMMANDS,
  ...WEBHOOK_COMMANDS,
  exportCommand,
  mirrorCommand,
  ...RETENTION_COMMANDS,
]) {
  program.addCommand(command);
}

/** Commander quotes the argument that it refuses, which may be a key or an address with its password. */
function guardErrors(command: Command): void {
  command.configureOutput({ outputError: (text, write) => write(withoutSecrets(text)) });
  command.commands.forEach(guardErrors);
}

try {
  guardErrors(program);
  addExamples(program);
  loadEnvFile('.env');
  dropUnsetVariables(program);
  await program.parseAsync();
} catch (error) {
  console.error(withoutSecrets(error instanceof OperatorError ? `error: ${error.message}` : inspect(error)));
  process.exitCode = 1;
}
// A source such as standard input can hold the event loop open after its work is done.
process.stdout.write('', () => process.exit());
