// `stellar-sextant/prisma`: Prisma Client over a Sextant database. See docs/sql.md.
import type { PrismaClient } from './models/generated/client.ts';
import { driverUrl } from './store/connection-url.ts';
import { prismaClient } from './store/prisma-client.ts';

export * from './models/generated/client.ts';

/** Connects on first use, and neither migrates nor writes by itself. `$disconnect()` ends its connections. */
export function connect(databaseUrl: string): PrismaClient {
  if (!/^\s*postgres(ql)?:\/\//i.test(databaseUrl))
    throw new TypeError(
      'connect() takes a URL like postgres://user:password@host:5432/name, as `sextant sql --url` prints.',
    );
  return prismaClient({
    connectionString: driverUrl(databaseUrl.trim()),
    // Prisma's adapter reads every time as UTC, whatever offset the server gives it.
    // oxlint-disable-next-line typescript/no-misused-promises -- the pool awaits it
    onConnect: (client) => client.query(`SET timezone = 'UTC'`),
  });
}
export type { EffectDetails } from './normalize/rows/effect-details.ts';
export type { OperationDetails } from './normalize/rows/operation-details.ts';
