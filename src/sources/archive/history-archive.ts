import { createHash } from 'node:crypto';
import type { Logger } from 'pino';
import { OperatorError } from '../../runtime/operator-error.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { ByteStream } from '../formats/byte-stream.ts';
import { decompress } from '../formats/decompress.ts';
import { FormatError } from '../formats/format-error.ts';
import { readRecords } from '../formats/records.ts';
import { locate, type ObjectStore } from '../objects/object-store.ts';
import { type CloudOptions, openStore, parseLocation } from '../objects/open-store.ts';
import { DEFAULT_TIMEOUT_MS, OPENING_ATTEMPTS } from '../settings.ts';
import { SourceFault } from '../source-fault.ts';
import { wrongNetwork } from '../wrong-network.ts';
import { type ArchiveState, bucketListHash, parseArchiveState } from './archive-state.ts';

export interface ArchiveOptions extends CloudOptions {
  location: string;
  passphrase: string;
  timeoutMs?: number;
  /** How often in a row a download may fail; without end if absent. */
  attempts?: number;
  onWait?: (reason: string) => void;
  log: Logger;
}

export interface Bucket {
  /** `live` buckets hold BucketEntry records, and `hot` ones HotArchiveBucketEntry records. */
  list: 'live' | 'hot';
  hash: string;
  /** Null where the server does not say. */
  compressedBytes: number | null;
}

export interface Checkpoint {
  sequence: number;
  /** Its hash is right, and its `bucketListHash` is that of the buckets. */
  header: xdr.LedgerHeaderHistoryEntry;
  /** Newest first within each list, and the live list first. Empty buckets are left out. */
  buckets: Bucket[];
}

export interface BucketBatch {
  /** XDR without the record marks, METAENTRY included. They share memory: copy one to keep it. */
  records: Buffer[];
  /** How much of the compressed file has been read. */
  compressedBytesRead: number;
}

export const CHECKPOINT_FREQUENCY = 64;
const LATEST_STATE_KEY = '.well-known/stellar-history.json';
const EMPTY_BUCKET = '0'.repeat(64);
const FIRST_PROTOCOL_WITH_HOT_ARCHIVE = 23;
const MAX_STATE_BYTES = 2 ** 20;
/** Far above any ledger entry, the largest of which is a contract's code. */
const MAX_RECORD_BYTES = 16 * 2 ** 20;

export async function openArchive(options: ArchiveOptions): Promise<HistoryArchive> {
  const settings = {
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    log: options.log,
    onWait: options.onWait,
  };
  return new HistoryArchive(await openStore(parseLocation(options.location), options, settings), options);
}

export class HistoryArchive {
  /** It holds no credentials. */
  readonly description: string;
  readonly #store: ObjectStore;
  readonly #passphrase: string;
  readonly #attempts: number | undefined;

  constructor(store: ObjectStore, { passphrase, attempts }: ArchiveOptions) {
    this.description = store.description;
    this.#store = store;
    this.#passphrase = passphrase;
    this.#attempts = attempts;
  }

  async latestCheckpoint(signal: AbortSignal): Promise<number> {
    const state = await this.#state(LATEST_STATE_KEY, signal);
    if (!state)
      throw new SourceFault(`${this.description} is not a history archive: it has no ${LATEST_STATE_KEY}`);
    return state.sequence;
  }

