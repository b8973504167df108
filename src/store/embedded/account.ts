import { chmod, lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { OperatorError, messageOf } from '../../runtime/operator-error.ts';

/** Who runs PostgreSQL when we are root, which it refuses to be. */
export interface Account {
  uid: number;
  gid: number;
}

const NOBODY: Account = { uid: 65_534, gid: 65_534 };

/** Undefined when PostgreSQL can run as us. A cluster that a user made stays that user's. */
export async function accountFor(cluster: string): Promise<Account | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const owner = await stat(cluster).catch(() => undefined);
  return owner && owner.uid !== 0 ? { uid: owner.uid, gid: owner.gid } : NOBODY;
}

/** PostgreSQL insists on owning a private cluster, which a copied or restored one may not be. */
export async function handOver(cluster: string, account: Account | undefined): Promise<void> {
  try {
    await chmod(cluster, 0o700);
    if (!account || (await stat(cluster)).uid === account.uid) return;
    for (const name of await readdir(cluster, { recursive: true })) {
      await lchown(join(cluster, name), account.uid, account.gid);
    }
    await lchown(cluster, account.uid, account.gid);
  } catch (error) {
    throw new OperatorError(
      `Cannot give ${cluster} to the account that runs PostgreSQL (${messageOf(error)}). ` +
        'Run Sextant as the ordinary user who owns the folder, or choose another --data-dir.',
    );
  }
}

/**
 * The path by which a process started inside the cluster finds it. Linux resolves /proc/self/cwd without
 * searching the folders above, so the other account needs no right to a private home.
 */
export function pathFromInside(cluster: string, account: Account | undefined): string {
  return account && process.platform === 'linux' ? '/proc/self/cwd' : cluster;
}
