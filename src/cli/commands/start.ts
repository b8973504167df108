import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../../runtime/operator-error.ts';
import type { LedgerSource } from '../../sources/source.ts';
import { recordIngestionError } from '../../store/head.ts';
import { command } from '../flags.ts';
import { INGESTION_FLAGS, type IngestionOptions, runIngestion } from '../ingestion.ts';
import {
  type Installation,
  INSTALLATION_FLAGS,
  type InstallationOptions,
  withInstallation,
} from '../installation.ts';
import { prepareRetention } from '../retention.ts';
import { SERVING_FLAGS, type ServingOptions, startServing } from '../serving.ts';

type Options = InstallationOptions & IngestionOptions & ServingOptions;

/** The address is held back this long at most for the simulated past, so that the first query finds data. */
const DEMO_PATIENCE_MS = 6000;

export const startCommand = command(
  'start',
  'Index a network and serve it. With no flags, the simulated network.',
  [...INSTALLATION_FLAGS, ...INGESTION_FLAGS, ...SERVING_FLAGS],
).action((options: Options) =>
  withInstallation(
    options,
    { unnamed: options.source || options.archive ? 'refuse' : 'simulated', exclusive: true },
    (installation) => start(installation, options),
  ),
);

async function start(installation: Installation, options: Options): Promise<void> {
  const { network, signal } = installation;
  // Flags that cannot work end the command, unlike a source that fails.
  await prepareRetention(installation, options);
  const serving = await startServing(installation, options);
  const caughtUp = Promise.withResolvers<void>();
  let source: LedgerSource | undefined;
  const ingestion = runIngestion(installation, options, true, {
    onSource(opened) {
      source = opened;
      serving.useSource(opened);
    },
    onCommit(committed) {
      serving.recordCommit(committed);
      if (committed.batch.range.last >= (source?.knownTip() ?? 0)) caughtUp.resolve();
    },
  }).catch((error: unknown) => reportStop(installation, error));

  if (network.name === 'simulated' && !options.source)
    await Promise.race([caughtUp.promise, ingestion, sleep(DEMO_PATIENCE_MS)]);
  serving.announce();
  if (!signal.aborted) await once(signal, 'abort');
  await Promise.all([ingestion, serving.close()]);
}

/** Queries go on when ingestion cannot. */
async function reportStop({ database, log, signal }: Installation, error: unknown): Promise<void> {
  if (signal.aborted) return;
  const known = error instanceof OperatorError;
  if (known) log.error(`Ingestion has stopped: ${error.message}`);
  else log.error({ err: error }, 'Ingestion has stopped');
  await recordIngestionError(
    database.pool,
    known ? error.message : "An unexpected error; see the server's log.",
  ).catch(() => {});
}
