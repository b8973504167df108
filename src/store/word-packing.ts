// LZ77 over four-byte words, which is what XDR is made of. On mainnet transactions it packs an eighth smaller
// than Snappy and a third faster, both ways. This is part of the stored format:
//
//   4 bytes     the number of words
//   0vvvvvvv    one word, of the value v: most discriminants, lengths and padding
//   10nnnnnn    n + 1 words that follow as they are
//   11nnnnnn    n + 2 words copied from earlier, at the distance in words that the next 2 bytes give
import { Reader, Writer } from '../stellar/xdr.ts';

const LITERAL = 0x80;
const MATCH = 0xc0;
const LONGEST_LITERAL = 64;
const LONGEST_MATCH = 65;
const FURTHEST_MATCH = 0xffff;
const TABLE_BITS = 10;

/** By a hash of two words, the byte at which they last occurred. */
const lastSeen = new Int32Array(1 << TABLE_BITS);
const output = new Writer(64 * 1024);

/** Packs what a writer holds, which must be whole words. The result is overwritten by the next call. */
export function packWords({ view: input, length }: Writer): Buffer {
  output.length = 0;
  output.reserve(4 + length + length / 4);
  const { view } = output;
  view.setUint32(0, length / 4);
  lastSeen.fill(-4 * FURTHEST_MATCH - 4);
  let out = 4;
  let literalTag = -1;

  for (let at = 0; at < length;) {
    const word = input.getInt32(at);
    const isSmall = word >>> 7 === 0;
    let matched = 0;
    let earlier = 0;
    if (at + 8 <= length) {
      const slot =
        Math.imul(Math.imul(word, 0x9e3779b1) ^ input.getInt32(at + 4), 0x85ebca6b) >>> (32 - TABLE_BITS);
      earlier = lastSeen[slot]!;
      lastSeen[slot] = at;
      const most = at - earlier > 4 * FURTHEST_MATCH ? 0 : Math.min(4 * LONGEST_MATCH, length - at);
      while (matched < most && input.getInt32(earlier + matched, true) === input.getInt32(at + matched, true))
        matched += 4;
    }

    // A match takes three bytes, and small words only one each.
    if (matched >= (isSmall ? 16 : 8)) {
      view.setUint8(out, MATCH | ((matched >> 2) - 2));
      view.setUint16(out + 1, (at - earlier) >> 2);
      out += 3;
      at += matched;
      literalTag = -1;
      continue;
    }
    if (isSmall) {
      view.setUint8(out++, word);
      literalTag = -1;
    } else {
      if (literalTag < 0 || out - literalTag > 4 * LONGEST_LITERAL)
        view.setUint8((literalTag = out++), LITERAL);
      else view.setUint8(literalTag, view.getUint8(literalTag) + 1);
      view.setInt32(out, word);
      out += 4;
    }
    at += 4;
  }
  return output.buffer.subarray(0, out);
}

/** Results are cut from slabs, since making a buffer costs more than filling it. */
const SLAB_BYTES = 128 * 1024;
let slab = { reader: new Reader(Buffer.alloc(0)), words: new Int32Array(0), used: 0 };

/** Throws a RangeError on damaged input. */
export function unpackWords(packed: Buffer): Reader {
  const count = packed.readUInt32BE();
  if (count > LONGEST_MATCH * packed.length) throw damaged();
  if (slab.used + count > slab.words.length) {
    const bytes = Buffer.allocUnsafeSlow(Math.max(4 * count, SLAB_BYTES));
    slab = { reader: new Reader(bytes), words: new Int32Array(bytes.buffer), used: 0 };
  }
  const { words, used: start } = slab;
  const { source, view } = slab.reader;
  const end = start + count;
  let at = 4;
  let out = start;

  while (out < end) {
    if (at >= packed.length) throw damaged();
    const tag = packed[at++]!;
    if (tag < LITERAL) view.setInt32(4 * out++, tag);
    else if (tag < MATCH) {
      for (const last = out + tag - LITERAL; out <= last; at += 4) {
        view.setInt32(
          4 * out++,
          (packed[at]! << 24) | (packed[at + 1]! << 16) | (packed[at + 2]! << 8) | packed[at + 3]!,
        );
      }
    } else {
      const distance = (packed[at++]! << 8) | packed[at++]!;
      if (distance === 0 || distance > out - start) throw damaged();
      for (const last = out + tag - MATCH + 1; out <= last; out++) words[out] = words[out - distance]!;
    }
  }
  if (out !== end || at !== packed.length) throw damaged();
  slab.used = end;
  return new Reader(source, 4 * start, 4 * end, view);
}

function damaged(): RangeError {
  return new RangeError('A stored row is damaged');
}
