import { Reader, viewOf } from './reader.ts';
import { Writer } from './writer.ts';

export interface Codec<T> {
  read(reader: Reader): T;
  /** Checks a value as `read` does, without building it. */
  skip(reader: Reader): void;
  write(writer: Writer, value: T): void;
}

/** Decodes exactly one value: bytes left over are an error. */
export function decode<T>(codec: Codec<T>, bytes: Uint8Array): T {
  const reader = new Reader(asBuffer(bytes));
  const value = codec.read(reader);
  if (reader.position !== reader.end) reader.fail('there are bytes after the end of the value');
  return value;
}

/** Decodes values that follow one another with no framing. */
export function decodeAll<T>(codec: Codec<T>, bytes: Uint8Array): T[] {
  const reader = new Reader(asBuffer(bytes));
  const values: T[] = [];
  while (reader.position < reader.end) values.push(codec.read(reader));
  return values;
}

export function encode<T>(codec: Codec<T>, value: T): Buffer {
  const writer = new Writer();
  codec.write(writer, value);
  return writer.finish();
}

/** Prisma Client and other threads give plain byte arrays. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A value kept as its bytes, for hashing or storing, and decoded when first asked for. */
export class Encoded<T> {
  readonly codec: Codec<T>;
  readonly source: Buffer;
  readonly view: DataView;
  readonly start: number;
  readonly end: number;
  #value: T | undefined;

  constructor(codec: Codec<T>, source: Buffer, start: number, end: number, view: DataView) {
    this.codec = codec;
    this.source = source;
    this.view = view;
    this.start = start;
    this.end = end;
  }

  static of<T>(codec: Codec<T>, value: T): Encoded<T> {
    return Encoded.from(codec, encode(codec, value));
  }

  /** Wraps bytes without checking them. */
  static from<T>(codec: Codec<T>, bytes: Uint8Array): Encoded<T> {
    return new Encoded(codec, asBuffer(bytes), 0, bytes.length, viewOf(bytes));
  }

  /** Checks and passes over the reader's next value. */
  static next<T>(codec: Codec<T>, reader: Reader): Encoded<T> {
    const start = reader.position;
    codec.skip(reader);
    return new Encoded(codec, reader.source, start, reader.position, reader.view);
  }

  get value(): T {
    return (this.#value ??= this.codec.read(this.reader()));
  }

  get bytes(): Buffer {
    return this.source.subarray(this.start, this.end);
  }

  /** The same bytes with no decoded value attached, so that decoding it does not grow what holds this one. */
  detached(): Encoded<T> {
    return new Encoded(this.codec, this.source, this.start, this.end, this.view);
  }

  reader(): Reader {
    return new Reader(this.source, this.start, this.end, this.view);
  }

  toString(encoding: 'base64' | 'latin1' = 'base64'): string {
    return this.source.toString(encoding, this.start, this.end);
  }
}
