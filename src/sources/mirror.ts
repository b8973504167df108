import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { LakeWriter } from './lake/lake-writer.ts';
import { batchStart, FIRST_LEDGER, type LakeLayout } from './lake/layout.ts';
import { type CloudOptions, openStore, parseLocation } from './objects/open-store.ts';
import { DEFAULT_TIMEOUT_MS } from './settings.ts';
import type { LedgerSource, RawLedger } from './source.ts';
import { ahead } from '../runtime/waiting.ts';

export interface MirrorOptions extends CloudOptions {
  source: LedgerSource;
  /** A folder or an `s3://` address. */
  out: string;
  passphrase: string;
  /** If absent, the lake's own, or for a new lake that of the public ones. */
  layout?: LakeLayout;
  /** If null, the lake's oldest ledger, or for an empty lake the source's default start. */
  from: number | null;
  to: number | null;
  follow: boolean;
  /** Throws for a bad ledger. It sees each in order, beginning with the stored one that they follow, if any. */
  check: (ledger: RawLedger) => void;
  /** Told the last ledger of each file once it and all before it are written. */
  onProgress?: (sequence: number) => void;
  maxLedgerBytes?: number;
  timeoutMs?: number;
  log: Logger;
  signal: AbortSignal;
}

export interface MirrorResult {
  /** Where this run began. */
  from: number;
  /** How many ledgers it wrote. */
  ledgers: number;
}

const MAX_WRITES = 8;
const WRITE_BUDGET_BYTES = 64 * 2 ** 20;

/** Copies ledgers into a SEP-54 lake, from the first that it lacks. An abort rejects with the signal's reason. */
export async function mirrorLedgers(options: MirrorOptions): Promise<MirrorResult> {
  const { source, to, follow, check, log, signal } = options;
  const location = parseLocation(options.out);
  if (location.kind !== 'path' && location.kind !== 's3') {
    throw new OperatorError('--out must be a folder or an s3:// address');
  }
  const store = await openStore(location, options, {
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    log,
  });
  const lake = await LakeWriter.open(store, options);
  const wanted = Math.max(
    FIRST_LEDGER,
    options.from ?? (await lake.oldest()) ?? (await source.defaultStart(signal)),
  );
  if (to !== null && to < wanted)
    throw new OperatorError(`--to ${to} is before ledger ${wanted}, the first to mirror; pass --from`);
  const from = await lake.firstMissing(wanted, to ?? Infinity);
  if (to !== null && from > to) return { from, ledgers: 0 };
  const previous = (await lake.stored(from - 1)).find(({ sequence }) => sequence === from - 1);
  if (previous) check(previous);
  log.info(`mirroring ${source.description} to ${store.description} from ledger ${from}`);

  const writes = new WriteQueue(lake, options.onProgress);
  let next = from;
  try {
    for await (const ledger of source.read({
      from,
      to,
      follow,
      signal: AbortSignal.any([signal, writes.failed]),
    })) {
      if (ledger.sequence !== next) {
        throw new OperatorError(
          `${ledger.origin}: ledger ${next} is missing before ledger ${ledger.sequence}`,
        );
      }
      check(ledger);
      await writes.add(ledger);
      next++;
    }
  } finally {
    // Good ledgers are kept, whatever ended the reading.
    await writes.finish();
  }
  if (to !== null && next <= to)
    throw new OperatorError(`${source.description} ends before ledger ${next}, short of --to ${to}`);
  return { from, ledgers: next - from };
}

/** Gathers ledgers into batches and writes several at once, within a budget of memory. */
class WriteQueue {
  readonly #lake: LakeWriter;
  readonly #onProgress: MirrorOptions['onProgress'];
  readonly #failure = new AbortController();
  readonly #running: Array<{ bytes: number; done: Promise<void> }> = [];
  readonly #batch: RawLedger[] = [];

  constructor(lake: LakeWriter, onProgress: MirrorOptions['onProgress']) {
    this.#lake = lake;
    this.#onProgress = onProgress;
  }

  /** Fires when a write fails, so that a wait for the next ledger ends too. */
  get failed(): AbortSignal {
    return this.#failure.signal;
  }

  async add(ledger: RawLedger): Promise<void> {
    this.#batch.push(ledger);
    if (batchStart(this.#lake.layout, ledger.sequence + 1) > ledger.sequence) this.#flush();
    while (this.#running.length >= MAX_WRITES || totalBytes(this.#running) > WRITE_BUDGET_BYTES) {
      await this.#running.shift()?.done;
    }
  }

  async finish(): Promise<void> {
    this.#flush();
    await Promise.allSettled(this.#running.map(({ done }) => done));
    this.failed.throwIfAborted();
  }

  #flush(): void {
    const [first, ...others] = this.#batch.splice(0);
    if (!first) return;
    const written = this.#lake.write([first, ...others]);
    written.catch((error: unknown) => this.#failure.abort(error));
    const earlier = this.#running.at(-1)?.done;
    const last = first.sequence + others.length;
    const done = Promise.allSettled([earlier, written]).then(() => {
      this.failed.throwIfAborted();
      this.#onProgress?.(last);
    });
    const bytes = others.reduce((sum, ledger) => sum + ledger.bytes.length, first.bytes.length);
    this.#running.push({ bytes, done: ahead(done) });
  }
}

function totalBytes(writes: Array<{ bytes: number }>): number {
  return writes.reduce((sum, { bytes }) => sum + bytes, 0);
}
