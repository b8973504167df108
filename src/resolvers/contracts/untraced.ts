// Whether a list of calls can lack some, because their transactions came without a trace.
import type { Call } from '../../normalize/transaction.ts';
import { olderThan } from '../../store/derived.ts';
import { difference, overlaps } from '../../store/ranges.ts';
import { calls, untracedFor } from '../../subjects/calls.ts';
import type { Selection } from '../../subjects/selection.ts';
import { ledgersOf, scan } from '../scan.ts';
import type { Session } from '../session.ts';

/** The first derivation that indexes the lack of a trace. No body that an older one wrote has a trace. */
const TRACED_SINCE = 2;
const LATEST = { above: null, below: null, descending: true, limit: 1 };

/** The latest ledger of a selection's range in which calls that it would take may be unknown. */
export async function lastUntracedLedger(session: Session, given: Selection<Call>): Promise<number | null> {
  const selection = untracedFor(given);
  if (!selection) return null;
  const { head } = session.reader;
  const range = await ledgersOf(session, selection.range);
  const searches = [scan(session, calls, selection, LATEST)];
  // Older ledgers have no term for this, but every invocation in them lacks a trace.
  for (const { first, last } of olderThan(head, TRACED_SINCE).filter((older) => overlaps([older], range))) {
    const within = { fromLedger: Math.max(first, range.first), toLedger: Math.min(last, range.last) };
    const conditions = selection.conditions.filter(({ facet }) => facet !== 'trace');
    searches.push(scan(session, calls, { ...selection, conditions, range: within }, LATEST));
  }
  const found = (await Promise.all(searches)).flat();
  return found.length > 0
    ? Math.max(...found.map(({ operation }) => operation.transaction.ledger.sequence))
    : null;
}

/** Null where only some transactions were kept: the others cannot show whether they had a trace. */
export async function isTracedThroughout(
  session: Session,
  selection: Selection<Call>,
): Promise<boolean | null> {
  if ((await lastUntracedLedger(session, selection)) !== null) return false;
  if (selection.transactionHashes || !untracedFor(selection)) return true;
  const { ranges, whole } = session.reader.head;
  return overlaps(difference(ranges, whole), await ledgersOf(session, selection.range)) ? null : true;
}
