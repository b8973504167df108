import { isUtf8 } from 'node:buffer';
import { type ByteString, bytesOf, textOf } from './text.ts';
import * as xdr from './xdr.ts';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/**
 * A value as the SDK's `scValToNative` reads it, made fit for JSON. It drops types; `scValToJson` keeps them.
 *
 * - Integers wider than 32 bits are decimal strings, bytes are hex and addresses are strkeys.
 * - A string that is not UTF-8 counts as bytes.
 * - A map is an object or a list of pairs: see `plainMap`.
 * - An error is `{ type: 'contract', code }` or `{ type: 'system', code, value }`.
 * - An instance is `{ executable, storage }`, its key is null, and a nonce's key is `{ nonce }`.
 */
export function scValToPlain(value: xdr.ScVal): Json {
  switch (value.type) {
    case 'scvVoid':
    case 'scvLedgerKeyContractInstance':
      return null;
    case 'scvBool':
    case 'scvU32':
    case 'scvI32':
    case 'scvAddress':
      return value.value;
    case 'scvBytes':
      return value.value.toString('hex');
    case 'scvString':
    case 'scvSymbol':
    case 'scvExecutableTag':
      return plainText(value.value);
    case 'scvVec':
      return (value.value ?? []).map(scValToPlain);
    case 'scvMap':
      return plainMap((value.value ?? []).map(plainEntry));
    case 'scvError':
      return plainError(value.value);
    case 'scvContractInstance':
      return {
        executable: plainExecutable(value.value.executable),
        storage: plainMap((value.value.storage ?? []).map(plainEntry)),
      };
    case 'scvLedgerKeyNonce':
      return { nonce: value.value.nonce.toString() };
    default:
      return value.value.toString();
  }
}

/**
 * An object when the keys are strings, numbers or booleans that all read differently; otherwise the
 * `[key, value]` pairs themselves, so that no entry is lost. `__proto__` is an ordinary key.
 */
export function plainMap(pairs: [key: Json, value: Json][]): Json {
  if (pairs.some(([key]) => typeof key === 'object')) return pairs;
  const object = Object.fromEntries(pairs) as Record<string, Json>;
  return Object.keys(object).length === pairs.length ? object : pairs;
}

function plainEntry({ key, val }: xdr.ScMapEntry): [Json, Json] {
  return [scValToPlain(key), scValToPlain(val)];
}

function plainText(value: ByteString): string {
  const text = textOf(value);
  if (!text.includes('\ufffd')) return text;
  const bytes = bytesOf(value);
  return isUtf8(bytes) ? text : bytes.toString('hex');
}

function plainError(error: xdr.ScError): Json {
  if (error.type === 'sceContract') return { type: 'contract', code: error.value };
  return { type: 'system', code: xdr.encode(xdr.ScErrorCode, error.value).readInt32BE(), value: error.value };
}

function plainExecutable({ type, value }: xdr.ContractExecutable): Json {
  if (type === 'contractExecutableWasm') return { type: 'wasm', hash: value };
  if (type === 'contractExecutableStellarAsset') return { type: 'stellarAsset' };
  return { type: 'externalRef', owner: value.executableOwner, tag: plainText(value.tag) };
}
