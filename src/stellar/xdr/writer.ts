import type { ByteString } from '../text.ts';
import { viewOf, XdrError } from './reader.ts';

/** A growing buffer of big-endian values. */
export class Writer {
  buffer: Buffer;
  view: DataView;
  length = 0;

  constructor(capacity = 256) {
    this.buffer = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.buffer);
  }

  /** Makes room for `length` more bytes and returns where they begin. It may replace `buffer` and `view`. */
  reserve(length: number): number {
    const start = this.length;
    this.length += length;
    if (this.length > this.buffer.length) {
      const grown = Buffer.allocUnsafe(Math.max(this.length, 2 * this.buffer.length));
      this.buffer.copy(grown, 0, 0, start);
      this.buffer = grown;
      this.view = viewOf(grown);
    }
    return start;
  }

  int32(value: number): void {
    const start = this.reserve(4);
    this.view.setInt32(start, value);
  }

  int64(value: bigint): void {
    const start = this.reserve(8);
    this.view.setBigInt64(start, value);
  }

  /** Like `int32`, which wraps round, but refuses a value that does not fit. */
  exact32(value: number, signed: boolean): void {
    if ((signed ? value | 0 : value >>> 0) !== value) outOfRange(value, 32, signed);
    this.int32(value);
  }

  /** An integer of 64 bits or a multiple of that, refused if it does not fit. */
  exactWide(value: bigint, bits: number, signed: boolean): void {
    const fitted = signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
    if (fitted !== value) outOfRange(value, bits, signed);
    for (let shift = bits - 64; shift > 0; shift -= 64) this.int64(value >> BigInt(shift));
    this.int64(value);
  }

  /** Bytes as they are, with no length and no padding. */
  raw(bytes: Uint8Array): void {
    const start = this.reserve(bytes.length);
    this.buffer.set(bytes, start);
  }

  count(length: number, max: number): void {
    if (length > max) throw new XdrError(`a length of ${length} exceeds the limit of ${max}`);
    this.int32(length);
  }

  opaque(bytes: Uint8Array, length: number): void {
    if (bytes.length !== length) throw new XdrError(`expected ${length} bytes, not ${bytes.length}`);
    this.raw(bytes);
    for (let padding = -length & 3; padding > 0; padding--) {
      const at = this.reserve(1);
      this.buffer[at] = 0;
    }
  }

  varOpaque(bytes: Uint8Array, max: number): void {
    this.count(bytes.length, max);
    this.opaque(bytes, bytes.length);
  }

  string(value: ByteString, max: number): void {
    if (/[^\0-\xff]/.test(value)) throw new XdrError('a string must hold one byte a character');
    this.varOpaque(Buffer.from(value, 'latin1'), max);
  }

  hash(hex: string): void {
    if (hex.length !== 64) throw new XdrError(`expected 64 hex digits, not ${hex.length}`);
    this.opaque(Buffer.from(hex, 'hex'), 32);
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

function outOfRange(value: number | bigint, bits: number, signed: boolean): never {
  throw new XdrError(`${value} is not ${signed ? 'a signed' : 'an unsigned'} ${bits}-bit integer`);
}
