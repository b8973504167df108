import type { IdentifiedLedger } from '../formats/identify.ts';
import { ahead } from '../../runtime/waiting.ts';
import type { Lake } from './lake.ts';
import { batchStart, LAST_LEDGER } from './layout.ts';

const MAX_DOWNLOADS = 32;
const DOWNLOAD_BUDGET_BYTES = 64 * 2 ** 20;
/** Node has four threads for decompression and file reads together. */
const MAX_UNPACKING = 3;
const UNPACK_BUDGET_BYTES = 128 * 2 ** 20;

interface Unpacking {
  first: IteratorResult<IdentifiedLedger>;
  rest: AsyncGenerator<IdentifiedLedger>;
}

/**
 * The ledgers of each batch from the one that holds `from`, until one is absent or `to` is reached.
 * Files are fetched, and the next few unpacked, while the consumer works; how many follows from the sizes
 * lately seen. It begins with one file at a time, so that a poll at the tip costs one look-up.
 */
export async function* prefetchBatches(
  lake: Lake,
  { from, to }: { from: number; to: number | null },
  outerSignal: AbortSignal,
): AsyncGenerator<{ start: number; ledgers: AsyncIterable<IdentifiedLedger> }> {
  const stop = new AbortController();
  const signal = AbortSignal.any([outerSignal, stop.signal]);
  const queue: Array<{
    start: number;
    file: ReturnType<Lake['fetch']>;
    unpacking?: Promise<Unpacking | null>;
  }> = [];
  let upcoming = batchStart(lake.layout, from);
  let delivered = 0;
  let fileBytes = 1;
  let unpackedBytes = 1;

  const download = async (start: number): ReturnType<Lake['fetch']> => {
    const file = await lake.fetch(start, { signal });
    if (file) fileBytes = Math.max(file.bytes.length, fileBytes * 0.9);
    return file;
  };
  const unpack = async (download: ReturnType<Lake['fetch']>): Promise<Unpacking | null> => {
    const file = await download;
    if (!file || signal.aborted) return null;
    const rest = lake.unpack(file);
    const first = await rest.next();
    const size = first.done ? 0 : first.value.bytes.length * lake.layout.ledgersPerBatch;
    unpackedBytes = Math.max(size, unpackedBytes * 0.9);
    return { first, rest };
  };
  const refill = (): void => {
    const downloads = Math.max(1, Math.min(delivered, MAX_DOWNLOADS, DOWNLOAD_BUDGET_BYTES / fileBytes));
    for (
      ;
      queue.length < downloads && upcoming <= (to ?? LAST_LEDGER);
      upcoming += lake.layout.ledgersPerBatch
    ) {
      queue.push({ start: upcoming, file: ahead(download(upcoming)) });
    }
    const unpackings = Math.max(1, Math.min(MAX_UNPACKING, UNPACK_BUDGET_BYTES / unpackedBytes));
    for (const batch of queue.slice(0, unpackings)) batch.unpacking ??= ahead(unpack(batch.file));
  };

  try {
    refill();
    for (let batch = queue.shift(); batch; batch = queue.shift()) {
      const unpacking = await batch.unpacking;
      signal.throwIfAborted();
      if (!unpacking) return;
      delivered++;
      refill();
      yield { start: batch.start, ledgers: resume(unpacking) };
    }
  } finally {
    stop.abort();
  }
}

async function* resume({ first, rest }: Unpacking): AsyncGenerator<IdentifiedLedger> {
  if (!first.done) yield first.value;
  yield* rest;
}
