import { once } from 'node:events';
import { command } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { SERVING_FLAGS, type ServingOptions, startServing } from '../serving.ts';
import { RPC_FLAGS } from '../sources.ts';

export const serveCommand = command('serve', 'Serve a database that other processes fill.', [
  ...INSTALLATION_FLAGS,
  ...SERVING_FLAGS,
  ...RPC_FLAGS,
]).action((options: InstallationOptions & ServingOptions) =>
  withInstallation(options, { unnamed: 'existing' }, async (installation) => {
    const serving = await startServing(installation, options);
    serving.announce();
    if (!installation.signal.aborted) await once(installation.signal, 'abort');
    await serving.close();
  }),
);
