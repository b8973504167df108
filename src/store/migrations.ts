import { readdirSync, readFileSync } from 'node:fs';
import { OperatorError } from '../runtime/operator-error.ts';
import { updateComments } from './comments.ts';
import type { Database, Queryable } from './database.ts';
import { Lock } from './locks.ts';
import { grantReads } from './read-only-role.ts';

const FOLDER = new URL('../../prisma/migrations/', import.meta.url);

/** A migration that leaves old ledgers short of something says what in a line `-- Reindex: …`. */
const REINDEX_NOTE = /^-- Reindex: (.+)$/m;

/** Brings the database up to this release. Nothing is written to one that is up to date, so a replica passes. */
export async function migrate(database: Database, folder: URL = FOLDER): Promise<void> {
  const known = readdirSync(folder)
    .filter((name) => /^\d/.test(name))
    .sort();
  if ((await pending(database.pool, known)).length > 0) await applyPending(database, folder, known);
  await updateComments(database);
}

async function applyPending(database: Database, folder: URL, known: string[]): Promise<void> {
  await database.transaction(async (client) => {
    await client.query('SET LOCAL statement_timeout = 0');
    await client.query('SELECT pg_advisory_xact_lock($1, 0)', [Lock.MIGRATIONS]);
    await client.query(
      'CREATE TABLE IF NOT EXISTS migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())',
    );
    const names = await pending(client, known);
    for (const name of names) {
      const sql = readFileSync(new URL(`${name}/migration.sql`, folder), 'utf8');
      await client.query(sql);
      await client.query('INSERT INTO migrations (name) VALUES ($1)', [name]);
      const reindex = REINDEX_NOTE.exec(sql);
      if (reindex && names.length < known.length)
        database.log.warn(`Migration ${name} needs a reindex: ${reindex[1]}`);
    }
    await grantReads(client);
  });
}

async function pending(client: Queryable, known: string[]): Promise<string[]> {
  const exists = await client.query(`SELECT FROM pg_class WHERE oid = to_regclass('migrations')`);
  if (exists.rowCount === 0) return known;
  const applied = (await client.query<{ name: string }>('SELECT name FROM migrations')).rows.map(
    ({ name }) => name,
  );
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) {
    throw new OperatorError(
      `This database was written by a newer release of Sextant (it has the migration ${unknown}). Upgrade Sextant.`,
    );
  }
  return known.filter((name) => !applied.includes(name));
}
