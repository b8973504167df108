// Over which ledgers a selection can be answered in full, given what was dropped or never kept.
import { RequestError } from '../runtime/request-error.ts';
import type { Network } from '../stellar/network.ts';
import { type Head, readHead } from '../store/head.ts';
import { difference, holding, intersection, type Ranges, union } from '../store/ranges.ts';
import { keptNames } from '../store/retention/coverage.ts';
import { KeptNames } from '../subjects/keep.ts';
import type { RangeFilter, Selection } from '../subjects/selection.ts';
import type { AnySubject } from '../subjects/subject.ts';
import { firstLedgerClosedFrom, loadLedger } from './ledgers.ts';
import { batched, type Session } from './session.ts';

const loadHead = batched<'head', Head>(async ({ reader }) => [await readHead(reader.database.pool)]);

/** The head as it is now, where the reader's copy may be too old. Calls made together share one read. */
export function currentHead(session: Session): Promise<Head> {
  return loadHead(session, 'head');
}

/** Thousands of subscribers ask with the same head, and the names seldom change from one head to the next. */
let remembered: { head: Head; key: string; names: KeptNames } | undefined;

function namesOf(head: Head, network: Network): KeptNames {
  if (remembered?.head === head) return remembered.names;
  const key = [head.passphrase, ...keptNames(head)].join();
  const names = remembered?.key === key ? remembered.names : new KeptNames(keptNames(head), network);
  remembered = { head, key, names };
  return names;
}

/** The ledgers in which every record of a selection is held. */
export function heldFor(
  head: Head,
  subject: AnySubject,
  { conditions }: Selection<unknown>,
  network: Network,
): Ranges {
  if (subject.stages.length === 0) return head.ranges;
  if (difference(head.ingested, head.whole).length === 0) return head.whole;
  const names = namesOf(head, network);
  // Conditions are ANDed, so any one of them can confine the selection, but only with all of its values.
  const confined = conditions.map(({ facet, values }) =>
    [...values].reduce<Ranges>(
      (common, value) =>
        intersection(common, union(...names.behind(subject, facet, value).map((name) => head.kept[name]!))),
      head.ingested,
    ),
  );
  return union(head.whole, ...confined);
}

/** `held` is where the request could have been answered. */
export function historyUnavailable(head: Head, ledger: number, held: Ranges = head.ranges): RequestError {
  const oldest = held[0]?.first ?? null;
  const resumesAt = held.find(({ first }) => first > ledger)?.first ?? null;
  const gap =
    resumesAt !== null && resumesAt !== oldest ? `, and after a gap history resumes at ${resumesAt}` : '';
  const partly = holding(head.ranges, ledger) !== undefined;
  const problem = partly
    ? `Only part of ledger ${ledger} is held here: filter by the names in \`status { kept }\`, where they are whole.`
    : `Ledger ${ledger} is not held here.`;
  return new RequestError(
    'HISTORY_UNAVAILABLE',
    `${problem} The oldest ledger held${partly ? ' for this filter' : ''} is ${oldest ?? 'none'}${gap}.`,
    { oldestLedger: oldest, resumesAt },
  );
}

/** The ledger at which a range begins, or if ledgers are missing around its `fromTime`, the last of those. 0 if open. */
export async function startOfRange(session: Session, { fromLedger, fromTime }: RangeFilter): Promise<number> {
  if (fromTime === null || fromTime === undefined) return Math.max(fromLedger ?? 0, 0);
  const first = await firstLedgerClosedFrom(session, fromTime);
  if (first === null) return Infinity;
  const [ledger, previous] = await Promise.all([loadLedger(session, first), loadLedger(session, first - 1)]);
  return Math.max(fromLedger ?? 0, previous || ledger?.closedAt === fromTime ? first : first - 1);
}
