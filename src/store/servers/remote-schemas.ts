import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { messageOf } from '../../runtime/operator-error.ts';
import type { Queryable } from '../database.ts';
import type { Lease } from '../lease.ts';
import type { Partition } from '../partitions.ts';
import { addressOf, connectTo } from './foreign-server.ts';

export const UNUSED_SCHEMAS =
  'SELECT name, server FROM remote_schemas WHERE NOT EXISTS (SELECT FROM partitions WHERE remote_schema = name)';

/** Recorded before it exists, so that none is ever forgotten, and unique, so that databases can share a server. */
export async function reserveSchema(
  client: Queryable,
  { first }: Partition,
  server: string,
): Promise<string> {
  const name = `sextant_${first}_${randomBytes(6).toString('hex')}`;
  await client.query('INSERT INTO remote_schemas VALUES ($1, $2)', [name, server]);
  return name;
}

/** Needs the retention lock. A server that is out of reach keeps its leftovers until the next time. */
export async function dropUnusedSchemas(lease: Lease, log: Logger): Promise<void> {
  const { rows } = await lease.use((client) =>
    client.query<{ name: string; server: string }>(UNUSED_SCHEMAS),
  );
  for (const [server, schemas] of Map.groupBy(rows, (row) => row.server)) {
    try {
      const remote = await connectTo(await lease.use((client) => addressOf(client, server)));
      try {
        for (const { name } of schemas) {
          await remote.query(`SET lock_timeout = '10s'; DROP SCHEMA IF EXISTS ${name} CASCADE`);
          await lease.use((client) => client.query('DELETE FROM remote_schemas WHERE name = $1', [name]));
        }
      } finally {
        await remote.end();
      }
    } catch (error) {
      log.warn(`Unused partitions on another server will be cleared away later: ${messageOf(error)}`);
    }
  }
}
