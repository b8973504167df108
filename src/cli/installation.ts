import {
  type DatabaseOptions,
  DEFAULT_DATA_DIR,
  type Installation,
  openInstallation,
  type Opening,
} from '../gateway/installation.ts';
import { processEnvironment } from './environment.ts';
import { flag, wholeNumber } from './flags.ts';
import { LOG_FLAGS, type LogOptions } from './log.ts';
import { NETWORK_FLAGS } from './network.ts';

export type InstallationOptions = DatabaseOptions & LogOptions;

/** The flags of every command that uses the database. */
export const INSTALLATION_FLAGS = [
  ...NETWORK_FLAGS,
  flag('--data-dir <folder>', 'where the embedded database lives, in a folder for each network').default(
    DEFAULT_DATA_DIR,
  ),
  flag('--database-url <url>', 'a PostgreSQL 15 or later to use instead; DATABASE_URL is read too'),
  flag(
    '--partition-ledgers <count>',
    'the ledgers in each partition of a new database',
    wholeNumber(8, 2 ** 24),
  ),
  ...LOG_FLAGS,
];

/** Runs a command's work, and stops the embedded server afterwards. Being told to stop is no error. */
export async function withInstallation(
  options: InstallationOptions,
  opening: Opening,
  work: (installation: Installation) => Promise<void>,
): Promise<void> {
  const environment = processEnvironment(options);
  try {
    const installation = await openInstallation(options, opening, environment);
    await work(installation).finally(() => installation.close());
  } catch (error) {
    if (!environment.signal.aborted) throw error;
  }
}
