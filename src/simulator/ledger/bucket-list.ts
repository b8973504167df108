// Core's bucket lists, with merges that finish at once and entries in the order of their encoded keys.
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Entry } from './entries.ts';
import { encodeEntry, encodeKey, NO_EXT } from './entry-xdr.ts';
import type { Change } from './state.ts';

export const ZERO_HASH = '0'.repeat(64);
const LEVELS = 11;
const LAST_FRAGMENT = 0x80000000;

interface Item {
  status: 'init' | 'live' | 'dead';
  entry: Entry;
}

/** Items are found by their encoded key. */
type Items = Map<string, Item>;

export interface Bucket {
  items: Items;
  bytes: Buffer;
  hash: string;
}

const EMPTY: Bucket = { items: new Map(), bytes: Buffer.alloc(0), hash: ZERO_HASH };

/** Records in the framing of core's XDR files. */
export function framed(records: Buffer[]): Buffer {
  const writer = new xdr.Writer();
  for (const record of records) {
    writer.int32(record.length | LAST_FRAGMENT);
    writer.raw(record);
  }
  return writer.finish();
}

function hashOfHashes(hashes: string[]): string {
  return sha256(Buffer.from(hashes.join(''), 'hex')).toString('hex');
}

class BucketList {
  readonly levels = Array.from({ length: LEVELS }, () => ({ curr: EMPTY, snap: EMPTY }));
  readonly #type: xdr.BucketListType;

  constructor(type: xdr.BucketListType) {
    this.#type = type;
  }

  get hash(): string {
    return hashOfHashes(this.levels.map(({ curr, snap }) => hashOfHashes([curr.hash, snap.hash])));
  }

  add(ledger: number, protocol: number, changes: Change[]): void {
    for (let depth = LEVELS - 2; depth >= 0; depth--) {
      if (ledger % (2 * 4 ** depth) !== 0) continue;
      const [level, below] = [this.levels[depth]!, this.levels[depth + 1]!];
      below.curr = this.#merge(below.curr, level.snap.items, protocol);
      this.levels[depth] = { curr: EMPTY, snap: level.curr };
    }
    const items: Items = new Map();
    for (const change of changes) {
      const [before, after] = [this.#member(change.before), this.#member(change.after)];
      const entry = after ?? before;
      if (entry)
        items.set(encodeKey(entry).toString('latin1'), {
          status: after ? (before ? 'live' : 'init') : 'dead',
          entry,
        });
    }
    this.levels[0]!.curr = this.#merge(this.levels[0]!.curr, items, protocol);
  }

  #member(entry: Entry | undefined): Entry | undefined {
    return Boolean(entry?.archived) === (this.#type === 'hotArchive') ? entry : undefined;
  }

  /** CAP-20: an entry that is created and removed within one bucket has no record in it. */
  #merge(older: Bucket, newer: Items, protocol: number): Bucket {
    if (newer.size === 0) return older;
    const items = new Map(older.items);
    for (const [key, { status, entry }] of newer) {
      const was = items.get(key)?.status;
      if (was === 'init' && status === 'dead') items.delete(key);
      else
        items.set(key, {
          status: was === 'init' ? 'init' : was && status === 'init' ? 'live' : status,
          entry,
        });
    }
    const ext = protocol < 23 ? NO_EXT : { type: 1 as const, value: this.#type };
    const metadata = xdr.encode(xdr.BucketEntry, {
      type: 'metaentry',
      value: { ledgerVersion: protocol, ext },
    });
    const bytes = framed([
      metadata,
      ...[...items.keys()].toSorted().map((key) => this.#encode(items.get(key)!)),
    ]);
    return { items, bytes, hash: sha256(bytes).toString('hex') };
  }

  #encode({ status, entry }: Item): Buffer {
    if (this.#type === 'hotArchive')
      return xdr.encode(
        xdr.HotArchiveBucketEntry,
        status === 'dead'
          ? { type: 'hotArchiveLive', value: encodeKey(entry) }
          : { type: 'hotArchiveArchived', value: encodeEntry(entry) },
      );
    return xdr.encode(
      xdr.BucketEntry,
      status === 'dead'
        ? { type: 'deadentry', value: encodeKey(entry) }
        : { type: `${status}entry`, value: encodeEntry(entry) },
    );
  }
}

export class BucketLists {
  readonly live = new BucketList('live');
  readonly hotArchive = new BucketList('hotArchive');

  /** Adds a ledger's net changes, and returns the hash for its header. */
  add(ledger: number, protocol: number, changes: Change[]): string {
    this.live.add(ledger, protocol, changes);
    if (protocol < 23) return this.live.hash;
    this.hotArchive.add(ledger, protocol, changes);
    return hashOfHashes([this.live.hash, this.hotArchive.hash]);
  }
}
