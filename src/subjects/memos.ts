import { toByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import type { AnyOf } from './selection.ts';

/** A text's bytes, an id's digits or a hash's hex: the id 7 and the text "7" are found alike. */
export function memoFacet({ value }: xdr.Memo): string | null {
  return value === undefined ? null : value.toString();
}

/** A hash may be given in hex of either case or, as Horizon prints it, in base64. */
export function memoValues(memos: AnyOf<string>): AnyOf<string> {
  return memos?.map((memo) => {
    if (/^[0-9a-f]{64}$/i.test(memo)) return memo.toLowerCase();
    return /^[A-Za-z0-9+/]{43}=$/.test(memo)
      ? Buffer.from(memo, 'base64').toString('hex')
      : toByteString(memo);
  });
}
