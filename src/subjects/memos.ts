import type { MemoColumns } from '../normalize/rows/stored-text.ts';
import { toByteString } from '../stellar/text.ts';
import type { AnyOf } from './selection.ts';

/** A text's bytes, an id's digits or a hash's hex: the id 7 and the text "7" are found alike. */
export function memoFacet({ memo, memoBytes }: MemoColumns): string | null {
  if (memoBytes) return Buffer.from(memoBytes).toString('latin1');
  // A text has at most 28 bytes, so none can be taken for a hash.
  return memo === null ? null : memoValue(memo);
}

export function memoValues(memos: AnyOf<string>): AnyOf<string> {
  return memos?.map(memoValue);
}

/** A hash may be given in hex of either case or, as Horizon prints it, in base64. */
function memoValue(memo: string): string {
  if (/^[0-9a-f]{64}$/i.test(memo)) return memo.toLowerCase();
  return /^[A-Za-z0-9+/]{43}=$/.test(memo) ? Buffer.from(memo, 'base64').toString('hex') : toByteString(memo);
}
