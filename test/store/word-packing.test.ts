import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Writer } from '../../src/stellar/xdr.ts';
import { packWords, unpackWords } from '../../src/store/word-packing.ts';

function pack(words: number[]) {
  const writer = new Writer();
  for (const word of words) writer.int32(word);
  return { bytes: writer.finish(), packed: Buffer.from(packWords(writer)) };
}

function unpack(packed: Buffer) {
  const { source, position, end } = unpackWords(packed);
  return source.subarray(position, end);
}

const word = fc.oneof(fc.constantFrom(0, 1, 127, 128, -1), fc.integer());
/** Phrases that recur, so that there are literals and matches of every length. */
const texts = fc
  .array(fc.array(word, { maxLength: 200, size: 'max' }), { minLength: 1, maxLength: 5 })
  .chain((phrases) => fc.array(fc.constantFrom(...phrases, [0, 0, 0, 0, 0]), { maxLength: 40, size: 'max' }))
  .map((phrases) => phrases.flat());

test('words come back as they were', async () => {
  await fc.assert(
    fc.property(texts, (words) => {
      const { bytes, packed } = pack(words);
      expect(unpack(packed).equals(bytes)).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a repeat at, and just past, the furthest distance', () => {
  for (const distance of [0xffff, 0x10000]) {
    const phrase = [1000, 2000, 3000];
    const { bytes, packed } = pack([...phrase, ...Array.from({ length: distance - 3 }, () => 0), ...phrase]);
    expect(unpack(packed).equals(bytes)).toBe(true);
    expect(packed.length).toBeLessThan(bytes.length / 50);
  }
});

test('damage is refused, or at worst changes its own row', async () => {
  const neighbour = pack([7, 8, 9, 100_000]);
  await fc.assert(
    fc.property(texts, fc.nat(), fc.nat(255), (words, place, byte) => {
      const before = unpack(neighbour.packed);
      const { packed } = pack(words);
      expect(() => unpack(packed.subarray(0, place % packed.length))).toThrow(RangeError);
      packed[place % packed.length] = byte;
      try {
        expect(unpack(packed)).toHaveLength(4 * packed.readUInt32BE());
      } catch (error) {
        expect(error).toBeInstanceOf(RangeError);
      }
      expect(before).toEqual(neighbour.bytes);
    }),
    { seed: 2, numRuns: 300 },
  );
});
