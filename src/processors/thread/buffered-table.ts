import { ahead } from '../../runtime/waiting.ts';
import type {
  CellCondition,
  Cells,
  ColumnSpec,
  RowFilter,
  RowQuery,
  TableSpec,
  TableWrites,
} from '../../store/processor-tables.ts';
import type { ListOptions, Table, TableDefinition } from '../api/tables.ts';
import { toCell, toValue } from './cells.ts';

type Values = Record<string, unknown>;

/** A null row is one that is deleted, or known to be absent. */
type Rows = Map<string, { key: Cells; row: Cells | null }>;

const MOST_REMEMBERED = 50_000;
const OPERATORS = ['eq', 'in', 'gt', 'gte', 'lt', 'lte', 'isNull'];

export interface TableHost {
  read(query: RowQuery, pending: TableWrites | null): Promise<Cells[]>;
  warn(message: string): void;
  /** Whether a handler is running. */
  isWritable(): boolean;
}

/**
 * A table as handlers see it. Writes wait in memory, so that no transaction stays open while a user's code runs.
 * Nobody else writes to the table, so what has been read stays true.
 */
export class BufferedTable {
  /** Whether `list` has been used. Each call sends all pending writes to PostgreSQL. */
  listed = false;
  readonly #spec: TableSpec;
  readonly #host: TableHost;
  /** The writes of the current ledger, those of finished ledgers, and rows as they are stored. */
  readonly #current: Rows = new Map();
  readonly #finished: Rows = new Map();
  readonly #stored: Rows = new Map();

  constructor(spec: TableSpec, host: TableHost) {
    this.#spec = spec;
    this.#host = host;
  }

  /** Only what the public API promises. A read that fails before it is awaited must not end the thread. */
  get facade(): Table<TableDefinition> {
    return {
      get: (key) => ahead(this.#get(key)) as never,
      list: (options) => ahead(this.#list(options ?? {})) as never,
      put: (row) => this.#write(row, this.#cellsOf(row)),
      delete: (key) => this.#write(key, null),
    };
  }

  get waiting(): number {
    return this.#finished.size;
  }

  finishLedger(): void {
    moveRows(this.#current, this.#finished);
  }

  /** The finished ledgers' writes, which count as stored from now on. */
  takeWrites(): TableWrites {
    const writes = writesOf(this.#finished);
    if (this.#stored.size > MOST_REMEMBERED) this.#stored.clear();
    moveRows(this.#finished, this.#stored);
    return writes;
  }

  #write(values: Values, row: Cells | null): void {
    if (!this.#host.isWritable())
      throw new Error(`${this.#spec.name} was written to outside a handler. Is an \`await\` missing?`);
    const key = this.#keyOf(values);
    setLast(this.#current, idOf(key), { key, row });
  }

  async #get(values: Values): Promise<Values | null> {
    const key = this.#keyOf(values);
    const id = idOf(key);
    if (!this.#known(id)) {
      const filter = Object.fromEntries(Object.entries(key).map(([name, eq]) => [name, { eq }]));
      const query = { filter, orderBy: this.#spec.key, descending: false, limit: 1 };
      const [row = null] = await this.#host.read(query, null);
      if (this.#stored.size > MOST_REMEMBERED) this.#stored.clear();
      this.#stored.set(id, { key, row });
    }
    const { row } = this.#known(id)!;
    return row && this.#valuesOf(row);
  }

  #known(id: string): { row: Cells | null } | undefined {
    return this.#current.get(id) ?? this.#finished.get(id) ?? this.#stored.get(id);
  }

  async #list({ filter = {}, orderBy, order, first }: ListOptions<TableDefinition>): Promise<Values[]> {
    if (first !== undefined && !(Number.isSafeInteger(first) && first >= 0))
      throw new TypeError('`first` must be a whole number.');
    if (order !== undefined && order !== 'ASC' && order !== 'DESC')
      throw new TypeError('`order` must be "ASC" or "DESC".');
    this.listed = true;
    const pending: Rows = new Map([...this.#finished, ...this.#current]);
    const query = {
      filter: this.#filterOf(filter),
      orderBy: [...(orderBy === undefined ? [] : [this.#comparable(orderBy).name]), ...this.#spec.key],
      descending: order === 'DESC',
      limit: first ?? null,
    };
    const rows = await this.#host.read(query, pending.size > 0 ? writesOf(pending) : null);
    return rows.map((row) => this.#valuesOf(row));
  }

  #filterOf(filter: Values): RowFilter {
    const given = Object.entries(filter).filter(([, condition]) => condition !== undefined);
    return Object.fromEntries(given.map(([name, condition]) => [name, this.#conditionOf(name, condition)]));
  }

  #conditionOf(name: string, condition: unknown): CellCondition {
    const column = { ...this.#comparable(name), nullable: false };
    const cell = (value: unknown): unknown => toCell(this.#spec.name, column, value);
    const isObject = typeof condition === 'object' && condition !== null;
    if (!isObject || Object.keys(condition).some((operator) => !OPERATORS.includes(operator)))
      throw new TypeError(
        `The filter of ${this.#spec.name}.${name} must be an object of ${OPERATORS.join(', ')}.`,
      );
    const parts = Object.entries(condition as Values).filter(([, value]) => value !== undefined);
    return Object.fromEntries(
      parts.map(([operator, value]) => {
        if (operator === 'isNull') return [operator, Boolean(value)];
        return [operator, operator === 'in' ? (value as unknown[]).map(cell) : cell(value)];
      }),
    ) as CellCondition;
  }

  #column(name: string): ColumnSpec {
    const column = this.#spec.columns.find((candidate) => candidate.name === name);
    if (!column) throw new TypeError(`${this.#spec.name} has no column "${name}".`);
    return column;
  }

  #comparable(name: string): ColumnSpec {
    const column = this.#column(name);
    if (column.type === 'json')
      throw new TypeError(`${this.#spec.name}.${name} is JSON, which has no order.`);
    return column;
  }

  #keyOf(values: Values): Cells {
    const { name: table, key } = this.#spec;
    return Object.fromEntries(key.map((name) => [name, toCell(table, this.#column(name), values[name])]));
  }

  #cellsOf(values: Values): Cells {
    const { name: table, columns } = this.#spec;
    for (const [name, value] of Object.entries(values)) {
      if (this.#column(name).type === 'text' && typeof value === 'string' && value.includes('\0'))
        this.#host.warn(`${table}.${name} was given a NUL character, which is stored as U+FFFD.`);
    }
    return Object.fromEntries(
      columns.map((column) => [column.name, toCell(table, column, values[column.name])]),
    );
  }

  #valuesOf(row: Cells): Values {
    return Object.fromEntries(
      this.#spec.columns.map((column) => [column.name, toValue(column, row[column.name]!)]),
    );
  }
}

function idOf(key: Cells): string {
  return Object.values(key).join('\0');
}

/** A map keeps the order of insertion, and subscribers are promised the order of last writes. */
function setLast<Value>(map: Map<string, Value>, id: string, value: Value): void {
  map.delete(id);
  map.set(id, value);
}

function moveRows(from: Rows, to: Rows): void {
  for (const [id, entry] of from) setLast(to, id, entry);
  from.clear();
}

function writesOf(rows: Rows): TableWrites {
  const writes: TableWrites = { puts: [], deletes: [] };
  for (const { key, row } of rows.values()) (row ? writes.puts : writes.deletes).push(row ?? key);
  return writes;
}
