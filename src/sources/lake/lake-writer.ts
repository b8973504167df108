import { promisify } from 'node:util';
import { constants, zstdCompress } from 'node:zlib';
import { OperatorError } from '../../runtime/operator-error.ts';
import { peekHeader } from '../../stellar/ledger-header.ts';
import type { ObjectStore } from '../objects/object-store.ts';
import { DEFAULT_MAX_LEDGER_BYTES, OPENING_ATTEMPTS } from '../settings.ts';
import type { RawLedger } from '../source.ts';
import { Lake } from './lake.ts';
import { batchKey, batchStart, type LakeLayout, parseEntry, partitionOf } from './layout.ts';
import { encodeManifest, MANIFEST_KEY } from './manifest.ts';

/** The layout of the public lakes. */
const DEFAULT_LAYOUT: LakeLayout = { ledgersPerBatch: 1, batchesPerPartition: 64_000 };

const compress = promisify(zstdCompress);

/** A SEP-54 lake that is being filled. */
export class LakeWriter {
  readonly layout: LakeLayout;
  readonly #lake: Lake;
  readonly #passphrase: string;
  readonly #signal: AbortSignal;

  private constructor(lake: Lake, passphrase: string, signal: AbortSignal) {
    this.layout = lake.layout;
    this.#lake = lake;
    this.#passphrase = passphrase;
    this.#signal = signal;
  }

  /** Refuses a lake of another network or layout, and gives a manifest to one that has none. */
  static async open(
    store: ObjectStore,
    options: { passphrase: string; layout?: LakeLayout; maxLedgerBytes?: number; signal: AbortSignal },
  ): Promise<LakeWriter> {
    const { passphrase, layout, maxLedgerBytes = DEFAULT_MAX_LEDGER_BYTES, signal } = options;
    const request = { signal, attempts: OPENING_ATTEMPTS };
    const lake =
      (await Lake.open(store, layout, { passphrase, maxLedgerBytes }, request)) ??
      new Lake(store, DEFAULT_LAYOUT, ['zst'], maxLedgerBytes);
    if (lake.suffix === 'gz') {
      throw new OperatorError(
        `${store.description} is a lake in the older gzip layout; mirror it to another place`,
      );
    }
    if (!(await store.head(MANIFEST_KEY, request))) {
      await store.put(MANIFEST_KEY, encodeManifest(passphrase, lake.layout), request);
    }
    return new LakeWriter(lake, passphrase, signal);
  }

  async oldest(): Promise<number | null> {
    const start = await this.#lake.edge('oldest', { signal: this.#signal });
    return start === null ? null : ((await this.stored(start))[0]?.sequence ?? null);
  }

  /** The ledgers in the file of a ledger's batch. */
  async stored(sequence: number): Promise<RawLedger[]> {
    const file = await this.#lake.fetch(sequence, { signal: this.#signal });
    return file ? Array.fromAsync(this.#lake.unpack(file)) : [];
  }

  /** The first ledger from `from` on that the lake lacks, or `to + 1`. */
  async firstMissing(from: number, to: number): Promise<number> {
    const size = this.layout.ledgersPerBatch;
    let next = from;
    let listed: string | null = null;
    let starts: Set<number> | null = null;
    while (next <= to) {
      const start = batchStart(this.layout, next);
      const partition = partitionOf(this.layout, next, 'zst');
      if (listed !== partition) [listed, starts] = [partition, await this.#listStarts(partition)];
      const has = async (sequence: number): Promise<boolean> =>
        starts?.has(sequence) || this.#lake.has(sequence, { signal: this.#signal });
      if (!(await has(start))) return next;
      // A run that began or ended within a batch left part of one, so the files at the edges are opened.
      if (size > 1 && (next === from || start + size > to || !(await has(start + size)))) {
        for (const { sequence } of await this.stored(start)) if (sequence === next) next++;
        if (next < start + size) break;
      }
      next = start + size;
    }
    return Math.min(next, to + 1);
  }

  /** Writes consecutive ledgers of one batch. If they are only part of it, those already stored are kept. */
  async write(ledgers: [RawLedger, ...RawLedger[]]): Promise<void> {
    const { sequence } = ledgers[0];
    const stored = ledgers.length < this.layout.ledgersPerBatch ? await this.stored(sequence) : [];
    const all = [
      ...stored.filter((ledger) => ledger.sequence < sequence),
      ...ledgers,
      ...stored.filter((ledger) => ledger.sequence >= sequence + ledgers.length),
    ];
    const start = all[0]?.sequence ?? sequence;
    if (all.at(-1)?.sequence !== start + all.length - 1) {
      throw new OperatorError(
        `${this.#lake.locate(sequence)} would have a gap between the ledgers it holds and ledger ${sequence}; mirror those between too`,
      );
    }
    const header = Buffer.alloc(12);
    [start, start + all.length - 1, all.length].forEach((word, index) =>
      header.writeUInt32BE(word, 4 * index),
    );
    const batch = Buffer.concat([header, ...all.map(({ bytes }) => bytes)]);
    const params = { [constants.ZSTD_c_checksumFlag]: 1 };
    const file = await compress(batch, { params, pledgedSrcSize: batch.length, chunkSize: 2 ** 18 });
    const request = { signal: this.#signal, metadata: this.#metadataOf(all) };
    await this.#lake.store.put(batchKey(this.layout, sequence, 'zst'), file, request);
  }

  /** SEP-54's, but for the versions of stellar-core and Galexie, which a ledger does not tell. */
  #metadataOf(ledgers: RawLedger[]): Record<string, string> {
    const first = peekHeader(ledgers[0]!.bytes).header.value;
    const last = peekHeader(ledgers.at(-1)!.bytes).header.value;
    return {
      'start-ledger': String(first.ledgerSeq),
      'end-ledger': String(last.ledgerSeq),
      'start-ledger-close-time': String(first.scpValue.closeTime),
      'end-ledger-close-time': String(last.scpValue.closeTime),
      'protocol-version': String(last.ledgerVersion),
      'network-passphrase': this.#passphrase,
      'compression-type': 'zstd',
    };
  }

  async #listStarts(partition: string): Promise<Set<number> | null> {
    const names = await this.#lake.store.list(partition, Infinity, { signal: this.#signal });
    return names && new Set(names.flatMap((name) => parseEntry(name)?.start ?? []));
  }
}
