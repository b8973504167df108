import type { Json } from './records.ts';

/** What a handler writes and reads for each type of column. */
interface ColumnValues {
  text: string;
  /** 32 bits, signed. */
  int: number;
  /** Of any size. */
  bigint: bigint;
  /** Exact, such as `"10.5000000"`. */
  decimal: string;
  float: number;
  boolean: boolean;
  /** RFC 3339, kept to the second. A date alone means midnight UTC. */
  time: string;
  json: NonNullable<Json>;
}

/** With `?`, the column can be null. */
export type ColumnType = keyof ColumnValues | `${keyof ColumnValues}?`;

export type Column = ColumnType | { readonly type: ColumnType; readonly description?: string };

export interface TableDefinition {
  readonly description?: string;
  readonly columns: Readonly<Record<string, Column>>;
  /** The columns that tell rows apart, and order them. Each is `text`, `int`, `bigint`, `boolean` or `time`. */
  readonly key: readonly string[];
  /** Other columns that rows can be found by quickly and, unless they can be null, ordered by. */
  readonly indexes?: readonly string[];
}

export type TableDefinitions = Readonly<Record<string, TableDefinition>>;

type ValueOf<Declared> = Declared extends { type: infer Type }
  ? ValueOf<Type>
  : Declared extends `${infer Type extends keyof ColumnValues}?`
    ? ColumnValues[Type] | null
    : ColumnValues[Declared & keyof ColumnValues];

export type Row<T extends TableDefinition> = {
  -readonly [Name in keyof T['columns']]: ValueOf<T['columns'][Name]>;
};

export type RowKey<T extends TableDefinition> = Pick<Row<T>, T['key'][number]>;

/** Every part that is given must hold. */
export interface Condition<Value> {
  eq?: Value;
  in?: readonly Value[];
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
  isNull?: boolean;
}

export interface ListOptions<T extends TableDefinition> {
  filter?: { [Name in keyof Row<T>]?: Condition<NonNullable<Row<T>[Name]>> };
  /** A column that comes before the key in the order. */
  orderBy?: keyof Row<T> & string;
  /** `ASC` unless given. */
  order?: 'ASC' | 'DESC';
  /** Every matching row unless given. */
  first?: number;
}

export interface ReadonlyTable<T extends TableDefinition> {
  get(key: RowKey<T>): Promise<Row<T> | null>;
  list(options?: ListOptions<T>): Promise<Row<T>[]>;
}

/** Reads see earlier writes at once. Everybody else sees a ledger's writes together, or not at all. */
export interface Table<T extends TableDefinition> extends ReadonlyTable<T> {
  /** Adds the row, or replaces the one with its key. */
  put(row: Row<T>): void;
  delete(key: RowKey<T>): void;
}
