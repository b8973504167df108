// The models' `///` comments, as the comments of tables and columns that psql and BI tools show.
import { TABLES } from '../models/generated/tables.ts';
import { type Database, isTransient } from './database.ts';
import { Lock } from './locks.ts';

/** Empty on a replica, and for a role that does not own the tables. */
const OUTDATED = `
  SELECT CASE WHEN w.column IS NULL THEN format('COMMENT ON TABLE %I IS %L', w.table, w.description)
    ELSE format('COMMENT ON COLUMN %I.%I IS %L', w.table, w.column, w.description) END AS statement
  FROM json_to_recordset($1) AS w ("table" text, "column" text, description text)
    JOIN pg_class c ON c.oid = to_regclass(quote_ident(w.table))
    LEFT JOIN pg_attribute ON attrelid = c.oid AND attname = w.column
    LEFT JOIN pg_description d ON classoid = 'pg_class'::regclass AND objoid = c.oid AND objsubid = coalesce(attnum, 0)
  WHERE d.description IS DISTINCT FROM w.description AND (w.column IS NULL OR attnum IS NOT NULL)
    AND pg_has_role(relowner, 'USAGE') AND NOT current_setting('transaction_read_only')::boolean`;

/** A comment waits for VACUUM and for an index that is being built, and opening a database must not. */
const LOCK_TIMEOUT_MS = 200;

/** Writes only those that differ. What is locked is left for the next start. */
export async function updateComments(database: Database): Promise<void> {
  const wanted = Object.entries(TABLES).flatMap(([table, { description, columns }]) => [
    { table, column: null, description },
    ...Object.entries(columns).map(([column, text]) => ({ table, column, description: text })),
  ]);
  const outdated = await database.rows<{ statement: string }>(OUTDATED, [
    JSON.stringify(wanted.filter(({ description }) => description !== null)),
  ]);
  if (outdated.length === 0) return;
  try {
    await database.transaction(async (client) => {
      await client.query('SELECT pg_advisory_xact_lock($1, 0)', [Lock.MIGRATIONS]);
      await client.query(`SET LOCAL lock_timeout = ${LOCK_TIMEOUT_MS}`);
      await client.query(outdated.map(({ statement }) => statement).join(';'));
    });
  } catch (error) {
    if (!isTransient(error)) throw error;
    database.log.debug("The tables' comments were left as they are, since a table is busy");
  }
}
