import type { Reader } from './reader.ts';

/**
 * Remembers the text of recently read keys. The same accounts and assets recur all through a ledger, and
 * comparing their bytes costs far less than a checksum and base32. A new key evicts the one in its slot.
 */
export function createInterner(
  length: number,
  slotBits: number,
  format: (source: Buffer, start: number) => string,
): (reader: Reader) => string {
  const words = length / 4;
  const keys = new Int32Array(words << slotBits);
  const texts = Array.from<string | undefined>({ length: 1 << slotBits });

  return (reader) => {
    const { view } = reader;
    const start = reader.take(length);
    const mixed = view.getInt32(start) ^ view.getInt32(start + 4) ^ view.getInt32(start + length - 4);
    const slot = Math.imul(mixed, 0x9e3779b1) >>> (32 - slotBits);
    const base = slot * words;
    let word = 0;
    while (word < words && keys[base + word] === view.getInt32(start + 4 * word)) word++;
    const known = texts[slot];
    if (word === words && known !== undefined) return known;
    for (; word < words; word++) keys[base + word] = view.getInt32(start + 4 * word);
    return (texts[slot] = format(reader.source, start));
  };
}
