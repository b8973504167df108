import { indexAndServe } from '../../gateway/index-and-serve.ts';
import type { IngestionOptions } from '../../gateway/ingestion.ts';
import { configFile } from '../config-file.ts';
import { command, flag } from '../flags.ts';
import { INGESTION_FLAGS } from '../ingestion.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { SERVING_FLAGS } from '../serving-flags.ts';
import { serveUntilStopped, type ServingFlags } from '../serving.ts';
import { TABLE_FLAGS } from '../tables.ts';

type Options = InstallationOptions & IngestionOptions & ServingFlags;

export const startCommand = command(
  'start',
  'Index a network and serve it. With no flags, the simulated network.',
  [
    ...INSTALLATION_FLAGS,
    ...INGESTION_FLAGS,
    ...TABLE_FLAGS,
    flag('--follow', 'changes nothing: start always waits for more ledgers'),
    ...SERVING_FLAGS,
  ],
).action((options: Options) =>
  withInstallation(
    options,
    { unnamed: options.source || options.archive ? 'refuse' : 'simulated', exclusive: true },
    (installation) =>
      serveUntilStopped(installation, options, (workers) =>
        indexAndServe(installation, { ...options, config: configFile(options.config) }, workers),
      ),
  ),
);
