import { once } from 'node:events';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { OperatorError } from '../../runtime/operator-error.ts';
import { pathFromInside } from './account.ts';
import { type Folder, HOST, readPidFile, urlOf } from './folder.ts';
import type { Installation } from './initialize.ts';
import { type ChildProgram, spawnChild } from './child-program.ts';

export const POLL_MS = 20;
export const PATIENCE_MS = 120_000;
/** The SQLSTATE classes of a server that is out of connections, starting or stopping. */
const BUSY = /^(53|57)/;

/** Starts a server in a folder that has none, and waits for it however long its recovery takes. */
export async function launch(
  { folder, binaries, account, log }: Installation,
  port: number,
  settings: Record<string, string>,
): Promise<ChildProgram> {
  // PostgreSQL would refuse to start if another process had since been given the recorded id.
  await rm(folder.pidFile, { force: true });
  const all = { ...settings, port, listen_addresses: HOST, unix_socket_directories: '' };
  const options = Object.entries(all).map(([name, value]) => `--${name}=${value}`);
  const server = spawnChild(
    [join(binaries, 'postgres'), '-D', pathFromInside(folder.cluster, account), ...options],
    { cwd: folder.cluster, account, log },
  );
  const failed = server.exited.then((failure) => failure ?? 'it was shut down');
  while (!(await readPidFile(folder))?.ready) {
    const failure = await Promise.race([failed, sleep(POLL_MS)]);
    if (failure)
      throw new OperatorError(`The embedded PostgreSQL in ${folder.root} did not start: ${failure}`);
  }
  return server;
}

/**
 * Asks the server that the folder names whether it is there. Process ids and ports are reused, so only
 * one that accepts the folder's password counts as running.
 */
export async function probe(
  folder: Folder,
): Promise<{ state: 'running'; url: string; pid: number } | { state: 'busy' | 'absent' }> {
  const recorded = await readPidFile(folder);
  if (!recorded) return { state: 'absent' };
  const url = await urlOf(folder, recorded.port);
  const client = new pg.Client({ connectionString: url, ssl: false, connectionTimeoutMillis: 5000 });
  client.on('error', () => {});
  try {
    await client.connect();
    return { state: 'running', url, pid: recorded.pid };
  } catch (error) {
    const { code = '' } = error as { code?: string };
    return { state: BUSY.test(code) ? 'busy' : 'absent' };
  } finally {
    await client.end();
  }
}

/** With the folder locked, a server still in it belongs to a Sextant that was killed. */
export async function retirePredecessor(folder: Folder): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let found = await probe(folder); found.state !== 'absent'; found = await probe(folder)) {
    if (Date.now() > deadline) {
      throw new OperatorError(`An earlier PostgreSQL in ${folder.root} has not finished shutting down.`);
    }
    try {
      if (found.state === 'running') process.kill(found.pid, 'SIGINT');
    } catch {
      // It ended by itself in the meantime.
    }
    await sleep(POLL_MS);
  }
}

/** The last port if it is still free, so that processes sharing the server find it again after a restart. */
export async function choosePort(folder: Folder): Promise<number> {
  const last = Number(await readFile(folder.portFile, 'utf8').catch(() => 0));
  const port = await freePort(last).catch(() => freePort(0));
  if (port !== last) await writeFile(folder.portFile, String(port));
  return port;
}

export async function freePort(wanted: number): Promise<number> {
  const listener = createServer((socket) => socket.destroy()).listen(wanted, HOST);
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}
