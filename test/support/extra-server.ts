import { pino } from 'pino';
import { startEmbeddedPostgres } from '../../src/store/embedded/server.ts';
import { scratchFolder } from './sextant.ts';

/** A PostgreSQL server of a test's own, to stop, copy or move partitions to. The caller stops it. */
export async function startExtraServer(settings: Record<string, string> = {}, dataDir = scratchFolder()) {
  const server = await startEmbeddedPostgres({
    dataDir,
    log: pino({ level: 'silent' }),
    settings: { fsync: 'off', shared_buffers: '32MB', ...settings },
  });
  return { ...server, dataDir };
}

export type ExtraServer = Awaited<ReturnType<typeof startExtraServer>>;
