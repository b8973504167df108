// How far the search for a page has come, so that a time-out can say where to go on.
import { RequestError } from '../runtime/request-error.ts';
import { toid } from '../stellar/toid.ts';
import { databaseErrorCode } from '../store/database.ts';
import { endOfLedger } from '../subjects/key.ts';
import type { Session } from './session.ts';

const STATEMENT_CANCELLED = '57014';

export interface SearchProgress {
  /** Nothing matches between the page's start and this cursor. */
  cursor?: string;
  /** The ledger of the furthest record found. A filter that ends there is answered sooner. */
  foundUpTo?: number;
}

/** Told the last ledger that has been searched, and that of the last record found so far. */
export type OnPassed = (ledger: number, foundUpTo: number | null) => void;

const running = new WeakMap<Session, Set<SearchProgress>>();

/** For the error of a request that has run out of time. With several searches, no cursor would be right for all. */
export function progressOf(session: Session): SearchProgress {
  const searches = [...(running.get(session) ?? [])];
  return searches.length === 1 ? searches[0]! : {};
}

export function adviceOn({ cursor, foundUpTo }: SearchProgress): string {
  const goOn = cursor ? ' To go on, pass `extensions.cursor` as `after`, or with `last` as `before`.' : '';
  return (
    goOn +
    (foundUpTo ? ` Records were found as far as ledger ${foundUpTo}: end the filter there to get them.` : '')
  );
}

export async function withProgress<T>(
  session: Session,
  descending: boolean,
  search: (onPassed: OnPassed) => Promise<T>,
): Promise<T> {
  const progress: SearchProgress = {};
  const searches = running.get(session) ?? new Set();
  running.set(session, searches.add(progress));
  try {
    return await search((ledger, foundUpTo) => {
      if (foundUpTo !== null) progress.foundUpTo = foundUpTo;
      else progress.cursor = String(descending ? toid(ledger) : endOfLedger(ledger).toid);
    });
  } catch (error) {
    if (databaseErrorCode(error) !== STATEMENT_CANCELLED || !adviceOn(progress)) throw error;
    throw new RequestError('TIMEOUT', `The database took too long.${adviceOn(progress)}`, { ...progress });
  } finally {
    searches.delete(progress);
  }
}
