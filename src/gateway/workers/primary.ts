// Keeps `--workers` processes answering on one port.
import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from '../../runtime/channel.ts';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { listen } from '../../server/listen.ts';
import type { Installation } from '../installation.ts';
import type { Monitor } from '../monitoring.ts';
import type { ServingOptions } from '../serving-options.ts';
import { openChannel, type PrimaryCalls, type WorkerCalls } from './channel.ts';

const RESTART_MS = 500;
/** A worker that is stuck is left out of the metrics. */
const SNAPSHOT_PATIENCE_MS = 5000;

export interface WorkerPlan {
  count: number;
  /** A file that calls `runWorker`. */
  entry: string;
  args: string[];
}

export interface Workers {
  port: number;
  useRpc(urls: string[]): void;
  close(): Promise<void>;
}

export async function startWorkers(
  { databaseUrl, network, log, signal }: Installation,
  given: ServingOptions,
  { count, entry, args }: WorkerPlan,
  monitor: Monitor,
): Promise<Workers> {
  const options = { ...given, port: await freePort(given) };
  const alive = new Set<Worker>();
  const serving = new Map<Worker, Channel<WorkerCalls, PrimaryCalls>>();
  let closing = false;
  cluster.setupPrimary({ exec: entry, args, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });

  async function metricsText(): Promise<string> {
    const patience = sleep(SNAPSHOT_PATIENCE_MS, [], { ref: false });
    const asked = [...serving.values()].map((channel) =>
      Promise.race([channel.call('snapshots').catch(() => []), patience]),
    );
    return monitor.metricsText((await Promise.all(asked)).flat());
  }

  /** Resolves once it is listening. */
  function fork(): Promise<Worker> {
    const worker = cluster.fork();
    alive.add(worker);
    return new Promise((resolve, reject) => {
      const channel = openChannel<WorkerCalls, PrimaryCalls>(worker, {
        settings: () => ({ databaseUrl, passphrase: network.passphrase, options }),
        started(failure) {
          if (failure !== null) return reject(new OperatorError(failure));
          serving.set(worker, channel);
          if (options.rpcUrl) channel.call('useRpc', options.rpcUrl).catch(() => {});
          log.debug({ pid: worker.process.pid }, 'A worker is serving');
          resolve(worker);
        },
        metricsText,
        share(spending) {
          for (const other of serving.values())
            if (other !== channel) other.call('absorb', spending).catch(() => {});
        },
      });
      worker.on('error', reject).once('exit', (code, killedBy) => {
        alive.delete(worker);
        const cause = `A worker ended with ${killedBy ?? `code ${code}`}`;
        if (serving.delete(worker)) void replace(cause);
        else reject(new OperatorError(`${cause} as it started.`));
      });
    });
  }

  async function replace(cause: string): Promise<void> {
    await sleep(RESTART_MS);
    if (closing || signal.aborted) return;
    log.warn(`${cause}. Starting another.`);
    await fork().catch((error: unknown) => replace(`A worker could not start: ${messageOf(error)}`));
  }

  async function close(): Promise<void> {
    closing = true;
    const exits = [...alive].map((worker) => new Promise((resolve) => worker.once('exit', resolve)));
    for (const worker of alive) worker.process.kill('SIGTERM');
    await Promise.all(exits);
  }

  try {
    await Promise.all(Array.from({ length: count }, fork));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    port: options.port,
    useRpc(urls) {
      options.rpcUrl = urls;
      for (const channel of serving.values()) channel.call('useRpc', urls).catch(() => {});
    },
    close,
  };
}

/** Port 0 is settled once, so that it stays the same even if every worker is replaced. */
async function freePort(options: ServingOptions): Promise<number> {
  const probe = createServer((socket) => socket.destroy());
  const port = await listen(probe, options);
  await once(probe.close(), 'close');
  return port;
}
