// The SQL of processors' own tables. Every name is quoted, and every value is a parameter.
import pg from 'pg';
import type { Queryable } from './database.ts';

/** A value as GraphQL's resolvers see it: a time in Unix seconds, a decimal as text. JSON is its text. */
export type Cell = string | number | bigint | boolean | null;
export type Cells = Record<string, Cell>;

const SQL_TYPES = {
  text: 'text',
  int: 'integer',
  bigint: 'numeric',
  decimal: 'numeric',
  float: 'float8',
  boolean: 'boolean',
  time: 'timestamptz',
  json: 'json',
};

export type CellType = keyof typeof SQL_TYPES;

export interface ColumnSpec {
  name: string;
  type: CellType;
  nullable: boolean;
  description?: string;
}

export interface TableSpec {
  name: string;
  description?: string;
  columns: ColumnSpec[];
  key: string[];
  indexes: string[];
}

/** One version of a processor. */
export interface ProcessorSpec {
  name: string;
  version: number;
  tables: TableSpec[];
}

export interface TableWrites {
  puts: Cells[];
  /** Keys. */
  deletes: Cells[];
}

export const COMPARISONS = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };

export type CellCondition = Partial<Record<keyof typeof COMPARISONS, Cell>> & {
  in?: readonly Cell[] | null;
  isNull?: boolean | null;
};

export type RowFilter = Record<string, CellCondition | null | undefined>;

export interface RowQuery {
  filter: RowFilter;
  orderBy: string[];
  descending: boolean;
  limit: number | null;
  /** Exclusive bounds: a value for each column of `orderBy`, as `asText` writes it. */
  above?: string[] | null;
  below?: string[] | null;
}

/** Numbers each row's latest write, in the order of commits. A declared name cannot begin with `_`. */
export const CHANGE = '_change';

const quoted = pg.escapeIdentifier;

export function schemaOf({ name, version }: Pick<ProcessorSpec, 'name' | 'version'>): string {
  return quoted(`processor_${name}_v${version}`);
}

/** The same text for the same value. PostgreSQL's text cannot hold NUL. */
export function asText(type: CellType, cell: NonNullable<Cell>): string {
  if (type === 'time') return new Date(1000 * Number(cell)).toISOString().replace(/^\+/, '');
  return String(cell).replaceAll('\0', '\ufffd');
}

export class ProcessorTable {
  readonly spec: TableSpec;
  readonly #name: string;
  readonly #types: Map<string, CellType>;

  constructor(processor: ProcessorSpec, spec: TableSpec) {
    this.spec = spec;
    this.#name = `${schemaOf(processor)}.${quoted(spec.name)}`;
    this.#types = new Map(spec.columns.map(({ name, type }) => [name, type]));
    this.#types.set(CHANGE, 'bigint');
  }

  /** Every table is created before any is completed, so that no index or sequence takes a table's name. */
  get definition(): { create: string; complete: string[] } {
    const { columns, key, indexes } = this.spec;
    const declared = columns.map(({ name, type, nullable }) =>
      [quoted(name), SQL_TYPES[type], type === 'text' ? 'COLLATE "C"' : '', nullable ? '' : 'NOT NULL'].join(
        ' ',
      ),
    );
    return {
      create: `CREATE TABLE ${this.#name} (${declared.join()})`,
      complete: [
        `ALTER TABLE ${this.#name} ADD ${CHANGE} bigserial UNIQUE, ADD PRIMARY KEY (${names(key)})`,
        ...indexes.map((name) => `CREATE INDEX ON ${this.#name} (${names(this.orderOf(name))})`),
      ],
    };
  }

  /** A column and the key after it, which makes the order total. */
  orderOf(column: string | null | undefined): string[] {
    return [...new Set([...(column ? [column] : []), ...this.spec.key])];
  }

  textOf(column: string, cell: Cell | undefined): string | null {
    return cell === null || cell === undefined ? null : asText(this.#types.get(column)!, cell);
  }

  async write(client: Queryable, { puts, deletes }: TableWrites): Promise<void> {
    const { key } = this.spec;
    if (deletes.length > 0) {
      const sql = `DELETE FROM ${this.#name} WHERE (${names(key)}) IN (SELECT * FROM ${this.#unnest(key)})`;
      await client.query(sql, this.#arrays(key, deletes));
    }
    if (puts.length === 0) return;
    const all = this.spec.columns.map(({ name }) => name);
    const replaced = [...all.filter((name) => !key.includes(name)), CHANGE].map(quoted);
    await client.query(
      `INSERT INTO ${this.#name} (${names(all)}) SELECT * FROM ${this.#unnest(all)}
       ON CONFLICT (${names(key)}) DO UPDATE SET ${replaced.map((name) => `${name} = excluded.${name}`).join()}`,
      this.#arrays(all, puts),
    );
  }

  async read(client: Queryable, query: RowQuery): Promise<Cells[]> {
    const values: unknown[] = [];
    const parameter = (value: unknown): string => `$${values.push(value)}`;
    const conditions = Object.entries(query.filter).flatMap(([name, condition]) =>
      condition ? this.#conditions(name, condition, parameter) : [],
    );
    const order = query.orderBy.map((name) => `t.${quoted(name)}`);
    if (query.above) conditions.push(`(${order.join()}) > (${query.above.map(parameter).join()})`);
    if (query.below) conditions.push(`(${order.join()}) < (${query.below.map(parameter).join()})`);
    const columns = [...this.#types].map(([name, type]) => quoted(name) + (type === 'json' ? '::text' : ''));
    const { rows } = await client.query<Record<string, unknown>>(
      `SELECT ${columns.join()} FROM ${this.#name} t WHERE ${conditions.join(' AND ') || 'true'}
       ORDER BY ${order.map((name) => (query.descending ? `${name} DESC` : name)).join()}
       LIMIT ${parameter(query.limit)}`,
      values,
    );
    return rows.map((row) =>
      Object.fromEntries(Array.from(this.#types, ([name, type]) => [name, cellOf(type, row[name])])),
    );
  }

  #conditions(name: string, condition: CellCondition, parameter: (value: unknown) => string): string[] {
    const column = `t.${quoted(name)}`;
    const parts = Object.entries(COMPARISONS).flatMap(([operator, sign]) => {
      const value = this.textOf(name, condition[operator as keyof typeof COMPARISONS]);
      return value === null ? [] : `${column} ${sign} ${parameter(value)}`;
    });
    if (condition.in)
      parts.push(`${column} = ANY(${parameter(condition.in.map((cell) => this.textOf(name, cell)))})`);
    if (typeof condition.isNull === 'boolean')
      parts.push(`${column} IS ${condition.isNull ? '' : 'NOT'} NULL`);
    return parts;
  }

  #unnest(columns: string[]): string {
    return `unnest(${columns.map((name, i) => `$${i + 1}::${SQL_TYPES[this.#types.get(name)!]}[]`).join()})`;
  }

  #arrays(columns: string[], rows: Cells[]): (string | null)[][] {
    return columns.map((name) => rows.map((row) => this.textOf(name, row[name])));
  }
}

function names(columns: string[]): string {
  return columns.map(quoted).join();
}

function cellOf(type: CellType, value: unknown): Cell {
  if (value instanceof Date) return value.getTime() / 1000;
  return type === 'bigint' && value !== null ? BigInt(value as string) : (value as Cell);
}
