// What every benchmark shares: one PostgreSQL, the two programs, and the table of results.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { pino } from 'pino';
import { startEmbeddedPostgres } from '../src/store/embedded/server.ts';
import { type RunOptions, scratchFolder, spawnSextant, startSextant } from '../test/support/sextant.ts';

/** The built program, with its limits on. Only the limits on one address are raised, since all load comes from one. */
const BUILT: RunOptions = {
  entry: new URL('../bin/sextant.js', import.meta.url).pathname,
  env: { SEXTANT_RATE_LIMIT: '1000000000', SEXTANT_MAX_SOCKETS_PER_ADDRESS: '20000' },
};

export async function startPostgres() {
  const folder = scratchFolder();
  const settings = { shared_buffers: '1GB', max_wal_size: '4GB' };
  const server = await startEmbeddedPostgres({ dataDir: folder, log: pino({ level: 'error' }), settings });
  const admin = new pg.Client(server.url);
  await admin.connect();
  // Horizon's driver refuses a password that was hashed with few rounds.
  await admin.query(
    `SET scram_iterations = 4096; ALTER ROLE CURRENT_USER PASSWORD ${pg.escapeLiteral(admin.password!)}`,
  );
  let databases = 0;
  const nameOf = (url: string) => new URL(url).pathname.slice(1);
  return {
    folder,
    /** Also writes a checkpoint, so that no run pays for the one before it. */
    async create() {
      const name = `bench_${databases++}`;
      await admin.query(`CREATE DATABASE ${name}`);
      await admin.query('CHECKPOINT');
      return new URL(`/${name}?sslmode=disable`, server.url).href;
    },
    async drop(url: string) {
      await admin.query(`DROP DATABASE ${nameOf(url)} WITH (FORCE)`);
    },
    async bytes(url: string) {
      const { rows } = await admin.query(
        `SELECT pg_database_size($1) - pg_database_size('template1') AS bytes`,
        [nameOf(url)],
      );
      return Number(rows[0].bytes);
    },
    async stop() {
      await admin.end();
      await server.stop();
    },
  };
}

export interface Setting {
  postgres: Awaited<ReturnType<typeof startPostgres>>;
  /** Horizon's binary, if there is one to compare with. */
  horizon: string | null;
  repeats: number;
  /** How long each load runs. */
  seconds: number;
  smoke: boolean;
}

/** The peak resident megabytes of a process and its children, from /proc; NaN where there is none. */
export function residentPeak(pid: number): number {
  try {
    const own = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return children.reduce((sum, child) => sum + (residentPeak(Number(child)) || 0), own);
  } catch {
    return Number.NaN;
  }
}

/** Waits for a process that was just started, which must succeed. */
export async function timeProcess(child: ChildProcess) {
  const started = performance.now();
  let megabytes = Number.NaN;
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk) => (output = (output + chunk).slice(-2000)));
  const watch = setInterval(() => (megabytes = residentPeak(child.pid!) || megabytes), 50);
  const [code] = await once(child, 'close');
  clearInterval(watch);
  if (code !== 0) throw new Error(`${child.spawnfile} exited with ${code}:\n${output}`);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

export const sextant = {
  spawn: (args: string[]) => spawnSextant(args, BUILT),
  ingest: (url: string, passphrase: string, ...args: string[]) =>
    timeProcess(
      spawnSextant(['ingest', '--database-url', url, '--passphrase', passphrase, ...args], BUILT).child,
    ),
  start: (url: string, ...args: string[]) => startSextant(['start', '--database-url', url, ...args], BUILT),
  serve: (url: string, ...args: string[]) => startSextant(['serve', '--database-url', url, ...args], BUILT),
};

export function quantile(values: number[], fraction: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(fraction * values.length))]!;
}

function spread(values: number[]) {
  const format = (value: number) =>
    Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });
  const range = values.length > 1 ? ` (${format(Math.min(...values))}–${format(Math.max(...values))})` : '';
  return values.length === 0 ? '' : format(quantile(values, 0.5)) + range;
}

/** One row of a Markdown table: medians with their least and greatest, and the ratio of each pair of runs. */
export function report(work: string, ours: number[], theirs: number[] = []) {
  console.log(
    `| ${work} | ${spread(ours)} | ${spread(theirs)} | ${spread(theirs.map((value, i) => ours[i]! / value))} |`,
  );
}

export function heading(title: string, ours = 'Sextant', theirs = 'Horizon') {
  console.log(`\n| ${title} | ${ours} | ${theirs} | Ratio |\n| --- | --- | --- | --- |`);
}
