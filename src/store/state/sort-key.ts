import { sha256 } from '../../stellar/network.ts';

/** Of a longer key, only this many bytes take part in the order. */
export const SORTED_BYTES = 256;

const SCV_VEC = 16;
/** A vector's XDR begins with its type and a flag that it is present, and then has its length. */
export const VECTOR_HEAD = 8;

/**
 * What a storage key is indexed by, given its ScVal XDR. A vector loses its length, so that the sort key of
 * its leading elements is a prefix of its own. Past `SORTED_BYTES` a hash stands for the rest.
 */
export function sortKey(key: Buffer): Buffer {
  const isVector = key.readInt32BE(0) === SCV_VEC && key.length > VECTOR_HEAD;
  const flat = isVector ? Buffer.concat([key.subarray(0, VECTOR_HEAD), key.subarray(VECTOR_HEAD + 4)]) : key;
  return flat.length <= SORTED_BYTES ? flat : Buffer.concat([flat.subarray(0, SORTED_BYTES), sha256(key)]);
}
