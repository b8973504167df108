import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import type { TestProject } from 'vitest/node';
import { startEmbeddedPostgres } from '../../src/store/embedded/server.ts';

/** Starts the one server on which `createDatabase` makes each test's database, unless TEST_POSTGRES_URL names a scratch one. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const dataDir = await mkdtemp(join(tmpdir(), 'sextant-test-'));
  const server = await startEmbeddedPostgres({
    dataDir,
    log: pino({ level: 'error' }),
    settings: { fsync: 'off', full_page_writes: 'off', max_connections: '300', shared_buffers: '128MB' },
  });
  // Tests' files go with the database when the run ends.
  process.env.SEXTANT_TEST_SCRATCH = dataDir;
  project.provide('postgresUrl', process.env.TEST_POSTGRES_URL ?? server.url);
  return async () => {
    await server.stop();
    await rm(dataDir, { recursive: true, force: true });
  };
}
