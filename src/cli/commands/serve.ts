import { startServing } from '../../gateway/serving.ts';
import { configFile } from '../config-file.ts';
import { command } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { SERVING_FLAGS } from '../serving-flags.ts';
import { serveUntilStopped, type ServingFlags } from '../serving.ts';
import { RPC_FLAGS } from '../sources.ts';
import { TABLE_FLAGS } from '../tables.ts';

export const serveCommand = command('serve', 'Serve a database that other processes fill.', [
  ...INSTALLATION_FLAGS,
  ...SERVING_FLAGS,
  ...RPC_FLAGS,
  ...TABLE_FLAGS,
]).action((options: InstallationOptions & ServingFlags) =>
  withInstallation(options, { unnamed: 'existing', mayComeFirst: true }, (installation) =>
    serveUntilStopped(installation, options, (workers) =>
      startServing(installation, { ...options, config: configFile(options.config) }, workers),
    ),
  ),
);
