import { OperatorError } from '../../runtime/operator-error.ts';
import { parseChecksummed } from '../formats/checksummed.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { locate, type ObjectStore, type StoreRequest } from '../objects/object-store.ts';
import type { SourceSettings } from '../settings.ts';
import {
  batchKey,
  batchStart,
  describeLayout,
  FIRST_LEDGER,
  inferLayout,
  LAST_LEDGER,
  type LakeEntry,
  type LakeLayout,
  parseEntry,
  sameLayout,
  type Suffix,
} from './layout.ts';
import { MANIFEST_KEY, readManifest } from './manifest.ts';

export interface BatchFile {
  origin: string;
  bytes: Buffer;
}

type LakeSettings = Pick<SourceSettings, 'passphrase' | 'maxLedgerBytes'>;

const LISTING_PAGE = 1000;
/** Without a listing, a hole wider than this many ledgers looks like the tip. */
const MAX_PROBE_DISTANCE = 2 ** 16;
const MAX_FILE_BYTES = 2 ** 31 - 1;

/** A data lake whose layout is known: finds, fetches and unpacks its batches. */
export class Lake {
  readonly store: ObjectStore;
  readonly layout: LakeLayout;
  readonly #maxLedgerBytes: number;
  /** The one that was last found comes first. A lake that outlived a change of exporter has two. */
  #suffixes: Suffix[];

  constructor(store: ObjectStore, layout: LakeLayout, suffixes: Suffix[], maxLedgerBytes: number) {
    this.store = store;
    this.layout = layout;
    this.#suffixes = suffixes;
    this.#maxLedgerBytes = maxLedgerBytes;
  }

  /** Takes the layout from the manifest, the names or `given`, which must agree. Null if none of them tells. */
  static async open(
    store: ObjectStore,
    given: LakeLayout | undefined,
    settings: LakeSettings,
    request: StoreRequest,
  ): Promise<Lake | null> {
    const declared = await readManifest(store, settings.passphrase, request);
    const listed = declared ? null : await listedLayout(store, request);
    const found = declared ?? listed?.layout;
    if (found && given && !sameLayout(found, given)) {
      throw new OperatorError(
        `${declared ? locate(store, MANIFEST_KEY) : store.description} has ${describeLayout(found)}, not ${describeLayout(given)}`,
      );
    }
    const layout = found ?? given;
    if (!layout) return null;
    let suffixes: Suffix[] = found ? ['zst', 'zstd'] : ['zst', 'zstd', 'gz'];
    if (listed?.suffix === 'gz') suffixes = ['gz'];
    return new Lake(store, layout, suffixes, settings.maxLedgerBytes);
  }

  get suffix(): Suffix {
    return this.#suffixes[0] ?? 'zst';
  }

  async fetch(sequence: number, request: StoreRequest): Promise<BatchFile | null> {
    // The margin is for the batch's header and for bytes that do not compress.
    const maxBytes = Math.min(this.#maxLedgerBytes * this.layout.ledgersPerBatch + 2 ** 20, MAX_FILE_BYTES);
    return this.#find(sequence, async (key) => {
      const bytes = await this.store.get(key, maxBytes, request);
      return bytes && { origin: locate(this.store, key), bytes };
    });
  }

  async has(sequence: number, request: StoreRequest): Promise<boolean> {
    return (await this.#find(sequence, (key) => this.store.head(key, request))) !== null;
  }

  unpack({ origin, bytes }: BatchFile): AsyncGenerator<IdentifiedLedger> {
    return parseChecksummed(() => [bytes], { origin, maxLedgerBytes: this.#maxLedgerBytes, oneBatch: true });
  }

  /** Where a ledger's file should be, for messages. */
  locate(sequence: number): string {
    return locate(this.store, batchKey(this.layout, sequence, this.suffix));
  }

  /** The start of the oldest or newest batch, if the store can list and holds any. */
  async edge(which: 'oldest' | 'newest', request: StoreRequest): Promise<number | null> {
    return (await findEdge(this.store, which, request))?.batch.start ?? null;
  }

  /** The start of the newest batch. With no listing, it is searched for from the network's first ledgers. */
  async newest(request: StoreRequest): Promise<number | null> {
    const listed = await this.edge('newest', request);
    if (listed !== null) return listed;
    const genesis = batchStart(this.layout, FIRST_LEDGER);
    const first = (await this.has(genesis, request)) ? genesis : await this.#probeAfter(genesis, request);
    if (first === null) return null;
    const size = this.layout.ledgersPerBatch;
    let [present, step] = [first, size];
    for (; present + step <= LAST_LEDGER && (await this.has(present + step, request)); step *= 2)
      present += step;
    for (step /= 2; step >= size; step /= 2) if (await this.has(present + step, request)) present += step;
    return present;
  }

  /** The start of some batch after a ledger's own, which shows that the lake does not end there. */
  async later(sequence: number, request: StoreRequest): Promise<number | null> {
    const start = batchStart(this.layout, sequence);
    const newest = await this.edge('newest', request);
    if (newest === null) return this.store.remote ? this.#probeAfter(start, request) : null;
    return batchStart(this.layout, newest) > start ? newest : null;
  }

  async #probeAfter(start: number, request: StoreRequest): Promise<number | null> {
    for (let step = this.layout.ledgersPerBatch; step <= MAX_PROBE_DISTANCE; step *= 2) {
      if (await this.has(start + step, request)) return start + step;
    }
    return null;
  }

  async #find<T>(sequence: number, attempt: (key: string) => Promise<T | null>): Promise<T | null> {
    const start = batchStart(this.layout, sequence);
    // SEP-54 names the oldest batch from ledger 2, and its Go implementation from 0.
    const namedStarts =
      start === 0 && this.layout.ledgersPerBatch > FIRST_LEDGER ? [0, FIRST_LEDGER] : [start];
    for (const suffix of this.#suffixes) {
      for (const namedStart of namedStarts) {
        const found = await attempt(batchKey(this.layout, sequence, suffix, namedStart));
        if (found === null) continue;
        this.#suffixes = [suffix, ...this.#suffixes.filter((other) => other !== suffix)];
        return found;
      }
    }
    return null;
  }
}

/** The layout that the names in a store follow, if it can list them and they follow one. */
export async function listedLayout(
  store: ObjectStore,
  request: StoreRequest,
): Promise<{ layout: LakeLayout; suffix: Suffix | null } | null> {
  const edge = await findEdge(store, 'newest', request);
  const layout = edge && inferLayout(edge.partition, edge.batch);
  return layout && { layout, suffix: edge.batch.suffix };
}

async function findEdge(
  store: ObjectStore,
  which: 'oldest' | 'newest',
  request: StoreRequest,
): Promise<{ partition: LakeEntry | null; batch: LakeEntry } | null> {
  const entriesOf = async (folder: string): Promise<LakeEntry[]> => {
    let names = await store.list(
      folder,
      which === 'newest' && store.remote ? LISTING_PAGE : Infinity,
      request,
    );
    // SEP-54's names put the newest on the first page; ledgerexporter's do not.
    if (names?.length === LISTING_PAGE && !names.some((name) => name.includes('--'))) {
      names = await store.list(folder, Infinity, request);
    }
    const entries = (names ?? []).map(parseEntry).filter((entry) => entry !== null);
    return entries.sort((a, b) => (which === 'newest' ? b.start - a.start : a.start - b.start));
  };
  for (const entry of await entriesOf('')) {
    if (entry.suffix) return { partition: null, batch: entry };
    const batch = (await entriesOf(entry.name)).find(({ suffix }) => suffix !== null);
    if (batch) return { partition: entry, batch };
  }
  return null;
}
