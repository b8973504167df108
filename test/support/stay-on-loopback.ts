import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const GUARD = new URL('loopback-guard.js', import.meta.url).href;

/** Guards this process and those that it starts. The result throws if any has tried to reach past loopback. */
export async function stayOnLoopback() {
  const { env } = process;
  const file = (env.LOOPBACK_GUARD_FILE = join(tmpdir(), `sextant-attempts-${randomUUID()}`));
  if (!env.NODE_OPTIONS?.includes(GUARD)) env.NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} --import=${GUARD}`;
  // The machine's own proxy may be on loopback, and would carry a request beyond it.
  for (const name of Object.keys(env)) if (/^(https?|no)_proxy$/i.test(name)) delete env[name];
  await import(GUARD);
  return () => {
    if (!existsSync(file)) return;
    const attempts = readFileSync(file, 'utf8');
    rmSync(file);
    throw new Error(`A process tried to reach past loopback:\n${attempts}`);
  };
}
