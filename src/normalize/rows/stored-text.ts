// Text from the chain may hold NUL and need not be UTF-8, and PostgreSQL stores neither.
import type { Json } from '../../stellar/scval.ts';
import { type ByteString, bytesOf, textOf, toByteString } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';

const REPLACEMENT = '\ufffd';

/** Readable text and, only where that differs from what the chain holds, the exact bytes in base64. */
export type StoredText<Name extends string> = { [Key in Name]: string } & {
  [Key in `${Name}Bytes`]?: string;
};

function readable(value: ByteString): string {
  return textOf(value).replaceAll('\0', REPLACEMENT);
}

export function storedText<Name extends string>(name: Name, value: ByteString): StoredText<Name> {
  const text = readable(value);
  const exact = text.includes(REPLACEMENT) && { [`${name}Bytes`]: bytesOf(value).toString('base64') };
  return { [name]: text, ...exact } as StoredText<Name>;
}

/** The reverse of `storedText`. */
export function exactText(text: string, base64: string | undefined): ByteString {
  return base64 === undefined ? toByteString(text) : Buffer.from(base64, 'base64').toString('latin1');
}

/** For a value whose exact form is kept beside it. */
export function withoutNul(value: Json): Json {
  if (typeof value === 'string') return value.includes('\0') ? value.replaceAll('\0', REPLACEMENT) : value;
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(withoutNul);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [withoutNul(key), withoutNul(inner)]),
  );
}

export interface MemoColumns {
  memo: string | null;
  memoBytes: Uint8Array<ArrayBuffer> | null;
}

const NO_MEMO: MemoColumns = { memo: null, memoBytes: null };

export function memoColumns({ type, value }: xdr.Memo): MemoColumns {
  if (type === 'memoNone') return NO_MEMO;
  if (type === 'memoId') return { memo: value.toString(), memoBytes: null };
  if (type !== 'memoText') return { memo: Buffer.from(value, 'hex').toString('base64'), memoBytes: null };
  const memo = readable(value);
  return { memo, memoBytes: memo.includes(REPLACEMENT) ? new Uint8Array(bytesOf(value)) : null };
}

/** The memo as Horizon prints it: unlike the column, it keeps NUL. */
export function memoText({ memo, memoBytes }: MemoColumns): string | null {
  return memoBytes ? Buffer.from(memoBytes).toString('utf8') : memo;
}