  async checkpoint(sequence: number, signal: AbortSignal): Promise<Checkpoint> {
    const past = (sequence + 1) % CHECKPOINT_FREQUENCY;
    const key = checkpointKey('history', sequence, 'json');
    // The file is looked for first, since a private network may close checkpoints more often.
    const state = await this.#state(key, signal);
    if (!state) {
      const latest = await this.latestCheckpoint(signal);
      const nearest = [sequence - past, sequence - past + CHECKPOINT_FREQUENCY].filter((other) => other > 0);
      throw new (past === 0 ? SourceFault : OperatorError)(
        past === 0
          ? `${this.description} has no checkpoint ${sequence}; its latest is ${latest}`
          : `ledger ${sequence} is not a checkpoint: use ${nearest.join(' or ')} (the archive's latest is ${latest})`,
      );
    }
    const header = await this.header(sequence, signal, sequence);
    const { ledgerVersion, bucketListHash: expected } = header.header.value;
    const hot = ledgerVersion >= FIRST_PROTOCOL_WITH_HOT_ARCHIVE ? state.hot : null;
    if (state.sequence !== sequence || bucketListHash(state.live, hot) !== expected) {
      throw new OperatorError(
        `${locate(this.#store, key)}: its buckets do not match the header of ledger ${sequence}`,
      );
    }
    const sized = (list: Bucket['list'], hashes: string[]): Array<Promise<Bucket>> =>
      hashes.filter((hash) => hash !== EMPTY_BUCKET).map((hash) => this.#bucket(list, hash, signal));
    return {
      sequence,
      header,
      buckets: await Promise.all([...sized('live', state.live), ...sized('hot', hot ?? [])]),
    };
  }

  /** The hash is known only at the end: no record is to be trusted until the loop has finished without an error. */
  async *readBucket(bucket: Pick<Bucket, 'hash'>, signal: AbortSignal): AsyncGenerator<BucketBatch> {
    const key = bucketKey(bucket.hash);
    const digest = createHash('sha256');
    yield* this.#records(key, signal, (bytes) => digest.update(bytes));
    const found = digest.digest('hex');
    if (found !== bucket.hash) {
      throw new OperatorError(
        `${locate(this.#store, key)}: the bucket is damaged: its contents hash to ${found}`,
      );
    }
  }

  async #bucket(list: Bucket['list'], hash: string, signal: AbortSignal): Promise<Bucket> {
    const found = await this.#store.head(bucketKey(hash), { signal, attempts: OPENING_ATTEMPTS });
    if (!found) throw new SourceFault(`${locate(this.#store, bucketKey(hash))} is missing`);
    return { list, hash, compressedBytes: found.size };
  }

  async #state(key: string, signal: AbortSignal): Promise<ArchiveState | null> {
    const bytes = await this.#store.get(key, MAX_STATE_BYTES, {
      signal,
      attempts: OPENING_ATTEMPTS,
    });
    const state = bytes && parseArchiveState(bytes, locate(this.#store, key));
    if (state?.passphrase && state.passphrase !== this.#passphrase) {
      throw wrongNetwork(this.description, state.passphrase, this.#passphrase);
    }
    return state;
  }

  /** A checkpoint's file holds the headers of the ledgers up to it. */
  async header(
    sequence: number,
    signal: AbortSignal,
    checkpoint: number = sequence - (sequence % CHECKPOINT_FREQUENCY) + CHECKPOINT_FREQUENCY - 1,
  ): Promise<xdr.LedgerHeaderHistoryEntry> {
    const key = checkpointKey('ledger', checkpoint, 'xdr.gz');
    const origin = locate(this.#store, key);
    for await (const { records } of this.#records(key, signal)) {
      for (const record of records) {
        const entry = decodeHeader(record, origin);
        if (entry.header.value.ledgerSeq !== sequence) continue;
        if (sha256(entry.header.bytes).toString('hex') === entry.hash) return entry;
        throw new OperatorError(`${origin}: the header of ledger ${sequence} does not match its hash`);
      }
    }
    throw new OperatorError(`${origin} lacks the header of ledger ${sequence}`);
  }

  async *#records(
    key: string,
    signal: AbortSignal,
    onBytes?: (bytes: Buffer) => void,
  ): AsyncGenerator<BucketBatch> {
    const compressed = new ByteStream(this.#store.stream(key, { signal, attempts: this.#attempts }));
    const plain = new ByteStream(
      (async function* (): AsyncGenerator<Buffer> {
        for await (const chunk of decompress(compressed)) {
          onBytes?.(chunk);
          yield chunk;
        }
      })(),
    );
    try {
      for await (const records of readRecords(plain, MAX_RECORD_BYTES)) {
        signal.throwIfAborted();
        yield { records, compressedBytesRead: compressed.position };
      }
    } catch (error) {
      throw error instanceof FormatError ? error.at(locate(this.#store, key)) : error;
    } finally {
      plain.close();
      compressed.close();
    }
  }
}

function decodeHeader(record: Buffer, origin: string): xdr.LedgerHeaderHistoryEntry {
  try {
    return xdr.decode(xdr.LedgerHeaderHistoryEntry, record);
  } catch (error) {
    if (!(error instanceof xdr.XdrError)) throw error;
    const advice =
      error instanceof xdr.UnknownArmError ? '; upgrade Sextant, unless the file is corrupt' : '';
    throw new OperatorError(`${origin}: a ledger header cannot be read: ${error.message}${advice}`);
  }
}

function checkpointKey(category: string, sequence: number, extension: string): string {
  return archiveKey(category, sequence.toString(16).padStart(8, '0'), extension);
}

function bucketKey(hash: string): string {
  return archiveKey('bucket', hash, 'xdr.gz');
}

function archiveKey(category: string, hex: string, extension: string): string {
  return `${category}/${hex.slice(0, 2)}/${hex.slice(2, 4)}/${hex.slice(4, 6)}/${category}-${hex}.${extension}`;
}
