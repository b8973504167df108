import { once } from 'node:events';
import pg from 'pg';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import type { ReadOnlySession } from '../../store/read-only-session.ts';
import { printable } from '../log.ts';
import { type FormatName, FORMATS } from './formats.ts';

const TABLES = `
  SELECT oid::regclass AS "table", obj_description(oid, 'pg_class') AS description FROM pg_class
  WHERE relkind IN ('r', 'p', 'v', 'm') AND NOT relispartition AND has_table_privilege(oid, 'SELECT')
    AND relnamespace NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
  ORDER BY oid::regclass::text`;

const COLUMNS = `
  SELECT attname AS "column", format_type(atttypid, atttypmod) AS type, col_description(attrelid, attnum) AS description
  FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

function queryOf(statement: string): [text: string, values?: string[]] {
  if (/^copy\b/i.test(statement))
    throw new OperatorError('COPY is not supported here. Run the query with --format csv.');
  if (!statement.startsWith('\\')) return [statement];
  const describe = /^\\dt?\+?(?:\s+(\S+))?\s*$/.exec(statement);
  if (!describe)
    throw new OperatorError(
      'The commands are \\d to list tables, \\d TABLE for its columns, and \\q to quit.',
    );
  return describe[1] ? [COLUMNS, [describe[1]]] : [TABLES];
}

function explain(error: unknown, statement: string): string {
  if (!(error instanceof pg.DatabaseError)) return messageOf(error);
  const lines = statement.slice(0, Number(error.position ?? 1) - 1).split('\n').length;
  const place = error.position && statement.includes('\n') ? ` (line ${lines} of the statement)` : '';
  return [error.message + place, error.detail, error.hint]
    .flatMap((text) => (text ? printable(text) : []))
    .join('\n');
}

/** Runs one statement or `\d`, and prints its result as fast as standard output takes it. */
export async function printResult(
  session: ReadOnlySession,
  statement: string,
  format: FormatName,
): Promise<void> {
  try {
    for await (const text of FORMATS[format](session.run(...queryOf(statement)))) {
      if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    }
  } catch (error) {
    throw new OperatorError(explain(error, statement), { cause: error });
  }
}
