import { createChainCheck, explainFault } from '../ingest/ledger-faults.ts';
import type { Ledger } from '../normalize/ledger.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { unpackLedger } from '../normalize/unpack.ts';
import { MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Selected } from '../schema/nodes/filters.ts';
import type { LedgerSource, RawLedger } from '../sources/source.ts';
import type { Network } from '../stellar/network.ts';
import { formatTime } from '../stellar/time.ts';
import { packTransaction, unpackTransaction } from '../store/formats.ts';
import { compareKeys, ledgerAfter, parseKey } from '../subjects/key.ts';
import { inRange, pick, refined } from '../subjects/selection.ts';
import type { Extent } from './from-database.ts';
import { closesPeriod, FIRST_LEDGER, notHeld } from './period.ts';

/** A selection's records, in batches, as the index would give them once it had ingested the source. */
export async function* recordsFromSource(
  source: LedgerSource,
  network: Network,
  { subject, selection: given }: Selected,
  { after, follow, partial, signal }: Extent,
): AsyncGenerator<unknown[]> {
  const selected = { subject, selection: await refined(given, false) };
  const { fromLedger, toLedger, fromTime, toTime } = given.range;
  const cursor = after === null ? null : parseKey(after);
  const named = Math.max(fromLedger ?? 0, cursor ? ledgerAfter(cursor) : 0);
  const from = named === 0 ? await source.defaultStart(signal) : Math.max(named, FIRST_LEDGER);
  const to = toLedger ?? null;
  if (to !== null && from > to) {
    if (named > 0) return;
    throw new OperatorError(
      `--to ${to} is before ledger ${from}, where ${source.description} begins. Pass --from.`,
    );
  }

  const check = createChainCheck(from);
  let next = from;
  let last: Ledger | undefined;
  for await (const raw of source.read({ from, to, follow, signal })) {
    check(raw);
    const { ledger, records } = recordsOf(raw, network, selected);
    const { closedAt } = ledger;
    if (!last && named === 0 && ledger.sequence > FIRST_LEDGER && !partial) {
      const missed =
        closedAt > (fromTime ?? Infinity) ? fromTime : closedAt >= (toTime ?? Infinity) ? toTime : null;
      if (missed != null) throw notHeld(missed, `${source.description} begins at ${placeOf(ledger)}`);
    }
    last = ledger;
    if (closedAt >= (toTime ?? Infinity)) return;
    const unseen = records.filter((record) => !cursor || compareKeys(subject.keyOf(record), cursor) > 0);
    while (unseen.length > 0) yield unseen.splice(0, MAX_PAGE_SIZE);
    next++;
  }
  if (partial || signal.aborted) return;
  if (to === null && last) {
    const missed =
      last.closedAt < (fromTime ?? -Infinity)
        ? fromTime
        : closesPeriod(last, toTime ?? -Infinity)
          ? null
          : toTime;
    if (missed != null) throw notHeld(missed, `${source.description} ends at ${placeOf(last)}`);
  }
  if (to !== null && next <= to)
    throw new OperatorError(`${source.description} ends before ledger ${next}, and --to is ${to}.`);
}

function placeOf({ sequence, closedAt }: Ledger): string {
  return `ledger ${sequence} (${formatTime(closedAt)})`;
}

function recordsOf(
  raw: RawLedger,
  network: Network,
  { subject, selection }: Selected,
): { ledger: Ledger; records: unknown[] } {
  const byStage = subject.stages.map((): unknown[] => []);
  const hashes = selection.transactionHashes;

  function visit(given: Transaction): void {
    if (subject.stages.length === 0 || (hashes && !hashes.some((hash) => given.hasHash(hash)))) return;
    // Storing a transaction leaves out most of its diagnostic events, and a line must not depend on the route.
    const traced = given.meta.diagnostics && given.meta.diagnostics.bytes.length > 4;
    const transaction = traced ? unpackTransaction(given.id, packTransaction(given), network) : given;
    for (const [i, stage] of subject.stages.entries()) {
      for (const record of pick(subject, selection, subject.ofTransaction!(transaction, stage)))
        byStage[i]!.push(record);
    }
  }

  try {
    const { ledger, closing } = unpackLedger(raw.bytes, network, visit);
    const [opening, closings] = [subject.ofLedger?.(ledger), subject.ofClosing?.(closing)].map((records) =>
      records && !hashes ? pick(subject, selection, records) : [],
    );
    const records = inRange(selection.range, ledger) ? [opening!, ...byStage, closings!].flat() : [];
    return { ledger, records };
  } catch (error) {
    throw explainFault(raw, error);
  }
}
