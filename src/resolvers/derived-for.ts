import { RequestError } from '../runtime/request-error.ts';
import type { Session } from './session.ts';

/** Under `--derive kept`, refuses what concerns none of these names: its sums would pass for zero. */
export function checkDerivedFor({ reader }: Session, what: string, names: (string | null)[]): void {
  const { derivedFor } = reader.head;
  if (!derivedFor || derivedFor.some((name) => names.includes(name))) return;
  throw new RequestError('HISTORY_UNAVAILABLE', `This gateway has ${what} only for the names that it keeps.`);
}
