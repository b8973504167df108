import { startOfRange } from '../resolvers/availability.ts';
import { ledgersOf } from '../resolvers/scan.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Context } from '../schema/context.ts';
import type { Selected } from '../schema/nodes/filters.ts';
import { latestLedger } from '../store/head.ts';
import { holding } from '../store/ranges.ts';
import { ledgerAfter, parseKey } from '../subjects/key.ts';
import { followPatiently } from '../subscriptions/follow-patiently.ts';

/** What bounds an export, besides its filter's range. */
export interface Extent {
  after: string | null;
  follow: boolean;
  signal: AbortSignal;
}

/** A selection's records, in batches. Unless following, they end at the latest ledger as of the start. */
export async function* recordsFromDatabase(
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
