import { once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { RawLedger } from '../sources/source.ts';
import type { Built } from './build-batch.ts';
import type { Finished, Job, WorkerSettings } from './worker.ts';

const WORKER_FILE = new URL(`worker${extname(import.meta.filename)}`, import.meta.url);

/** Threads that turn ledgers into rows, one batch each at a time. They are started as they are needed. */
export class WorkerPool {
  readonly size: number;
  readonly #settings: WorkerSettings;
  readonly #all = new Set<Worker>();
  readonly #idle: Worker[] = [];
  /** Buffers that carry ledgers to a worker and come back. New ones would cost both threads a full collection. */
  readonly #transferBuffers: ArrayBuffer[] = [];

  constructor(size: number, settings: WorkerSettings) {
    this.size = size;
    this.#settings = settings;
    this.#idle.push(this.#start());
  }

  get available(): boolean {
    return this.#idle.length > 0 || this.#all.size < this.size;
  }

  async build(ledgers: RawLedger[]): Promise<Built> {
    const worker = this.#idle.pop() ?? this.#start();
    // The ledgers may be read again, so the worker is handed a copy.
    const length = ledgers.reduce((sum, { bytes }) => sum + bytes.length, 0);
    const spare = this.#transferBuffers.pop();
    const transferBuffer =
      spare && spare.byteLength >= length ? spare : new ArrayBuffer(Math.ceil(1.25 * length));
    let end = 0;
    const copies = ledgers.map((ledger) => {
      const bytes = Buffer.from(transferBuffer, end, ledger.bytes.length);
      end += ledger.bytes.copy(bytes);
      return { ...ledger, bytes };
    });
    worker.postMessage({ ledgers: copies, transferBuffer } satisfies Job, [transferBuffer]);
    const [{ built, transferBuffer: returned }] = (await once(worker, 'message')) as [Finished];
    this.#transferBuffers.push(returned);
    this.#idle.push(worker);
    return built;
  }

  #start(): Worker {
    const worker = new Worker(WORKER_FILE, {
      workerData: this.#settings,
      resourceLimits: { maxYoungGenerationSizeMb: 32 },
    });
    worker.once('exit', () => this.#all.delete(worker));
    this.#all.add(worker);
    return worker;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#all].map((worker) => worker.terminate()));
  }
}
