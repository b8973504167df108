import pg from 'pg';
import type { RowChunk } from '../../store/read-only-session.ts';
import { printable } from '../log.ts';

type Format = (chunks: AsyncIterable<RowChunk>) => AsyncGenerator<string>;

const {
  BOOL,
  INT2,
  INT4,
  INT8,
  NUMERIC,
  FLOAT4,
  FLOAT8,
  JSON: JSON_TEXT,
  JSONB,
  TIMESTAMPTZ,
} = pg.types.builtins;
const NUMBERS: number[] = [INT2, INT4, INT8, NUMERIC, FLOAT4, FLOAT8];
const TEXT_ARRAY: number = 1009;
const parseTextArray = pg.types.getTypeParser(TEXT_ARRAY) as (text: string) => unknown;

/** For a terminal, so control characters from the chain are shown as escapes. It holds the whole result. */
async function* table(chunks: AsyncIterable<RowChunk>): AsyncGenerator<string> {
  const all = await Array.fromAsync(chunks);
  const { columns } = all[0]!;
  if (columns.length === 0) return;
  const names = columns.map(({ name }) => printable(name));
  const rows = all.flatMap((chunk) => chunk.rows.map((row) => row.map((value) => printable(value ?? ''))));
  const widths = names.map((name, i) =>
    rows.reduce((most, row) => Math.max(most, row[i]!.length), name.length),
  );
  const line = (cells: string[]): string =>
    `${cells
      .map((cell, i) =>
        NUMBERS.includes(columns[i]!.typeId) ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!),
      )
      .join(' | ')
      .trimEnd()}\n`;
  yield `${line(names)}${widths.map((width) => '-'.repeat(width)).join('-+-')}\n`;
  for (const row of rows) yield line(row);
  yield `(${rows.length} ${rows.length === 1 ? 'row' : 'rows'})\n`;
}

/** As PostgreSQL writes it: null is empty, and empty text is quoted. */
function csvLine(values: (string | null)[]): string {
  const cell = (value: string): string =>
    /^$|[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
  return `${values.map((value) => (value === null ? '' : cell(value))).join()}\n`;
}

async function* csv(chunks: AsyncIterable<RowChunk>): AsyncGenerator<string> {
  let begun = false;
  for await (const { columns, rows } of chunks) {
    if (!begun && columns.length > 0) yield csvLine(columns.map(({ name }) => name));
    begun = true;
    yield rows.map(csvLine).join('');
  }
}

/** `bigint` and `numeric` stay strings, which no reader rounds. */
function jsonValue(value: string | null, typeId: number): string {
  if (value === null) return 'null';
  if (typeId === BOOL) return String(value === 't');
  if (typeId === JSON_TEXT || typeId === JSONB) return value;
  if (typeId === TEXT_ARRAY) return JSON.stringify(parseTextArray(value));
  if (typeId === TIMESTAMPTZ) return JSON.stringify(value.replace(/ (\S+)\+00$/, 'T$1Z'));
  const isNumber = NUMBERS.includes(typeId) && typeId !== INT8 && typeId !== NUMERIC && /\d$/.test(value);
  return isNumber ? value : JSON.stringify(value);
}

/** A second `count` becomes `count_2`, or it would replace the first. */
function distinctNames(columns: RowChunk['columns']): string[] {
  const names = new Set<string>();
  for (const { name } of columns) {
    let distinct = name;
    for (let n = 2; names.has(distinct); n++) distinct = `${name}_${n}`;
    names.add(distinct);
  }
  return [...names];
}

async function* json(chunks: AsyncIterable<RowChunk>): AsyncGenerator<string> {
  let count = 0;
  let isQuery = false;
  for await (const { columns, rows } of chunks) {
    isQuery ||= columns.length > 0;
    const keys = distinctNames(columns).map((name) => JSON.stringify(name));
    const members = (row: (string | null)[]): string =>
      row.map((value, i) => `${keys[i]}:${jsonValue(value, columns[i]!.typeId)}`).join();
    yield rows.map((row) => `${count++ === 0 ? '[' : ','}\n{${members(row)}}`).join('');
  }
  if (count > 0) yield '\n]\n';
  else if (isQuery) yield '[]\n';
}

export const FORMATS = { table, csv, json } satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;
