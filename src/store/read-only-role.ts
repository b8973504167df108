// A PostgreSQL role for people and BI tools. It is made when first asked for, and can only read what is public.
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { TABLES } from '../models/generated/tables.ts';
import type { Database, Queryable } from './database.ts';
import { Lock } from './locks.ts';

export interface ReadOnlyRole {
  name: string;
  password: string;
}

const PRIVATE_TABLES = ['api_keys', 'webhooks', 'webhook_deliveries', 'read_only_role'];

/** Partitions are read through their tables, so a new one needs no grant. */
const MISSING_GRANTS = `
  WITH readable AS (
    SELECT c.oid, relnamespace FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p') AND pg_has_role(relowner, 'USAGE') AND (
      relname = ANY ($2) AND pg_table_is_visible(c.oid)
      OR nspname IN (SELECT format('processor_%s_v%s', name, version)::name FROM processors)))
  SELECT format('GRANT SELECT ON %s TO %I', oid::regclass, $1::name) AS statement
  FROM readable WHERE NOT has_table_privilege($1, oid, 'SELECT')
  UNION SELECT format('GRANT USAGE ON SCHEMA %s TO %I', relnamespace::regnamespace, $1)
  FROM readable WHERE NOT has_schema_privilege($1, relnamespace, 'USAGE')
  UNION SELECT format('GRANT CONNECT ON DATABASE %I TO %I', current_database(), $1)
  WHERE NOT has_database_privilege($1, current_database(), 'CONNECT')`;

/** Moved partitions are read with the owner's login. A role without USAGE on a server cannot see its own mapping. */
const USER_MAPPINGS = `
  SELECT format(
    'DROP USER MAPPING IF EXISTS FOR %1$I SERVER %2$I; CREATE USER MAPPING FOR %1$I SERVER %2$I OPTIONS (%3$s)',
    $1::name, srvname, string_agg(format('%I %L', option_name, option_value), ', ')) AS statement
  FROM pg_user_mappings, pg_options_to_table(umoptions)
  WHERE usename = current_user AND srvname ~ '^sextant_[0-9a-f]{12}$' GROUP BY srvname`;

async function findRole(client: Queryable): Promise<(ReadOnlyRole & { exists: boolean }) | undefined> {
  const { rows } = await client.query<ReadOnlyRole & { exists: boolean }>(
    'SELECT name, password, EXISTS (SELECT FROM pg_roles WHERE rolname = name) AS exists FROM read_only_role',
  );
  return rows[0];
}

async function lockRole(client: Queryable): Promise<void> {
  await client.query('SELECT pg_advisory_xact_lock($1, 1)', [Lock.MIGRATIONS]);
}

/** For the transaction that adds tables or a foreign server. It does nothing where there is no such role. */
export async function grantReads(client: Queryable): Promise<void> {
  await lockRole(client);
  const role = await findRole(client);
  if (!role?.exists) return;
  const tables = Object.keys(TABLES).filter((name) => !PRIVATE_TABLES.includes(name));
  const grants = await client.query<{ statement: string }>(MISSING_GRANTS, [role.name, tables]);
  const mappings = await client.query<{ statement: string }>(USER_MAPPINGS, [role.name]);
  for (const { statement } of [...grants.rows, ...mappings.rows]) await client.query(statement);
}

/** Its name and password stay the same, even in a copy of the database on a server that lacks the role. */
export function ensureReadOnlyRole(database: Database, { newPassword = false } = {}): Promise<ReadOnlyRole> {
  return database.transaction(async (client) => {
    const { rows } = await client.query<{ replica: boolean; schema: string }>(
      'SELECT pg_is_in_recovery() AS replica, current_schema() AS schema',
    );
    const { replica, schema } = rows[0]!;
    if (!replica) await lockRole(client);
    const known = await findRole(client);
    if (replica && known?.exists && !newPassword) return known;

    // Roles belong to the server, which may hold several databases of Sextant's.
    const name = known?.name ?? `sextant_reader_${randomBytes(4).toString('hex')}`;
    const password = known && !newPassword ? known.password : randomBytes(24).toString('hex');
    if (!known?.exists || newPassword) {
      const role = pg.escapeIdentifier(name);
      await client.query(`
        ${known?.exists ? 'ALTER' : 'CREATE'} ROLE ${role} LOGIN PASSWORD ${pg.escapeLiteral(password)};
        ALTER ROLE ${role} SET default_transaction_read_only = on;
        ALTER ROLE ${role} SET timezone = 'UTC';
        ALTER ROLE ${role} SET search_path = ${pg.escapeIdentifier(schema)}`);
      await client.query(
        'INSERT INTO read_only_role (name, password) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET password = $2',
        [name, password],
      );
    }
    await grantReads(client);
    return { name, password };
  });
}

/** The same server and database, with nothing left of the owner's login. */
export function urlForRole(databaseUrl: string, { name, password }: ReadOnlyRole, database: string): string {
  // `URL` refuses a user without a host, which is how a Unix socket is named.
  const [, host, query] = /^[^/]*\/\/(?:[^/?]*@)?([^/?]*)[^?]*\??(.*)$/s.exec(databaseUrl)!;
  const kept = query!
    .split('&')
    .filter((parameter) => parameter && !/^(user|password|sslpassword)=/.test(parameter));
  return `postgres://${name}:${password}@${host}/${encodeURIComponent(database)}${kept.length > 0 ? '?' : ''}${kept.join('&')}`;
}
