// `xdrFormat`: a value is base64 under one name, or SEP-51 JSON under another.
import { z } from 'zod';
import { Code, MethodError } from './method.ts';

export const xdrFormat = z.enum(['', 'base64', 'json']).nullish();

type XdrType =
  | 'ContractEvent'
  | 'DiagnosticEvent'
  | 'LedgerEntryData'
  | 'LedgerEntryExt'
  | 'LedgerKey'
  | 'TransactionEnvelope'
  | 'TransactionEvent'
  | 'TransactionMeta'
  | 'TransactionResult';

export interface Format {
  suffix: 'Xdr' | 'Json';
  print: (type: XdrType, bytes: Buffer) => unknown;
}

const BASE64: Format = { suffix: 'Xdr', print: (_, bytes) => bytes.toString('base64') };

export async function formatOf(name: z.infer<typeof xdrFormat>): Promise<Format> {
  if (name !== 'json') return BASE64;
  // Our codec has this form only for contract values, and the SDK is slow to load.
  const { xdr } = await import('@stellar/stellar-sdk');
  return {
    suffix: 'Json',
    print(type, bytes) {
      try {
        return (xdr[type] as { fromXdr(bytes: Buffer): { toJson(): unknown } }).fromXdr(bytes).toJson();
      } catch {
        throw new MethodError(
          Code.INTERNAL,
          `this ${type} is of a protocol that has no JSON form here; ask for base64`,
        );
      }
    },
  };
}
