import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { Database } from '../../src/store/database.ts';
import { migrate } from '../../src/store/migrations.ts';
import { HISTORY_TABLES } from '../../src/store/partitions.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { runSextant, scratchFolder } from '../support/sextant.ts';

const PRISMA = new URL('../../prisma/', import.meta.url);
const SQL_TYPES: Record<string, string> = {
  Int: 'int4',
  BigInt: 'int8',
  Bytes: 'bytea',
  String: 'text',
  Boolean: 'bool',
  Decimal: 'numeric',
  Json: 'jsonb',
  Float: 'float8',
  '@db.Timestamptz': 'timestamptz',
  '@db.SmallInt': 'int2',
  '@db.Uuid': 'uuid',
  '@db.Json': 'json',
  '@db.Bit': 'bit',
};

/** A database of 0.1.0 has nulls in these until it is reindexed, which the models do not burden programs with. */
function isFilledByReindex(table: string, column: string) {
  const original = /^(id|(inner_)?hash_key|body|sequence|close_time|hash_bytes|header|closing)$/.test(column);
  return !original && (table === 'transactions' || (table === 'ledgers' && !column.endsWith('_count')));
}

/** Each model's columns and keys as text. Prisma's own parser is a download that installs cannot rely on. */
function declared() {
  const folder = new URL('models/', PRISMA);
  const source = readdirSync(folder)
    .map((file) => readFileSync(new URL(file, folder), 'utf8'))
    .join('\n')
    .replace(/\/\/.*/g, '');
  const enums = Object.fromEntries(
    Array.from(source.matchAll(/^enum (\w+) \{([^]*?)@@map\("(\w+)"\)/gm), ([, name, values, type]) => [
      name,
      { type, values },
    ]),
  );
  const lines = Object.values<Loose>(enums).map(
    ({ type, values }) => `enum ${type} ${values.trim().split(/\s+/).join()}`,
  );
  for (const [, model, body] of source.matchAll(/^model (\w+) \{([^]*?)^\}/gm)) {
    const table = /@@map\("(\w+)"\)/.exec(body!)?.[1] ?? model;
    const columns = new Map<string, string>();
    for (const [, name, type, modifier, rest] of body!.matchAll(/^ +(\w+) +(\w+)(\?|\[\])?(.*)$/gm)) {
      const sqlType = SQL_TYPES[/@db\.\w+/.exec(rest!)?.[0] ?? ''] ?? SQL_TYPES[type!] ?? enums[type!]?.type;
      if (!sqlType) continue;
      const column = /@map\("(\w+)"\)/.exec(rest!)?.[1] ?? name!;
      columns.set(name!, column);
      lines.push(
        `${table}.${column} ${modifier === '[]' ? '_' : ''}${sqlType}${modifier === '?' || isFilledByReindex(table!, column) ? ' null' : ''}`,
      );
      if (/@id\b/.test(rest!)) lines.push(`${table} primary key (${column})`);
      if (/@unique\b/.test(rest!)) lines.push(`${table} index (${column})`);
    }
    for (const [, kind, list] of body!.matchAll(/@@(id|index|unique)\(\[(.*?)\]/g)) {
      const names = list!
        .replace(/\(.*?\)/g, '')
        .split(/, */)
        .map((name) => columns.get(name));
      lines.push(`${table} ${kind === 'id' ? 'primary key' : 'index'} (${names.join(', ')})`);
    }
  }
  return lines.sort();
}

async function open(log = pino({ level: 'silent' })) {
  const url = await createDatabase();
  return Object.assign(new Database({ url, log }), { url });
}

test('the models and the migrated database agree, and Prisma reads every table', async () => {
  const database = await open();
  await migrate(database);
  const rows = await database.rows<{ line: string }>(`
    SELECT table_name || '.' || column_name || ' ' || udt_name || CASE is_nullable WHEN 'YES' THEN ' null' ELSE '' END AS line
    FROM information_schema.columns WHERE table_schema = 'public'
    UNION ALL
    SELECT 'enum ' || enumtypid::regtype || ' ' || string_agg(enumlabel, ',' ORDER BY enumsortorder) FROM pg_enum GROUP BY enumtypid
    UNION ALL
    SELECT indrelid::regclass || CASE WHEN indisprimary THEN ' primary key (' ELSE ' index (' END || (
      SELECT string_agg(attname, ', ' ORDER BY place) FROM unnest(indkey) WITH ORDINALITY AS k(number, place)
      JOIN pg_attribute ON attrelid = indrelid AND attnum = number WHERE place <= indnkeyatts
    ) || ')'
    FROM pg_index JOIN pg_class ON oid = indrelid WHERE relnamespace = 'public'::regnamespace AND indexprs IS NULL`);
  // Partitioned tables have their primary keys on their partitions.
  const partitionKeys = HISTORY_TABLES.map(({ name, primaryKey }) => `${name} primary key (${primaryKey})`);
  expect([...rows.map(({ line }) => line), ...partitionKeys].sort()).toEqual(declared());

  const prisma = await database.prisma();
  const models = Object.entries(prisma).filter(([name]) => /^[a-z]/.test(name) && name !== 'constructor');
  expect(models.length).toBe(declared().filter((line) => line.includes('primary key')).length);
  for (const [, model] of models) expect(await model.findMany({ take: 1 })).toBeInstanceOf(Array);
  await database.close();
});

test('processes that start together migrate once', async () => {
  const database = await open();
  await Promise.all([migrate(database), migrate(database), migrate(database)]);
  const applied = await database.rows<{ name: string }>('SELECT name FROM migrations ORDER BY name');
  expect(applied.map(({ name }) => name)).toEqual(
    readdirSync(new URL('migrations', PRISMA)).filter((name) => /^\d/.test(name)),
  );
  await database.close();
});

test('a later migration that needs a reindex says so, and this release then refuses the database', async () => {
  const logged: string[] = [];
  const database = await open(pino({}, { write: (line) => logged.push(JSON.parse(line).msg) }));
  await migrate(database);
  const later = scratchFolder();
  cpSync(new URL('migrations', PRISMA), later, { recursive: true });
  mkdirSync(join(later, '9999_later'));
  writeFileSync(
    join(later, '9999_later/migration.sql'),
    '-- Reindex: older ledgers lack colours.\nCREATE TABLE colours ();',
  );
  await migrate(database, pathToFileURL(`${later}/`));
  await database.close();
  expect(logged).toEqual(['Migration 9999_later needs a reindex: older ledgers lack colours.']);

  const { code, stderr } = await runSextant(['serve', '--database-url', database.url]);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: This database was written by a newer release.*Upgrade Sextant\.\n$/),
  ]);
});
