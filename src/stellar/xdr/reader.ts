import type { ByteString } from '../text.ts';

/** Core refuses XDR nested deeper than 1,000 levels, so no ledger comes near this. */
const MAX_DEPTH = 1200;

export class XdrError extends Error {}

/** A union arm or enum member that this release does not know: damage, or a newer protocol. */
export class UnknownArmError extends XdrError {
  constructor(type: string, value: number) {
    super(`unknown ${type} ${value}`);
  }
}

/** XDR primitives over a range of bytes. Every length is checked against what is left before it is used. */
export class Reader {
  readonly source: Buffer;
  readonly view: DataView;
  readonly end: number;
  position: number;
  depth = 0;

  constructor(source: Buffer, start = 0, end: number = source.length, view: DataView = viewOf(source)) {
    this.source = source;
    this.view = view;
    this.position = start;
    this.end = end;
  }

  /** Moves past `length` bytes and returns where they begin. */
  take(length: number): number {
    const start = this.position;
    if (length > this.end - start) this.fail('the data ends too early');
    this.position = start + length;
    return start;
  }

  int32(): number {
    return this.view.getInt32(this.take(4));
  }

  uint32(): number {
    return this.view.getUint32(this.take(4));
  }

  int64(): bigint {
    return this.view.getBigInt64(this.take(8));
  }

  uint64(): bigint {
    return this.view.getBigUint64(this.take(8));
  }

  bool(): boolean {
    const value = this.int32();
    if (value !== 0 && value !== 1) this.fail(`${value} is not a boolean`);
    return value === 1;
  }

  /** The length of an array or a string whose items take at least `itemBytes` each. */
  length(max: number, itemBytes: number): number {
    const length = this.uint32();
    if (length > max) this.fail(`a length of ${length} exceeds the limit of ${max}`);
    if (length * itemBytes > this.end - this.position) this.fail('the data ends too early');
    return length;
  }

  /** Like `take`, for bytes that are padded with zeros to a multiple of four. */
  takePadded(length: number): number {
    const padding = -length & 3;
    const start = this.take(length + padding);
    if (padding > 0 && this.view.getInt32(this.position - 4) << (32 - 8 * padding) !== 0) {
      this.fail('padding is not zero');
    }
    return start;
  }

  opaque(length: number): Buffer {
    const start = this.takePadded(length);
    return this.source.subarray(start, start + length);
  }

  hash(): string {
    const start = this.take(32);
    return this.source.toString('hex', start, start + 32);
  }

  string(max: number): ByteString {
    const length = this.length(max, 1);
    if (length === 0) return '';
    const start = this.takePadded(length);
    return this.source.toString('latin1', start, start + length);
  }

  descend(): void {
    if (++this.depth > MAX_DEPTH) this.fail(`values are nested more than ${MAX_DEPTH} deep`);
  }

  /** For a discriminant that has just been read. */
  unknown(type: string): never {
    throw new UnknownArmError(type, this.view.getInt32(this.position - 4));
  }

  fail(problem: string): never {
    throw new XdrError(`${problem} (at byte ${this.position})`);
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
