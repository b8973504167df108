import { randomBytes } from 'node:crypto';
import { mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { OperatorError } from '../../runtime/operator-error.ts';
import { type Account, handOver, pathFromInside } from './account.ts';
import { type Folder, USER } from './folder.ts';
import { spawnChild } from './child-program.ts';

export interface Installation {
  folder: Folder;
  binaries: string;
  account: Account | undefined;
  log: Logger;
}

const DRAFT = /^initdb-\w{6}$/;

/** Builds the cluster under another name, so that an interrupted one is never taken for a database. */
export async function initialize(installation: Installation, durable: boolean): Promise<void> {
  const { folder, binaries, account, log } = installation;
  for (const name of await readdir(folder.root)) {
    if (DRAFT.test(name)) await rm(join(folder.root, name), { recursive: true, force: true, maxRetries: 5 });
  }
  const draft = await mkdtemp(join(folder.root, 'initdb-'));
  await handOver(draft, account);

  const password = randomBytes(24).toString('hex');
  await rm(folder.passwordFile, { force: true });
  await writeFile(folder.passwordFile, password, { mode: 0o600, flush: true });

  const initdb = [
    join(binaries, 'initdb'),
    `--pgdata=${pathFromInside(draft, account)}`,
    `--username=${USER}`,
    '--pwfile=/dev/stdin',
    '--auth=scram-sha-256',
    // Stretching protects guessable passwords; for a random one it only slows each connection.
    '--set=scram_iterations=1',
    '--encoding=UTF8',
    '--locale=C',
    ...(durable ? [] : ['--no-sync']),
  ];
  const failure = await spawnChild(['/bin/sh', '-c', 'echo "$PASSWORD" | "$@"', 'sh', ...initdb], {
    cwd: draft,
    account,
    log,
    env: { PASSWORD: password },
  }).exited;
  if (failure) throw new OperatorError(`Cannot create a database in ${folder.root}: ${failure}`);
  await rename(draft, folder.cluster);
}
