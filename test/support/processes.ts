import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { spawnSync } from 'node:child_process';

/** A zombie counts as gone: in a container there may be nobody to collect it. */
export function isRunning(pid: number): boolean {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  if (state.error) throw state.error;
  return /^\s*[^\sZ]/.test(state.stdout);
}

/** The first match in what a process prints. Fails with all of that if the process ends first. */
export function printed(child: ChildProcessWithoutNullStreams, pattern: RegExp): Promise<string> {
  let output = '';
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => {
        const match = pattern.exec((output += chunk.toString()));
        if (match) resolve(match[0]);
      });
    }
    child.on('close', () => reject(new Error(`The process ended without printing ${pattern}:\n${output}`)));
  });
}
