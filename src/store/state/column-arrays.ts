import { Reader, Writer } from '../../stellar/xdr.ts';
import type { CopyTable } from '../copy-table.ts';
import type { Queryable } from '../database.ts';

export interface Column {
  name: string;
  type: string;
  typeId: number;
  inPrimaryKey: boolean;
}

const known = new Map<string, Column[]>();

/** In the order in which the table's rows are written. */
export async function columnsOf(
  client: Queryable,
  { name: table, columns }: CopyTable<unknown>,
): Promise<Column[]> {
  if (!known.has(table)) {
    const { rows } = await client.query<Column>(
      `SELECT attname AS name, atttypid::regtype::text AS type, atttypid AS "typeId",
         attnum = ANY (conkey) AS "inPrimaryKey"
       FROM pg_attribute JOIN pg_constraint ON conrelid = attrelid AND contype = 'p'
       WHERE attrelid = $1::regclass AND attname = ANY ($2) ORDER BY array_position($2, attname)`,
      [table, columns.map(({ name }) => name)],
    );
    known.set(table, rows);
  }
  return known.get(table)!;
}

/** Where an array's header has its length, after its dimensions, a flag for nulls and its elements' type. */
const LENGTH_AT = 12;

/**
 * Turns rows in binary COPY format into a binary array for each column, for a statement that COPY cannot
 * stand in for. A field and an element have the same form: a length, or -1 for null, and the bytes.
 */
export function columnArrays(rows: Uint8Array, columns: Column[]): Buffer[] {
  const arrays = columns.map(({ typeId }) => {
    const array = new Writer(Math.ceil(rows.length / columns.length));
    for (const word of [1, 1, typeId, 0, 1]) array.int32(word);
    return array;
  });
  const reader = new Reader(Buffer.from(rows.buffer, rows.byteOffset, rows.length));
  let count = 0;
  for (; reader.position < reader.end; count++) {
    reader.take(2);
    for (const array of arrays) {
      const start = reader.position;
      reader.take(Math.max(reader.int32(), 0));
      array.raw(rows.subarray(start, reader.position));
    }
  }
  for (const { view } of arrays) view.setInt32(LENGTH_AT, count);
  return arrays.map((array) => array.finish());
}
