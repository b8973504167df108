// Between the values that handlers use and those that are stored.
import { inspect } from 'node:util';
import type { Cell, CellType, ColumnSpec } from '../../store/processor-tables.ts';

interface Conversion {
  expected: string;
  /** Undefined for a value of another type. */
  toCell(value: unknown): Cell | undefined;
  toValue?(cell: Cell): unknown;
}

/** As in the API, a bigint becomes a string. */
export function jsonText(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? part.toString() : part));
}

function secondsOf(value: unknown): number | undefined {
  const text = value instanceof Date ? value.toJSON() : value;
  // Without a zone, the time would depend on the machine.
  if (typeof text !== 'string' || !/^(?!0000)\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(text)) return;
  const milliseconds = Date.parse(text);
  return Number.isNaN(milliseconds) ? undefined : Math.floor(milliseconds / 1000);
}

const CONVERSIONS: Record<CellType, Conversion> = {
  text: {
    expected: 'a string',
    toCell: (value) =>
      typeof value === 'string' ? value.toWellFormed().replaceAll('\0', '\ufffd') : undefined,
  },
  int: {
    expected: 'a whole number of 32 bits',
    toCell: (value) => (typeof value === 'number' && value === (value | 0) ? value | 0 : undefined),
  },
  bigint: {
    expected: 'a bigint',
    toCell(value) {
      const exact = typeof value === 'string' ? /^-?\d+$/.test(value) : Number.isSafeInteger(value);
      return exact || typeof value === 'bigint' ? BigInt(value as bigint) : undefined;
    },
  },
  decimal: {
    expected: 'a decimal number in a string',
    // In the form that PostgreSQL gives back, so that a row reads the same before and after it is stored.
    toCell: (value) =>
      typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value)
        ? value.replace(/^(-?)0+(?=\d)/, '$1').replace(/^-(?=[0.]+$)/, '')
        : undefined,
  },
  float: {
    expected: 'a finite number',
    toCell: (value) => (Number.isFinite(value) ? (value as number) + 0 : undefined),
  },
  boolean: { expected: 'a boolean', toCell: (value) => (typeof value === 'boolean' ? value : undefined) },
  time: {
    expected: 'a date, or a time with its zone',
    toCell: secondsOf,
    toValue: (cell) => new Date(1000 * Number(cell)).toISOString().replace('.000Z', 'Z'),
  },
  json: { expected: 'JSON', toCell: jsonText, toValue: (cell) => JSON.parse(cell as string) as unknown },
};

export const CELL_TYPES = Object.keys(CONVERSIONS) as CellType[];

export function toCell(table: string, { name, type, nullable }: ColumnSpec, value: unknown): Cell {
  const absent = value === null || value === undefined;
  const cell = absent ? (nullable ? null : undefined) : CONVERSIONS[type].toCell(value);
  if (cell !== undefined) return cell;
  const given = inspect(value, { depth: 0, maxStringLength: 80, breakLength: Infinity });
  throw new TypeError(`${table}.${name} must be ${CONVERSIONS[type].expected}, and is ${given}.`);
}

export function toValue({ type }: ColumnSpec, cell: Cell): unknown {
  const conversion = CONVERSIONS[type];
  return cell !== null && conversion.toValue ? conversion.toValue(cell) : cell;
}
