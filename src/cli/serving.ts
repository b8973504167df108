// What `start` and `serve` share.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Installation } from '../gateway/installation.ts';
import type { ServingOptions } from '../gateway/serving-options.ts';
import type { Serving } from '../gateway/serving.ts';
import type { WorkerPlan } from '../gateway/workers/primary.ts';
import type { LogOptions } from './log.ts';

export type ServingFlags = ServingOptions & LogOptions & { workers: number };

/** The build keeps the folders and changes the extension. */
const WORKER_ENTRY = fileURLToPath(import.meta.url).replace(/serving(?=\.[jt]s$)/, 'worker');

/** Starts a gateway, prints its address, and closes it when the process is told to stop. */
export async function serveUntilStopped(
  { network, signal }: Installation,
  { workers: count, logLevel, logFormat }: ServingFlags,
  start: (workers?: WorkerPlan) => Promise<Serving>,
): Promise<void> {
  // Otherwise graphql-js slows each of its type checks, to detect a second copy of itself.
  process.env.NODE_ENV ??= 'production';
  const serving = await start(
    count > 1 ? { count, entry: WORKER_ENTRY, args: [logLevel, logFormat] } : undefined,
  );
  const name = network.name === 'simulated' ? 'a simulated network' : `"${network.passphrase}"`;
  console.log(`Sextant is serving ${name}. GraphiQL: ${serving.url}`);
  if (!signal.aborted) await once(signal, 'abort');
  await serving.close();
}
