import type { Decimal } from '../../models/decimal.ts';
import type { EntryData, EntryType } from '../../normalize/entry-change.ts';
import type { Network } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { CopyTable, TableRows } from '../copy-table.ts';

type KeyData<Type extends EntryType> = { [Arm in xdr.LedgerKey as Arm['type']]: Arm['value'] }[Type];

type WrittenValue<Value> = Value extends Uint8Array ? Uint8Array : Value extends Decimal ? bigint : Value;

/** A model's row as it is written: any bytes will do, and state's decimals are whole numbers. */
export type Written<Model> = { [Field in keyof Model]: WrittenValue<Model[Field]> };

/** An entry on its way into a table. */
export interface Stored {
  entry: xdr.Encoded<xdr.LedgerEntry>;
  lastModified: number;
  sponsor: string | null;
  archived: boolean;
  network: Network;
}

/** How one type of ledger entry is kept in one table. */
export interface StateTable<Row = unknown, Type extends EntryType = EntryType> {
  name: string;
  copy: CopyTable<Row>;
  entryType: Type;
  /** The columns that find an entry's rows, and their types. */
  keyColumns: Record<string, 'text' | 'bytea' | 'bigint' | 'boolean'>;
  /** Their values as PostgreSQL reads them from text. An entry has its key's fields, so either may be given. */
  keyOf(key: KeyData<Type>): string[];
  write(rows: TableRows<Row>, data: EntryData<Type>, stored: Stored): void;
  /** Set where an entry can have other rows after a change than before, so that they cannot be updated in place. */
  rowsVary?: true;
  /** A query of `asset, kind, amount` over `rows`, for a table that counts towards assets' totals. */
  holdings?: string;
}

export function stateTable<Row, Type extends EntryType>(
  table: Omit<StateTable<Row, Type>, 'name'>,
): StateTable {
  return { ...table, name: table.copy.name } as unknown as StateTable;
}

export function byteaText(bytes: Buffer | string): string {
  return `\\x${typeof bytes === 'string' ? bytes : bytes.toString('hex')}`;
}

/** A condition that holds for the rows of the keys given as parameters, an array for each key column. */
export function amongKeys({ keyColumns }: StateTable): string {
  const names = Object.keys(keyColumns).join(', ');
  const arrays = Object.values(keyColumns).map((type, i) => `$${i + 1}::${type}[]`);
  return arrays.length === 1
    ? `${names} = ANY (${arrays[0]})`
    : `(${names}) IN (SELECT * FROM unnest(${arrays.join(', ')}))`;
}
