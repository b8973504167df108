// The binary form of each type of column, as COPY takes it: a length, then the bytes.
import type { Decimal } from '../models/decimal.ts';
import type { Writer } from '../stellar/xdr.ts';

export interface ColumnType<Value> {
  write: (out: Writer, value: Value) => void;
  /** Set where null is a value of the type. Otherwise it is SQL's NULL, and never comes to `write`. */
  writesNull?: true;
  /** The column's name, where that is not its field's in snake case. */
  column?: string;
}

const TEXT_TYPE_ID = 25;
const JSONB_VERSION = 1;
/** PostgreSQL counts microseconds from the year 2000. */
const EPOCH_MS = Date.UTC(2000, 0, 1);
const NEGATIVE = 0x4000;
/** Up to this length, a loop copies ASCII faster than a call of `Buffer.write` does. */
const SHORT_TEXT = 24;

/** Writes the length of what `out` has gained since four bytes were reserved for it. */
function endValue(out: Writer, lengthAt: number): void {
  out.view.setInt32(lengthAt, out.length - lengthAt - 4);
}

function writeUtf8(out: Writer, value: string): void {
  const start = out.reserve(3 * value.length);
  const { buffer } = out;
  let copied = 0;
  if (value.length <= SHORT_TEXT) {
    for (let code; copied < value.length && (code = value.charCodeAt(copied)) < 0x80; copied++)
      buffer[start + copied] = code;
  }
  out.length = start + (copied === value.length ? copied : buffer.write(value, start));
}

/** Also for enums. The text must not hold NUL. */
export const text: ColumnType<string> = {
  write(out, value) {
    const lengthAt = out.reserve(4);
    writeUtf8(out, value);
    endValue(out, lengthAt);
  },
};

export const textArray: ColumnType<readonly string[]> = {
  write(out, values) {
    const lengthAt = out.reserve(4);
    // One dimension, no nulls, the elements' type, their number and the first one's index.
    for (const word of [1, 0, TEXT_TYPE_ID, values.length, 1]) out.int32(word);
    for (const value of values) text.write(out, value);
    endValue(out, lengthAt);
  },
};

/** No string in it may hold NUL. */
export const jsonb: ColumnType<unknown> = {
  write(out, value) {
    const lengthAt = out.reserve(5);
    out.buffer[lengthAt + 4] = JSONB_VERSION;
    writeUtf8(out, JSON.stringify(value));
    endValue(out, lengthAt);
  },
};

/** For a column that is never NULL, and may hold JSON's null. */
export const jsonbValue: ColumnType<unknown> = { ...jsonb, writesNull: true };

export const boolean: ColumnType<boolean> = {
  write(out, value) {
    const at = out.reserve(5);
    out.view.setInt32(at, 1);
    out.buffer[at + 4] = Number(value);
  },
};

export const integer: ColumnType<number> = {
  write(out, value) {
    out.int32(4);
    out.int32(value);
  },
};

export const bigint: ColumnType<bigint> = {
  write(out, value) {
    out.int32(8);
    out.int64(value);
  },
};

export const bytea: ColumnType<Uint8Array> = {
  write(out, value) {
    out.int32(value.length);
    out.raw(value);
  },
};

export const timestamptz: ColumnType<Date> = {
  write: (out, value) => bigint.write(out, BigInt(value.getTime() - EPOCH_MS) * 1000n),
};

export const uuid: ColumnType<string> = {
  write: (out, value) => bytea.write(out, Buffer.from(value.replaceAll('-', ''), 'hex')),
};

/** A header, then digits in base 10,000 on either side of the point. */
export const numeric: ColumnType<Decimal | bigint> = {
  write(out, value) {
    const printed = typeof value === 'bigint' ? value.toString() : value.toFixed();
    const first = printed[0] === '-' ? 1 : 0;
    const point = printed.includes('.') ? printed.indexOf('.') : printed.length;
    const places = Math.max(0, printed.length - point - 1);
    const wholeDigits = Math.ceil((point - first) / 4);
    const digits = wholeDigits + Math.ceil(places / 4);
    out.int32(8 + 2 * digits);
    const at = out.reserve(8 + 2 * digits);
    const { view } = out;
    view.setInt16(at, digits);
    view.setInt16(at + 2, wholeDigits - 1);
    view.setUint16(at + 4, first ? NEGATIVE : 0);
    view.setInt16(at + 6, places);
    for (let digit = 0, next = point - 4 * wholeDigits; digit < digits; digit++) {
      if (next === point) next++;
      let sum = 0;
      for (const end = next + 4; next < end; next++)
        sum = 10 * sum + (next >= first && next < printed.length ? printed.charCodeAt(next) - 0x30 : 0);
      view.setInt16(at + 8 + 2 * digit, sum);
    }
  },
};

export function named<Value>(column: string, type: ColumnType<Value>): ColumnType<Value> {
  return { ...type, column };
}
