import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { OperatorError } from '../runtime/operator-error.ts';
import { ingestCommand } from './commands/ingest.ts';
import { serveCommand } from './commands/serve.ts';
import { startCommand } from './commands/start.ts';
import { dropUnsetVariables, loadEnvFile } from './env-file.ts';
import { EXPORT_COMMANDS } from './exports.ts';
import { RETENTION_COMMANDS } from './retention.ts';
import { SERVING_COMMANDS } from './serving.ts';
import { STATE_COMMANDS } from './state.ts';
import { WEBHOOK_COMMANDS } from './webhooks.ts';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('sextant')
  .description('A self-hosted GraphQL gateway over indexed Stellar data.')
  .version(version)
  .addCommand(startCommand, { isDefault: true });
for (const command of [
  ingestCommand,
  serveCommand,
  ...SERVING_COMMANDS,
  ...STATE_COMMANDS,
  ...WEBHOOK_COMMANDS,
  ...EXPORT_COMMANDS,
  ...RETENTION_COMMANDS,
]) {
  program.addCommand(command);
}

try {
  loadEnvFile('.env');
  dropUnsetVariables(program);
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof OperatorError ? `error: ${error.message}` : error);
  process.exitCode = 1;
}
// A source such as standard input can hold the event loop open after its work is done.
process.stdout.write('', () => process.exit());
