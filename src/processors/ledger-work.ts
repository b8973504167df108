// Follows a stream for each of a processor's handlers, and merges them into whole ledgers.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { PlacedChange } from '../normalize/placed-changes.ts';
import { positionOf } from '../normalize/position.ts';
import type { EventRow } from '../normalize/rows/event-row.ts';
import type { TransferRow } from '../normalize/rows/transfer-row.ts';
import { heldFor } from '../resolvers/availability.ts';
import type { Context } from '../schema/context.ts';
import { select } from '../schema/nodes/filters.ts';
import type { Shape, ShapedNode } from '../schema/nodes/shape.ts';
import { LAST_OPERATION, splitToid } from '../stellar/toid.ts';
import { endOfLedger, type Key, ledgerAfter, ledgerOfKey, parseKey, stageOfKey } from '../subjects/key.ts';
import type { RangeFilter } from '../subjects/selection.ts';
import { followPatiently } from '../subscriptions/follow-patiently.ts';
import type { HandledKind, LedgerWork } from './channel.ts';

export interface HandlerFeed {
  kind: HandledKind;
  filter: RangeFilter;
  shape: Shape;
}

/** Small, since reading and shaping a batch holds up the thread that answers queries. */
const BATCH_SIZE = 100;

interface Placed {
  kind: HandledKind;
  node: ShapedNode;
  sequence: number;
  /** Sorts a ledger's records of every kind by stage, transaction and operation. */
  place: number;
}

interface Stream {
  /** The last ledger that has been read to its end. */
  through: number;
  records: Placed[];
  readMore(): Promise<void>;
}

/** The oldest ledger that has all that the handlers want. It waits for an empty database to get one. */
export async function firstHeldLedger(feeds: HandlerFeed[], context: Context): Promise<number> {
  const { feed } = context.gateway;
  const selected = await Promise.all(feeds.map(({ kind, filter }) => select(kind, filter, context)));
  while (feed.head.ranges.length === 0) await feed.changed(context.session.signal);
  const oldest = selected.map(
    ({ subject, selection }) =>
      heldFor(feed.head, subject, selection, feed.network)[0] ?? feed.head.ranges[0]!,
  );
  return Math.max(...oldest.map(({ first }) => first));
}

/** The ledgers after `last` that hold something, in runs. Each run says up to which ledger it is complete. */
export async function* ledgerWork(
  feeds: HandlerFeed[],
  last: number,
  context: Context,
): AsyncGenerator<{ ledgers: LedgerWork[]; through: number }, never> {
  const streams = await Promise.all(feeds.map((feed) => openStream(feed, last, context)));
  const slowest = (): Stream => streams.reduce((a, b) => (b.through < a.through ? b : a));
  for (let done = last; ;) {
    await slowest().readMore();
    const { through } = slowest();
    if (through === done) continue;
    done = through;
    const ready = streams.flatMap(({ records }) => {
      const end = records.findIndex(({ sequence }) => sequence > through);
      return records.splice(0, end === -1 ? Infinity : end);
    });
    // The sort is stable, so within an operation the kinds keep the order of the streams.
    ready.sort((a, b) => a.sequence - b.sequence || a.place - b.place);
    const byLedger = Map.groupBy(ready, ({ sequence }) => sequence);
    yield { ledgers: Array.from(byLedger, ([sequence, records]) => ({ sequence, records })), through };
  }
}

async function openStream(
  { kind, filter, shape }: HandlerFeed,
  last: number,
  context: Context,
): Promise<Stream> {
  const { subject, selection } = await select(kind, filter, context);
  const batches = followPatiently(context.gateway, subject, selection, {
    after: subject.formatKey(endOfLedger(last)),
    signal: context.session.signal,
    heartbeatMs: 0,
    batchSize: BATCH_SIZE,
  });
  const stream: Stream = {
    through: last,
    records: [],
    async readMore() {
      await yieldToOthers();
      const { cursor, nodes: items } = (await batches.next()).value!;
      const nodes = await shape.apply(items, context);
      for (const [i, item] of items.entries()) {
        const key = subject.keyOf(item);
        stream.records.push({
          kind,
          node: nodes[i]!,
          sequence: ledgerOfKey(key),
          place: placeOf(kind, item, key),
        });
      }
      const key = parseKey(cursor);
      stream.through = kind === 'ledgers' ? ledgerOfKey(key) : ledgerAfter(key) - 1;
    },
  };
  return stream;
}

function placeOf(kind: HandledKind, item: unknown, key: Key): number {
  if (kind === 'ledgers') return Infinity;
  const place = (transaction: number, step: number): number =>
    positionOf(stageOfKey(key), transaction) * (LAST_OPERATION + 1) + step;
  if (kind === 'storageChanges') {
    const { transaction, step } = item as PlacedChange;
    return place(transaction?.parts.index ?? 0, step);
  }
  const { transactionId, operationId } = item as EventRow | TransferRow;
  const step = operationId === null ? LAST_OPERATION : splitToid(operationId).operation;
  return place(splitToid(transactionId).transaction, step);
}
