import { once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Rebuilt } from '../store/reindex/commit-rebuilt.ts';
import type { RebuildJob, RebuildSettings } from './rebuild-worker.ts';

const WORKER_FILE = new URL(`rebuild-worker${extname(import.meta.filename)}`, import.meta.url);

/** A thread that derives rows and postings from stored ledgers, one slice at a time. */
export class Rebuilder {
  readonly #worker: Worker;
  readonly #failed: Promise<never>;

  constructor(workerData: RebuildSettings) {
    this.#worker = new Worker(WORKER_FILE, { workerData });
    this.#failed = new Promise((_, reject) => this.#worker.once('error', reject));
    this.#failed.catch(() => {});
  }

  async rebuild({ ledgers, tables, countable }: RebuildJob): Promise<Rebuilt> {
    this.#worker.postMessage({ ledgers, tables, countable } satisfies RebuildJob);
    const [rebuilt] = (await Promise.race([this.#failed, once(this.#worker, 'message')])) as [Rebuilt];
    return rebuilt;
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
