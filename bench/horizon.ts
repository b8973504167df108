// Runs a Horizon binary on loopback, against the benchmark's PostgreSQL.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import pRetry from 'p-retry';
import { Chain, writeArchive } from '../src/simulator/index.ts';
import { queryOnce } from '../test/support/postgres.ts';
import type { Lake } from './lakes.ts';
import { type Setting, timeProcess } from './setting.ts';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  server.close();
  return port;
}

/** Horizon on a new database. It always wants an archive of its network, if only to read the passphrase. */
export async function openHorizon({ postgres, horizon }: Setting, passphrase: string, archive?: string) {
  const folder = mkdtempSync(join(postgres.folder, 'horizon-'));
  if (!archive) writeArchive(new Chain({ passphrase }), (archive = join(folder, 'archive')));
  // Building state asks core for its version and nothing else.
  const core = join(folder, 'core-version');
  writeFileSync(core, '#!/bin/sh\necho "stellar-core 28.0.0 (0)"\necho "ledger protocol version: 28"\n', {
    mode: 0o755,
  });
  const url = await postgres.create();
  const run = (args: string[], more: Record<string, string> = {}) =>
    spawn(horizon!, args, {
      cwd: folder,
      env: {
        PATH: process.env.PATH,
        DATABASE_URL: url,
        NETWORK_PASSPHRASE: passphrase,
        HISTORY_ARCHIVE_URLS: `file://${resolve(archive)}`,
        HISTORY_ARCHIVE_CACHING: 'false',
        STELLAR_CORE_BINARY_PATH: core,
        SKIP_TXMETA: 'true',
        LOG_LEVEL: 'warn',
        ...more,
      },
    });
  await timeProcess(run(['db', 'init']));

  return {
    url,
    backfill({ folder: lake, first, last }: Lake, workers = 2) {
      const config = join(folder, 'datastore.toml');
      writeFileSync(
        config,
        `[buffered_storage_backend_config]\nbuffer_size = 4\nnum_workers = 2\n` +
          `[datastore_config]\ntype = "Filesystem"\n[datastore_config.params]\ndestination_path = ${JSON.stringify(resolve(lake))}\n`,
      );
      const source = ['--ledgerbackend', 'datastore', '--datastore-config', config];
      return timeProcess(
        run([
          'db',
          'reingest',
          'range',
          `${first}`,
          `${last}`,
          '--parallel-workers',
          `${workers}`,
          ...source,
        ]),
      );
    },
    async loadState(checkpoint: number) {
      const timed = await timeProcess(
        run(['ingest', 'build-state', '--sequence', `${checkpoint}`, '--skip-checks']),
      );
      // Paths are served only once history has a row for the state's ledger.
      await queryOnce(
        url,
        `INSERT INTO history_ledgers (sequence, ledger_hash, closed_at, id, total_coins, fee_pool, base_fee, base_reserve, max_tx_set_size)
         VALUES (${checkpoint}, repeat('0', 64), now(), ${checkpoint}::bigint << 32, 0, 0, 100, 5000000, 1000)`,
      );
      return timed;
    },
    async serve(readyPath: string) {
      const origin = `http://127.0.0.1:${await freePort()}`;
      const child = run(['serve'], {
        INGEST: 'false',
        DISABLE_TX_SUB: 'true',
        PER_HOUR_RATE_LIMIT: '0',
        PORT: new URL(origin).port,
      });
      child.stdout.resume();
      child.stderr.resume();
      process.once('exit', () => child.kill('SIGKILL'));
      const ready = async () => {
        const response = await fetch(origin + readyPath);
        if (!response.ok) throw new Error(`Horizon answers ${response.status}: ${await response.text()}`);
      };
      await pRetry(ready, { retries: 240, factor: 1, minTimeout: 250 });
      return { origin, pid: child.pid!, stop: () => (child.kill('SIGKILL'), once(child, 'close')) };
    },
  };
}
