import { OperatorError } from '../runtime/operator-error.ts';
import { Wakeup } from '../runtime/wakeup.ts';
import type { RawLedger } from '../sources/source.ts';
import type { Batch } from '../store/commit.ts';
import type { Built } from './build-batch.ts';
import type { WorkerPool } from './worker-pool.ts';

/** A batch takes the ledgers that are waiting, up to about this much XDR. */
const BATCH_BYTES = 18 * 2 ** 20;
const BATCH_LEDGERS = 500;
/** Besides those being built: one batch is being committed and one waits, so a slow commit idles no worker. */
const BUILT_BATCHES = 2;

export interface PipelineOptions {
  workers: WorkerPool;
  commit: (batch: Batch, buildSeconds: number) => Promise<void>;
  signal: AbortSignal;
}

/**
 * Reads, builds and commits at the same time, committing in order. Nothing waits for a batch to fill: at
 * the tip a batch is one ledger, and batches grow by themselves when the source runs ahead. If the source
 * fails, the ledgers that it gave before are committed first.
 */
export async function runPipeline(
  ledgers: AsyncIterable<RawLedger>,
  { workers, commit, signal }: PipelineOptions,
): Promise<void> {
  const progress = new Wakeup();
  const building: Promise<Built & { seconds: number }>[] = [];
  let waiting: RawLedger[] = [];
  let waitingBytes = 0;
  let reading = true;
  let stopped = false;

  function dispatch(): void {
    const hasRoom = workers.available && building.length < workers.size + BUILT_BATCHES;
    if (stopped || waiting.length === 0 || !hasRoom) return;
    const started = performance.now();
    const job = workers
      .build(waiting)
      .then((built) => ({ ...built, seconds: (performance.now() - started) / 1000 }));
    building.push(job);
    waiting = [];
    waitingBytes = 0;
    job.then(dispatch, () => {});
    progress.wakeAll();
  }

  async function read(): Promise<void> {
    try {
      for await (const ledger of ledgers) {
        waiting.push(ledger);
        waitingBytes += ledger.bytes.length;
        dispatch();
        const isFull = (): boolean => waitingBytes >= BATCH_BYTES || waiting.length >= BATCH_LEDGERS;
        while (isFull()) await progress.wait(signal);
      }
    } finally {
      reading = false;
      progress.wakeAll();
    }
  }

  const source = read();
  source.catch(() => {});
  try {
    for (;;) {
      signal.throwIfAborted();
      dispatch();
      if (building.length === 0) {
        if (!reading && waiting.length === 0) return await source;
        await progress.wait(signal);
        continue;
      }
      const { batch, fault, seconds } = await building[0]!;
      if (batch) await commit(batch, seconds);
      if (fault) throw new OperatorError(fault);
      void building.shift();
    }
  } finally {
    stopped = true;
    // Leaves the workers free for the next run.
    await Promise.allSettled(building);
  }
}
