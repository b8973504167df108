import { finished } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { Writer } from '../stellar/xdr.ts';

const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const TRAILER = Buffer.from([0xff, 0xff]);
/** PostgreSQL takes in a whole message before it looks at any row of it. */
const MESSAGE_BYTES = 256 * 1024;

/** Rows in PostgreSQL's binary COPY format. Each call after `row` adds a column, in the table's order. */
export class CopyRows {
  readonly #out = new Writer(16 * 1024);

  row(columns: number): this {
    const at = this.#out.reserve(2);
    this.#out.view.setInt16(at, columns);
    return this;
  }

  null(): this {
    this.#out.int32(-1);
    return this;
  }

  boolean(value: boolean): this {
    const at = this.column(1).reserve(1);
    this.#out.buffer[at] = Number(value);
    return this;
  }

  integer(value: number | null): this {
    if (value === null) return this.null();
    this.#out.int32(4);
    this.#out.int32(value);
    return this;
  }

  bigint(value: bigint | null): this {
    if (value === null) return this.null();
    this.#out.int32(8);
    this.#out.int64(value);
    return this;
  }

  bytea(value: Uint8Array | null): this {
    if (value === null) return this.null();
    this.#out.int32(value.length);
    this.#out.raw(value);
    return this;
  }

  /** Only for ASCII without NUL, such as addresses and asset ids. */
  text(value: string | null): this {
    if (value === null) return this.null();
    const at = this.column(value.length).reserve(value.length);
    this.#out.buffer.write(value, at, 'latin1');
    return this;
  }

  /** Starts a column of `length` bytes that the caller writes at the returned writer's end. */
  column(length: number): Writer {
    this.#out.int32(length);
    return this.#out;
  }

  finish(): Buffer {
    return this.#out.finish();
  }
}

/** `target` is a table, with its columns if the rows do not have them all. `freeze` is for a table emptied in this transaction. */
export async function copyInto(
  client: pg.ClientBase,
  target: string,
  rows: Uint8Array,
  { freeze = false } = {},
): Promise<void> {
  if (rows.length === 0) return;
  const stream = client.query(copyFrom(`COPY ${target} FROM STDIN (FORMAT binary, FREEZE ${freeze})`));
  stream.write(HEADER);
  for (let at = 0; at < rows.length; at += MESSAGE_BYTES) stream.write(rows.subarray(at, at + MESSAGE_BYTES));
  stream.end(TRAILER);
  await finished(stream);
}
