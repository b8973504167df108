// Runs the command line as a user would, and talks to it over HTTP and websockets.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RawLedger } from '../../src/sources/source.ts';
import { graphqlClient } from './graphql-client.ts';
import { printed } from './processes.ts';

const MAIN = new URL('../../src/cli/main.ts', import.meta.url).pathname;
const COMPILE_CACHE = new URL('../../node_modules/.cache/node', import.meta.url).pathname;

const inherited = () =>
  Object.entries(process.env).filter(([name]) => !/^(SEXTANT_|DATABASE_URL$|AWS_)/.test(name));
const scratch = process.env.SEXTANT_TEST_SCRATCH ?? tmpdir();

const children = new Set<ChildProcess>();
process.once('exit', () => children.forEach((child) => child.kill('SIGKILL')));

export function scratchFolder() {
  return mkdtempSync(join(scratch, 'sextant-'));
}

export interface RunOptions {
  env?: Record<string, string>;
  cwd?: string;
  /** The sources, unless given. */
  entry?: string;
}

export function spawnSextant(args: string[], { env, cwd = scratch, entry = MAIN }: RunOptions = {}) {
  const child = spawn(process.execPath, [entry, ...args], {
    cwd,
    env: {
      ...Object.fromEntries(inherited()),
      NODE_COMPILE_CACHE: COMPILE_CACHE,
      SEXTANT_RATE_LIMIT: '0',
      ...env,
    },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  children.add(child);
  const exited = once(child, 'close').then(([code]) => {
    children.delete(child);
    return { code: code as number | null, ...output };
  });
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  return { child, output, exited, stop };
}

/** Runs a command to its end. */
export function runSextant(args: string[], options?: RunOptions) {
  return spawnSextant(args, options).exited;
}

/** Runs `start` or `serve` on a free port, until it has printed its address. */
export async function startSextant(args: string[], options?: RunOptions) {
  const running = spawnSextant(args.includes('--port') ? args : [...args, '--port', '0'], options);
  const url = await printed(running.child, /(?<=GraphiQL: )\S+(?=\n)/);
  return { ...running, ...graphqlClient(url) };
}

export type RunningSextant = Awaited<ReturnType<typeof startSextant>>;

/** Ledgers as stellar-core streams them. */
export function framed(ledgers: readonly Pick<RawLedger, 'bytes'>[]) {
  return Buffer.concat(
    ledgers.flatMap(({ bytes }) => {
      const mark = Buffer.alloc(4);
      mark.writeUInt32BE(0x80000000 + bytes.length);
      return [mark, bytes];
    }),
  );
}

export function ledgerFile(ledgers: readonly Pick<RawLedger, 'bytes'>[]) {
  const path = join(scratchFolder(), 'ledgers.xdr');
  writeFileSync(path, framed(ledgers));
  return path;
}

/** Indexes ledgers with `sextant ingest`, and fails with its output if that does. */
export async function ingestLedgers(
  databaseUrl: string,
  passphrase: string,
  ledgers: readonly RawLedger[],
  ...flags: string[]
) {
  const source = ['--source', ledgerFile(ledgers), '--from', String(ledgers[0]!.sequence)];
  const result = await runSextant([
    'ingest',
    '--database-url',
    databaseUrl,
    '--passphrase',
    passphrase,
    ...source,
    ...flags,
  ]);
  if (result.code !== 0) throw new Error(`ingest exited with ${result.code}:\n${result.stderr}`);
}
