import { positionOf, Stage } from '../normalize/position.ts';
import { splitToid } from '../stellar/toid.ts';
import { olderThan } from '../store/derived.ts';
import { type LedgerRange, overlaps } from '../store/ranges.ts';
import { compareKeys, type Key, ledgerOfKey, positionOfKey, stageOfKey } from '../subjects/key.ts';
import { pick, type RangeFilter, refined, type Selection } from '../subjects/selection.ts';
import type { Subject } from '../subjects/subject.ts';
import { planTerms, type Term } from '../subjects/terms.ts';
import { candidates, ledgerOfSlot, type Slot, slotOf } from './candidates.ts';
import { firstLedgerClosedFrom, loadClosing } from './ledgers.ts';
import type { OnPassed } from './search-progress.ts';
import type { Session } from './session.ts';
import { loadSlots } from './slot-records.ts';
import { findTransactionRow } from './transaction-rows.ts';

/** Slots stay exact as numbers up to this ledger. */
const LAST_LEDGER = 2 ** 30 - 1;
const MOST_LOADED = 400;

export interface ScanWindow {
  /** Exclusive bounds in chain order, whichever the direction. */
  above: Key | null;
  below: Key | null;
  descending: boolean;
  limit: number;
  /** Set for a step of a stream. */
  following?: boolean;
  /** Set where many streams step at once: each reads only its first list of terms, as the others tend to be long. */
  crowded?: boolean;
  onPassed?: OnPassed;
}

/** The first `limit` records of a selection: the postings tell which transactions to read, and the filter decides. */
export async function scan<Item>(
  session: Session,
  subject: Subject<Item, never>,
  given: Selection<Item>,
  { above, below, descending, limit, following = false, crowded = false, onPassed }: ScanWindow,
): Promise<Item[]> {
  const [selection, range, afterSlot, beforeSlot] = await Promise.all([
    refined(given, following),
    ledgersOf(session, given.range),
    above ? slotOfKey(session, subject, above, false) : 0,
    below ? slotOfKey(session, subject, below, true) : Infinity,
  ]);
  const lowest = Math.max(slotOf(range.first, 0), afterSlot);
  const highest = Math.min(slotOf(range.last + 1, 0) - 1, beforeSlot);
  if (lowest > highest) return [];

  const found: Item[] = [];
  const foundUpTo = (): number | null =>
    found.length > 0 ? ledgerOfKey(subject.keyOf(found.at(-1)!)) : null;
  const rounds = selection.transactionHashes
    ? [await slotsOfTransactions(session, subject, selection.transactionHashes, descending)]
    : candidates(session, {
        plan: planFor(session, subject, selection, {
          first: ledgerOfSlot(lowest),
          last: ledgerOfSlot(highest),
        }).slice(0, crowded ? 1 : Infinity),
        first: ledgerOfSlot(lowest),
        last: ledgerOfSlot(highest),
        descending,
        // The cursor's own slot may have nothing left.
        wanted: limit + 1,
        onPassed: onPassed && ((ledger) => onPassed(ledger, foundUpTo())),
      });
  const within = (item: Item): boolean =>
    (!above || compareKeys(subject.keyOf(item), above) > 0) &&
    (!below || compareKeys(subject.keyOf(item), below) < 0);

  let spare = above || below ? 1 : 0;
  for await (const round of rounds) {
    const slots = round.filter((slot) => slot >= lowest && slot <= highest);
    while (slots.length > 0) {
      const chunk = slots.slice(0, Math.min(limit - found.length + spare, MOST_LOADED));
      const loaded = await loadSlots(session, subject, selection, chunk);
      slots.splice(0, loaded.length);
      for (const records of loaded) {
        const items = pick(subject, selection, records()).filter(within);
        found.push(...(descending ? items.reverse() : items));
        if (found.length >= limit) return found.slice(0, limit);
      }
      if (slots.length > 0) spare = 4 * spare + 4;
    }
  }
  return found;
}

function planFor<Item>(
  { reader }: Session,
  subject: Subject<Item, never>,
  { conditions, searches }: Selection<Item>,
  range: LedgerRange,
): Term[][] {
  if (searches) return [searches.flatMap((search) => planTerms(search.indexes, search.conditions)[0]!)];
  if (!overlaps(olderThan(reader.head), range)) return planTerms(subject.indexes, conditions);
  const indexes = subject.indexes.filter(({ recent }) => !recent);
  const plan = planTerms(indexes, conditions);
  if (!subject.olderConditions) return plan;
  const [unlisted] = planTerms(indexes, subject.olderConditions(conditions, reader.network));
  return plan.map((terms) => [...terms, ...unlisted!]);
}

/** Close times never go backwards, so a range of time is a range of ledgers. */
export async function ledgersOf(
  session: Session,
  range: RangeFilter,
): Promise<{ first: number; last: number }> {
  const closedFrom = (time: number | null | undefined): Promise<number | null> | undefined =>
    time === null || time === undefined ? undefined : firstLedgerClosedFrom(session, time);
  const [firstInTime, firstTooLate] = await Promise.all([
    closedFrom(range.fromTime),
    closedFrom(range.toTime),
  ]);
  return {
    first: Math.max(range.fromLedger ?? 0, firstInTime === null ? Infinity : (firstInTime ?? 0), 0),
    last: Math.min(range.toLedger ?? LAST_LEDGER, (firstTooLate ?? Infinity) - 1, LAST_LEDGER),
  };
}

export async function slotOfKey(
  session: Session,
  subject: Subject<unknown, never>,
  key: Key,
  descending: boolean,
): Promise<Slot> {
  const ledger = ledgerOfKey(key);
  const stage = stageOfKey(key);
  if (ledger > LAST_LEDGER) return Infinity;
  const counted =
    subject.numberedByLedger && key.index !== null && (stage === Stage.FEES || stage === Stage.REFUNDS);
  const eventPositions = counted ? ((await loadClosing(session, ledger))?.eventPositions ?? []) : undefined;
  return slotOf(ledger, positionOfKey(key, descending, eventPositions));
}

async function slotsOfTransactions(
  session: Session,
  { stages }: Subject<unknown, never>,
  hashes: readonly string[],
  descending: boolean,
): Promise<Slot[]> {
  const found = await Promise.all(hashes.map((hash) => findTransactionRow(session, hash)));
  const slots = found.flatMap((transaction) =>
    transaction
      ? stages.map((stage) =>
          slotOf(transaction.ledgerSequence, positionOf(stage, splitToid(transaction.id).transaction)),
        )
      : [],
  );
  return [...new Set(slots)].sort((a, b) => (descending ? b - a : a - b));
}
