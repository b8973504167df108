// SEP-23 strkeys. Written here because a mainnet ledger holds thousands of keys, and the SDK's encoder
// is many times slower; the SDK is this file's oracle in tests.

/** A strkey's first letter, which tells its kind. */
export type StrkeyKind = 'G' | 'M' | 'C' | 'W' | 'B' | 'L' | 'T' | 'X' | 'P' | 'S';

const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', 'latin1');
const DIGITS = new Int8Array(128).fill(-1);
ALPHABET.forEach((letter, digit) => (DIGITS[letter] = digit));

const PAYLOAD_BYTES: Record<string, number> = {
  G: 32,
  C: 32,
  L: 32,
  T: 32,
  X: 32,
  S: 32,
  B: 33,
  M: 40,
  W: 40,
};
const LONGEST_STRKEY = 165;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

const binary = Buffer.alloc(LONGEST_STRKEY);
const letters = Buffer.alloc(LONGEST_STRKEY);

function crc16(bytes: Uint8Array, length: number): number {
  let crc = 0;
  for (let i = 0; i < length; i++) crc = ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ bytes[i]!]!;
  return crc;
}

export function encodeStrkey(kind: StrkeyKind, bytes: Uint8Array, start = 0, end = bytes.length): string {
  let length = 0;
  binary[length++] = DIGITS[kind.charCodeAt(0)]! << 3;
  for (let i = start; i < end; i++) binary[length++] = bytes[i]!;
  const crc = crc16(binary, length);
  binary[length++] = crc & 0xff;
  binary[length++] = crc >> 8;

  let written = 0;
  let pending = 0;
  let bits = 0;
  for (let i = 0; i < length; i++) {
    pending = (pending << 8) | binary[i]!;
    for (bits += 8; bits >= 5; bits -= 5) letters[written++] = ALPHABET[(pending >> (bits - 5)) & 31]!;
  }
  if (bits > 0) letters[written++] = ALPHABET[(pending << (5 - bits)) & 31]!;
  return letters.toString('latin1', 0, written);
}

/** The payload of a strkey of any kind, or null if the text is not a canonical one. */
export function decodeStrkey(text: string): Buffer | null {
  if (text.length < 56 || text.length > LONGEST_STRKEY) return null;
  const bytes = Buffer.allocUnsafe((text.length * 5) >> 3);
  let length = 0;
  let pending = 0;
  let bits = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = DIGITS[text.charCodeAt(i)] ?? -1;
    if (digit < 0) return null;
    pending = (pending << 5) | digit;
    bits += 5;
    if (bits >= 8) bytes[length++] = pending >> (bits -= 8);
  }
  const canonical = bits < 5 && (pending & ((1 << bits) - 1)) === 0 && (bytes[0]! & 7) === 0;
  if (!canonical || bytes.readUInt16LE(length - 2) !== crc16(bytes, length - 2)) return null;
  const payload = bytes.subarray(1, length - 2);
  return fitsKind(text[0]!, payload) ? payload : null;
}

function fitsKind(kind: string, payload: Buffer): boolean {
  if (kind === 'P') return isSignedPayload(payload);
  return payload.length === PAYLOAD_BYTES[kind] && (kind !== 'B' || payload[0] === 0);
}

/** A key, then up to 64 bytes framed as XDR. */
function isSignedPayload(payload: Buffer): boolean {
  if (payload.length < 36) return false;
  const end = 36 + payload.readUInt32BE(32);
  return payload.length === 4 * Math.ceil(end / 4) && payload.subarray(end).every((byte) => byte === 0);
}

/** The payload of a strkey that is already known to be valid. */
export function strkeyBytes(text: string): Buffer {
  const payload = decodeStrkey(text);
  if (!payload) throw new TypeError('Not a valid strkey');
  return payload;
}
