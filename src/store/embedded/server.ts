import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import type { Logger } from 'pino';
import { OperatorError, messageOf } from '../../runtime/operator-error.ts';
import { accountFor, handOver } from './account.ts';
import { findBinaries } from './binaries.ts';
import { type Folder, folderAt, tryLock, urlOf } from './folder.ts';
import { initialize } from './initialize.ts';
import { PATIENCE_MS, POLL_MS, choosePort, launch, probe, retirePredecessor } from './postmaster.ts';
import { defaultSettings } from './settings.ts';
import type { ChildProgram } from './child-program.ts';

export interface EmbeddedPostgresOptions {
  dataDir: string;
  log: Logger;
  /** PostgreSQL settings that replace the defaults. */
  settings?: Record<string, string>;
}

export interface EmbeddedPostgres {
  url: string;
  /** Ends open connections, writes a checkpoint and frees the folder. */
  stop(): Promise<void>;
}

/** Another process runs the folder's server, which accepts connections at `url`. */
export class DataDirInUseError extends OperatorError {
  // Private, so that logging the error does not log the password.
  readonly #url: string;

  constructor(dataDir: string, url: string) {
    super(`Another Sextant is using the data folder ${dataDir}. Stop it, or choose another --data-dir.`);
    this.#url = url;
  }

  get url(): string {
    return this.#url;
  }
}

/** Someone took the port after we chose it, or a killed server's last backends have yet to end. */
const PASSING_FAULT = /could not bind|shared memory block .* is still in use/;

/** Runs PostgreSQL on loopback for as long as this process lives, creating the database if need be. */
export async function startEmbeddedPostgres(options: EmbeddedPostgresOptions): Promise<EmbeddedPostgres> {
  const { log } = options;
  const folder = folderAt(options.dataDir);
  const settings = { ...defaultSettings(), ...options.settings };
  const unlock = await lock(folder);
  try {
    await retirePredecessor(folder);
    const account = await accountFor(folder.cluster);
    const installation = { folder, account, log, binaries: await findBinaries(account) };
    if (existsSync(folder.cluster)) await handOver(folder.cluster, account);
    else await initialize(installation, settings.fsync !== 'off');

    const { port, url, server } = await pRetry(
      async () => {
        const port = await choosePort(folder);
        return { port, url: await urlOf(folder, port), server: await launch(installation, port, settings) };
      },
      { retries: 7, minTimeout: 50, shouldRetry: ({ error }) => PASSING_FAULT.test(error.message) },
    );
    const stopping = new AbortController();
    const stopped = keepRunning(
      server,
      () => launch(installation, port, settings),
      stopping.signal,
      log,
    ).finally(unlock);
    return {
      url,
      stop() {
        stopping.abort();
        return stopped;
      },
    };
  } catch (error) {
    unlock();
    throw error;
  }
}

/** Waits out a holder that is still starting or already stopping. */
async function lock(folder: Folder): Promise<() => void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    const found = await probe(folder);
    const unlock = tryLock(folder);
    if (unlock) return unlock;
    if (found.state === 'running') throw new DataDirInUseError(folder.root, found.url);
    await sleep(POLL_MS);
  }
  throw new OperatorError(
    `Another Sextant holds the data folder ${folder.root}, but its database does not answer.`,
  );
}

/** Nobody else would restart a server that, say, the kernel killed for memory. */
async function keepRunning(
  first: ChildProgram,
  relaunch: () => Promise<ChildProgram>,
  stopping: AbortSignal,
  log: Logger,
): Promise<void> {
  let server = first;
  stopping.addEventListener('abort', () => server.interrupt());
  for (;;) {
    const failure = await server.exited;
    // The pause also covers a service manager that signals the server just before it signals us.
    await sleep(1000, undefined, { signal: stopping }).catch(() => {});
    if (stopping.aborted) return;
    log.error({ failure }, 'The embedded PostgreSQL stopped; starting it again');
    try {
      server = await relaunch();
      if (stopping.aborted) server.interrupt();
    } catch (error) {
      log.error(messageOf(error));
    }
  }
}
