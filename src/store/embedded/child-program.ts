import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Logger } from 'pino';
import type { Account } from './account.ts';

/** A process that cannot outlive this one. */
export interface ChildProgram {
  /** Resolves when it is gone: with what went wrong, or undefined after a clean exit. */
  exited: Promise<string | undefined>;
  /** Sends SIGINT, which is PostgreSQL's fast shutdown. */
  interrupt(): void;
}

interface ChildOptions {
  cwd: string;
  account: Account | undefined;
  log: Logger;
  env?: Record<string, string>;
}

// The kernel closes our end of the pipe however we die, and a shell that waits on it then interrupts the
// process group. That shell is forked twice because PostgreSQL takes any child for one of its own.
const WATCHDOG = `
exec 3<&0 </dev/null
( (read -r _ <&3; kill -INT 0) >/dev/null 2>&1 & )
exec "$@" 3<&-
`;

const ENVIRONMENT = { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' };
const LINES_KEPT = 6;

export function spawnChild(command: string[], { cwd, account, log, env }: ChildOptions): ChildProgram {
  const child = spawn('/bin/sh', ['-c', WATCHDOG, 'sextant-watchdog', ...command], {
    ...account,
    cwd,
    env: { ...ENVIRONMENT, ...env },
    stdio: ['pipe', 'ignore', 'pipe'],
    // A session of its own: Ctrl-C must not stop the database before we have finished with it.
    detached: true,
  });

  const lastLines: string[] = [];
  createInterface({ input: child.stderr }).on('line', (line) => {
    if (lastLines.push(line) > LINES_KEPT) lastLines.shift();
    // Errors and refusals reach the client that caused them, which knows whether they matter.
    log[/^(WARNING|PANIC):/.test(line) ? 'warn' : 'debug']({ line }, 'PostgreSQL wrote to its log');
  });

  const exited = new Promise<string | undefined>((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('close', (code, signal) => {
      resolve(code === 0 ? undefined : [signal ?? `exit code ${code}`, ...lastLines].join('\n'));
    });
  });
  return { exited, interrupt: () => child.stdin.destroy() };
}
