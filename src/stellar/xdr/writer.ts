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
    this.varOpaque(Buffer.from(value, 'latin1'), max);
  }

  hash(hex: string): void {
    this.opaque(Buffer.from(hex, 'hex'), 32);
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
