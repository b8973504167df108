import { snakeCase } from '../stellar/text.ts';
import { Writer } from '../stellar/xdr.ts';
import type { ColumnType } from './column-types.ts';

/** A type for every field of a model: one that is left out, or does not fit, fails to compile. */
export type Columns<Row> = { [Field in keyof Row & string]: ColumnType<NonNullable<Row[Field]>> };

/** A model's table, as COPY fills it. */
export class CopyTable<Row> {
  readonly name: string;
  readonly columns: readonly { field: keyof Row & string; name: string; type: ColumnType<unknown> }[];
  readonly #types: Columns<Row>;

  constructor(name: string, columns: Columns<Row>) {
    this.name = name;
    this.#types = columns;
    this.columns = Object.entries(columns as Record<string, ColumnType<unknown>>).map(([field, type]) => ({
      field: field as keyof Row & string,
      name: type.column ?? snakeCase(field),
      type,
    }));
  }

  with<More>(columns: Columns<More>): CopyTable<Row & More> {
    return new CopyTable(this.name, { ...this.#types, ...columns } as Columns<Row & More>);
  }

  /** For `copyInto`: this table, or another with the same columns. */
  target(table: string = this.name): string {
    return `${table} (${this.columns.map(({ name }) => name).join(', ')})`;
  }

  rows(): TableRows<Row> {
    return new TableRows(this);
  }
}

/** Rows in PostgreSQL's binary COPY format. */
export class TableRows<Row> {
  readonly #columns: CopyTable<Row>['columns'];
  readonly #out = new Writer(16 * 1024);

  constructor({ columns }: CopyTable<Row>) {
    this.#columns = columns;
  }

  add(row: Row): void {
    const out = this.#out;
    const at = out.reserve(2);
    out.view.setInt16(at, this.#columns.length);
    for (const { field, type } of this.#columns) {
      const value = row[field];
      if (value === null && !type.writesNull) out.int32(-1);
      else type.write(out, value);
    }
  }

  finish(): Buffer {
    return this.#out.finish();
  }
}
