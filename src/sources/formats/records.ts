import type { ByteStream } from './byte-stream.ts';
import { FormatError, tooLarge } from './format-error.ts';

const MARK_BYTES = 4;
const LAST_FRAGMENT = 0x8000_0000;

/** The records of an XDR stream (RFC 5531 record marking), in runs of those that are at hand together. */
export async function* readRecords(input: ByteStream, maxBytes: number): AsyncGenerator<Buffer[]> {
  for (let needed = MARK_BYTES; !(await input.atEnd());) {
    const bytes = await input.peek(needed);
    if (bytes.length < needed) {
      throw new FormatError('truncated', `the record at byte ${input.position} is truncated`);
    }
    const records: Buffer[] = [];
    let offset = 0;
    for (needed = MARK_BYTES; offset + MARK_BYTES <= bytes.length; needed = MARK_BYTES) {
      const length = bytes.readUInt32BE(offset) - LAST_FRAGMENT;
      if (length < 0 || length > maxBytes) {
        if (records.length > 0) break;
        if (length > 0) throw tooLarge(`the record at byte ${input.position}`, maxBytes);
        throw new FormatError('invalid', `the stream is corrupt: no record begins at byte ${input.position}`);
      }
      needed += length;
      if (offset + needed > bytes.length) break;
      records.push(bytes.subarray(offset + MARK_BYTES, offset + needed));
      offset += needed;
    }
    input.take(offset);
    if (records.length > 0) yield records;
  }
}

/** The bytes that a record takes in its stream. */
export function framedLength(record: Buffer): number {
  return MARK_BYTES + record.length;
}
