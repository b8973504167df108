// Checks on the parts of an RPC reply. A reply that fails one counts as a fault of that server.
import { MalformedReplyError } from '../../sources/rpc-client.ts';
import * as xdr from '../../stellar/xdr.ts';

export function replyXdr<T>(codec: xdr.Codec<T>, text: unknown, what: string): T {
  if (typeof text !== 'string') throw new MalformedReplyError(`${what} is missing`);
  try {
    return xdr.decode(codec, Buffer.from(text, 'base64'));
  } catch (error) {
    throw error instanceof xdr.XdrError ? new MalformedReplyError(`${what} is not valid XDR`) : error;
  }
}

/** RPC leaves out an empty list, or sends null. */
export function replyList(object: Record<string, unknown>, name: string): unknown[] {
  const list = object[name] ?? [];
  if (!Array.isArray(list)) throw new MalformedReplyError(`${name} is not a list`);
  return list;
}

/** Servers differ in which numbers they send as strings. */
export function replyInteger(object: Record<string, unknown>, name: string): bigint {
  const value = object[name];
  const digits = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  if (!/^\d{1,18}$/.test(digits)) throw new MalformedReplyError(`${name} is not a number`);
  return BigInt(digits);
}
