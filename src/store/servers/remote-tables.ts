// The copies of history tables on other servers. Enums are text there, so that a new kind needs no migration of theirs.
import type pg from 'pg';
import { inTransaction, type Queryable } from '../database.ts';
import {
  attachPartition,
  HISTORY_TABLES,
  type HistoryTable,
  type Partition,
  partitionName,
  tablesOf,
} from '../partitions.ts';
import { addressOf, connectTo } from './foreign-server.ts';

interface Column {
  here: string;
  there: string;
  /** The name of its type, if that is an enum. */
  enumName: string | null;
}

/** A table's columns as definitions. A foreign table may know a column by another name than its server does. */
async function columnsOf(client: Queryable, table: string): Promise<Column[]> {
  const { rows } = await client.query<Column>(
    `SELECT concat_ws(' ', quote_ident(attname), type, required) AS here,
       concat_ws(' ', quote_ident(coalesce(remote_name, attname)), CASE typtype WHEN 'e' THEN 'text' ELSE type END, required) AS there,
       CASE typtype WHEN 'e' THEN type END AS "enumName"
     FROM pg_attribute JOIN pg_type t ON t.oid = atttypid, LATERAL (
       SELECT format_type(atttypid, atttypmod) AS type, CASE WHEN attnotnull THEN 'NOT NULL' END AS required,
         (SELECT option_value FROM pg_options_to_table(attfdwoptions) WHERE option_name = 'column_name') AS remote_name
     ) described
     WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    [table],
  );
  return rows;
}

export interface RemoteTable {
  /** Its name on the other server, with its schema. */
  name: string;
  /** Statements for that server. */
  create: string;
  addIndexes: string;
  /** The statement that makes a foreign table of this name for it here. */
  createForeign(name: string): string;
}

export async function describeRemoteTable(
  client: Queryable,
  table: HistoryTable,
  { server, schema }: { server: string; schema: string },
): Promise<RemoteTable> {
  const name = `${schema}.${table.name}`;
  const columns = await columnsOf(client, table.name);
  const { rows: indexes } = await client.query<{ definition: string }>(
    `SELECT substring(pg_get_indexdef(indexrelid) FROM ' USING .*') AS definition FROM pg_index WHERE indrelid = $1::regclass`,
    [table.name],
  );
  const withoutEnums = (definition: string): string =>
    columns.reduce(
      (text, { enumName }) => (enumName ? text.replaceAll(`::${enumName}`, '::text') : text),
      definition,
    );
  return {
    name,
    create: `CREATE TABLE ${name} (${columns.map(({ there }) => there).join(', ')}) ${table.storage}`,
    addIndexes: [
      `ALTER TABLE ${name} ADD PRIMARY KEY (${table.primaryKey})`,
      ...indexes.map(({ definition }) => `CREATE INDEX ON ${name} ${withoutEnums(definition)}`),
    ].join(';'),
    createForeign: (foreign) => `
      CREATE FOREIGN TABLE ${foreign} (${columns.map(({ here }) => here).join(', ')}) SERVER ${server}
        OPTIONS (schema_name '${schema}', table_name '${table.name}')`,
  };
}

/** Gives a partition that an earlier release moved the columns and tables that it lacks. It can be repeated. */
export async function completeRemoteTables(client: pg.ClientBase, partition: Partition): Promise<void> {
  const place = { server: partition.server!, schema: partition.remoteSchema! };
  const there: string[] = [];
  const here: string[] = [];
  for (const table of HISTORY_TABLES) {
    const foreign = partitionName(table, partition);
    const copy = await describeRemoteTable(client, table, place);
    if (tablesOf(partition).includes(table)) {
      const added = (await columnsOf(client, foreign)).map((column) => `ADD IF NOT EXISTS ${column.there}`);
      there.push(`ALTER TABLE ${copy.name} ${added.join(', ')}`);
    } else {
      there.push(`DROP TABLE IF EXISTS ${copy.name}`, copy.create, copy.addIndexes);
      here.push(copy.createForeign(foreign), attachPartition(table, partition));
    }
  }
  const remote = await connectTo(await addressOf(client, place.server));
  await inTransaction(remote, () => remote.query(there.join(';'))).finally(() => remote.end());
  await client.query(here.join(';'));
}
