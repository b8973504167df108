import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Database, databaseErrorCode, isTransient } from '../../src/store/database.ts';
import { migrate } from '../../src/store/migrations.ts';
import { createDatabase } from '../support/postgres.ts';
import { scratchFolder } from '../support/sextant.ts';

const log = pino({ level: 'silent' });
let url: string;
let admin: Database;
let unlock: () => Promise<void>;

beforeAll(async () => {
  url = await createDatabase();
  admin = new Database({ url, log });
  await migrate(admin);
  const holder = await admin.connect();
  await holder.query('BEGIN; LOCK offers');
  await admin.pool.query('DROP TABLE ttls');
  unlock = () => holder.end();
});
afterAll(() => unlock().then(() => admin.close()));

const READS = {
  pg: (database, model) => database.rows(`TABLE ${model}s`),
  Prisma: async (database, model) => (await database.prisma())[model].findMany(),
  'a Prisma transaction': async (database, model) => {
    const prisma = await database.prisma();
    return prisma.$transaction([prisma[model].findMany()]);
  },
};

describe.each(Object.entries(READS))('an error that comes through %s', (_, read) => {
  async function classify(options, model = 'offer') {
    const database = new Database({ url, log, ...options });
    const error = await read(database, model).catch((thrown) => thrown);
    await database.close();
    return [databaseErrorCode(error), isTransient(error)];
  }

  test('is transient for a time-out, a lost connection and a server that is down', async () => {
    expect(await classify({ settings: { statement_timeout: 50 } })).toEqual(['57014', true]);
    expect(await classify({ url: 'postgres://user@127.0.0.1:1/name' })).toEqual(['ECONNREFUSED', true]);
    expect(await classify({ url: `postgres://user@/name?host=${scratchFolder()}` })).toEqual([
      'ENOENT',
      true,
    ]);
    const lost = classify({});
    const waiting = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await vi.waitFor(async () => expect(await admin.rows(waiting)).toHaveLength(1), 10_000);
    expect(await lost).toEqual(['57P01', true]);
  });

  test('is not for a missing table', async () => {
    expect(await classify({}, 'ttl')).toEqual(['42P01', false]);
  });
});
