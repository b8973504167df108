import { heldFor, startOfRange } from '../resolvers/availability.ts';
import { firstLedgerClosedFrom, loadLedger } from '../resolvers/ledgers.ts';
import { ledgersOf } from '../resolvers/scan.ts';
import type { Session } from '../resolvers/session.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Context } from '../schema/context.ts';
import type { Selected } from '../schema/nodes/filters.ts';
import { formatTime } from '../stellar/time.ts';
import { latestLedger } from '../store/head.ts';
import { holding, intersection, span } from '../store/ranges.ts';
import { ledgerAfter, ledgerOfKey, parseKey } from '../subjects/key.ts';
import type { RangeFilter } from '../subjects/selection.ts';
import { followPatiently } from '../subscriptions/follow-patiently.ts';
import { closesPeriod, FIRST_LEDGER, notHeld } from './period.ts';

const MOST_NAMED_RANGES = 5;

/** What bounds an export, besides its filter's range. */
export interface Extent {
  after: string | null;
  follow: boolean;
  /** Whether to take what is held of a range, and not fail for the rest. */
  partial?: boolean;
  signal: AbortSignal;
}

/** A selection's records, in batches. Unless following, they end at the latest ledger as of the start. */
export async function* recordsFromDatabase(
  context: Context,
  { subject, selection }: Selected,
  extent: Extent,
): AsyncGenerator<unknown[]> {
  const { session } = context;
  if (!extent.partial) {
    await checkTimesHeld(session, selection.range, extent);
    return yield* recordsInRange(context, { subject, selection }, extent);
  }
  const { first, last } = await ledgersOf(session, selection.range);
  const resumed = extent.after === null ? 0 : ledgerOfKey(parseKey(extent.after));
  const held = heldFor(session.reader.head, subject, selection, session.network);
  for (const part of intersection(held, span(Math.max(first, resumed), last))) {
    const range = { fromLedger: part.first, toLedger: part.last };
    const after = part.first === resumed ? extent.after : null;
    yield* recordsInRange(context, { subject, selection: { ...selection, range } }, { ...extent, after });
  }
}

/** A range of time is whole only if the ledgers on both sides of each of its ends are known. */
async function checkTimesHeld(
  session: Session,
  range: RangeFilter,
  { after, follow }: Extent,
): Promise<void> {
  const { head } = session.reader;
  const latest = await loadLedger(session, latestLedger(head) ?? 0);
  if (!latest) return;
  const isKnown = (ledger: number): boolean =>
    ledger < FIRST_LEDGER || holding(head.ingested, ledger) !== undefined;
  let missed: number | null = null;
  if (range.toTime != null) {
    const next = await firstLedgerClosedFrom(session, range.toTime);
    const endsByLedger = (range.toLedger ?? Infinity) < (next ?? latest.sequence + 1);
    const isReached = next === null ? follow || closesPeriod(latest, range.toTime) : isKnown(next - 1);
    if (!endsByLedger && !isReached) missed = range.toTime;
  }
  if (range.fromTime != null && after === null) {
    const start = await startOfRange(session, range);
    if (start === Infinity ? !follow : !isKnown(start)) missed = range.fromTime;
  }
  if (missed === null) return;
  const spans = await Promise.all(
    head.ranges.slice(-MOST_NAMED_RANGES).map(async ({ first, last }) => {
      const ends = await Promise.all([loadLedger(session, first), loadLedger(session, last)]);
      const times = ends.flatMap((ledger) => (ledger ? formatTime(ledger.closedAt) : []));
      return `ledgers ${first} to ${last} (${times.join(' to ')})`;
    }),
  );
  const earlier = head.ranges.length > MOST_NAMED_RANGES ? ', and earlier ranges' : '';
  throw notHeld(missed, `The database holds ${spans.join(', ')}${earlier}`);
}

async function* recordsInRange(
  { gateway, session }: Context,
  { subject, selection }: Selected,
  { after, follow, signal }: Extent,
): AsyncGenerator<unknown[]> {
  const { head } = gateway.feed;
  const range = { ...selection.range };
  const latest = latestLedger(head);
  if (!follow) {
    if (latest === null) throw new OperatorError('The database holds no ledger yet.');
    const named = Math.max(range.fromLedger ?? 0, range.toLedger ?? 0);
    if (named > latest)
      throw new OperatorError(
        `Ledger ${named} is not indexed: the latest is ${latest}. To wait for it, pass --follow.`,
      );
    range.toLedger ??= latest;
  }
  // A stream goes by ledgers: it would meet a gap that lies outside a range of time, and never end.
  const lastInTime = async (): Promise<number> => (await ledgersOf(session, { toTime: range.toTime })).last;
  if (range.toTime != null) range.toLedger = Math.min(range.toLedger ?? Infinity, await lastInTime());
  const start = await startOfRange(session, range);
  if (holding(head.ingested, start)) range.fromLedger = start;

  const options = { after: after ?? '0', heartbeatMs: 0, signal };
  for await (const { cursor, nodes } of followPatiently(gateway, subject, { ...selection, range }, options)) {
    yield nodes;
    if (follow && range.toTime != null && ledgerAfter(parseKey(cursor)) > (await lastInTime())) return;
  }
}
