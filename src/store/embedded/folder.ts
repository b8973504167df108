import { mkdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { OperatorError, messageOf } from '../../runtime/operator-error.ts';

/** The paths in a data folder. */
export interface Folder {
  root: string;
  cluster: string;
  pidFile: string;
  passwordFile: string;
  portFile: string;
}

export const USER = 'sextant';
export const HOST = '127.0.0.1';
const SQLITE_BUSY = 5;

export function folderAt(dataDir: string): Folder {
  const root = resolve(dataDir);
  return {
    root,
    cluster: join(root, 'postgres'),
    pidFile: join(root, 'postgres', 'postmaster.pid'),
    passwordFile: join(root, 'password'),
    portFile: join(root, 'port'),
  };
}

/**
 * Returns the function that unlocks the folder, or undefined if someone else holds it. SQLite is Node's
 * only way to a kernel file lock, which unlike a pid file ends with its holder and has no race.
 */
export function tryLock({ root }: Folder): (() => void) | undefined {
  let file: DatabaseSync | undefined;
  try {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    file = new DatabaseSync(join(root, 'lock'));
    file.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE');
    return file.close.bind(file);
  } catch (error) {
    file?.close();
    if ((error as { errcode?: number }).errcode === SQLITE_BUSY) return undefined;
    throw new OperatorError(`Cannot use ${root} as the data folder: ${messageOf(error)}`);
  }
}

export async function urlOf(folder: Folder, port: number): Promise<string> {
  const password = await readFile(folder.passwordFile, 'utf8').catch((error: unknown) => {
    throw new OperatorError(`Cannot read the embedded database's password: ${messageOf(error)}`);
  });
  return `postgres://${USER}:${encodeURIComponent(password.trim())}@${HOST}:${port}/postgres`;
}

/** What the last server wrote about itself. It may have died since. */
export async function readPidFile(
  folder: Folder,
): Promise<{ pid: number; port: number; ready: boolean } | undefined> {
  const lines = (await readFile(folder.pidFile, 'utf8').catch(() => '')).split('\n');
  const pid = Number(lines[0]);
  const port = Number(lines[3]);
  return pid > 0 && port > 0 ? { pid, port, ready: lines[7]?.trim() === 'ready' } : undefined;
}
