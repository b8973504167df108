import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../runtime/operator-error.ts';
import type { LedgerSource } from '../sources/source.ts';
import { recordIngestionError } from '../store/head.ts';
import { type IngestionOptions, runIngestion } from './ingestion.ts';
import type { Installation } from './installation.ts';
import { wipeIfReset } from './rejoin.ts';
import { prepareRetention } from './retention.ts';
import type { ServingOptions } from './serving-options.ts';
import { type Serving, startServing } from './serving.ts';
import type { WorkerPlan } from './workers/primary.ts';

/** The address is held back this long at most for the simulated past, so that the first query finds data. */
const DEMO_PATIENCE_MS = 6000;

/** Indexes and serves. Abort the installation's signal before closing it. */
export async function indexAndServe(
  installation: Installation,
  options: IngestionOptions & ServingOptions,
  workers?: WorkerPlan,
): Promise<Serving> {
  const { network } = installation;
  await wipeIfReset(installation, options, true);
  // Flags that cannot work end the command, unlike a source that fails.
  await prepareRetention(installation, options);
  const serving = await startServing(installation, options, workers);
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

  if (network.name === 'simulated' && !options.source && !installation.source)
    await Promise.race([caughtUp.promise, ingestion, sleep(DEMO_PATIENCE_MS, null, { ref: false })]);
  return {
    ...serving,
    close: async () => {
      await Promise.all([ingestion, serving.close()]);
    },
  };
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
