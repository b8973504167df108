// The stored form of the inverted index.
//
// A row of `postings` is one key in one ledger: entries of a 2-byte tag and a 3-byte position, in any order.
// A row of `posting_blocks` is one shared key in a block of ledgers, with a Bloom filter of its tags there.
// It lets a search for something that a busy address seldom does pass over all the other blocks.
import type { Position } from '../ingest/normalize/position.ts';
import type { Term } from '../subjects/terms.ts';
import { CopyRows } from './copy.ts';
import type { Database, Queryable } from './database.ts';
import { lockHead } from './head.ts';
import type { LedgerRange } from './ranges.ts';

export const BLOCK_LEDGERS = 64;
export const ENTRY_BYTES = 5;

const BLOOM_BYTES = 32;

/** Sets a tag's three bits. */
function addToBloom(blooms: Uint8Array, start: number, tag: number): void {
  for (let bits = Math.imul(tag + 1, 0x9e3779b1) >>> 8, left = 3; left > 0; bits >>= 8, left--) {
    blooms[start + ((bits & 0xff) >> 3)]! |= 1 << (bits & 7);
  }
}

/** The bits that a block must have to hold the term, as PostgreSQL reads a bit string. */
export function bloomOf({ tag }: Term): string {
  const bloom = Buffer.alloc(BLOOM_BYTES);
  addToBloom(bloom, 0, tag);
  return `x${bloom.toString('hex')}`;
}

export function positionsOf({ tag }: Term, entries: Buffer): Position[] {
  const positions: Position[] = [];
  for (let at = 0; at < entries.length; at += ENTRY_BYTES) {
    if (entries.readUInt16BE(at) === tag) positions.push(entries.readUIntBE(at + 2, 3));
  }
  return positions;
}

/** The three columns of `posting_blocks`, as PostgreSQL's text for arrays. */
export type BlockRows = [keys: string, blocks: string, blooms: string];

const RECENT_SLOTS = 1024;

/** Collects the terms of consecutive ledgers. */
export class PostingsBuilder {
  readonly #rows = new CopyRows();
  /** By key, the present ledger's entries: tag, position, tag, position and so on. */
  readonly #entries = new Map<number, { shared: boolean; entries: number[] }>();
  /** By block and key, where its filter starts in `#blooms`. */
  readonly #blocks = new Map<number, Map<number, number>>();
  #blooms = Buffer.alloc(1024 * BLOOM_BYTES);
  #bloomsLength = 0;
  #position: Position = 0;
  /** The key, tag and visit of terms just added. Most terms repeat within a visit; one that slips through is harmless. */
  readonly #recent = new Int32Array(3 * RECENT_SLOTS);
  #visit = 0;

  /** Says where the terms that follow occur. */
  moveTo(position: Position): void {
    this.#position = position;
    this.#visit++;
  }

  readonly add = (key: number, tag: number, shared: boolean): void => {
    const recent = this.#recent;
    const slot = 3 * ((key ^ tag) & (RECENT_SLOTS - 1));
    if (recent[slot] === key && recent[slot + 1] === tag && recent[slot + 2] === this.#visit) return;
    recent[slot] = key;
    recent[slot + 1] = tag;
    recent[slot + 2] = this.#visit;
    const row = this.#entries.get(key);
    if (!row) return void this.#entries.set(key, { shared, entries: [tag, this.#position] });
    row.shared ||= shared;
    row.entries.push(tag, this.#position);
  };

  endLedger(ledger: number): void {
    const block = ledger - (ledger % BLOCK_LEDGERS);
    // In key order, neighbouring rows go to the same page of the index.
    for (const key of new Int32Array([...this.#entries.keys()]).sort()) {
      const { shared, entries } = this.#entries.get(key)!;
      const length = (entries.length / 2) * ENTRY_BYTES;
      const out = this.#rows.row(3).integer(key).integer(ledger).column(length);
      const bloom = shared ? this.#bloomStart(block, key) : -1;
      for (let at = out.reserve(length), i = 0; i < entries.length; at += ENTRY_BYTES, i += 2) {
        out.view.setUint32(at + 1, entries[i + 1]!);
        out.view.setUint16(at, entries[i]!);
        if (shared) addToBloom(this.#blooms, bloom, entries[i]!);
      }
    }
    this.#entries.clear();
  }

  #bloomStart(block: number, key: number): number {
    let keys = this.#blocks.get(block);
    if (!keys) this.#blocks.set(block, (keys = new Map()));
    let start = keys.get(key);
    if (start === undefined) {
      keys.set(key, (start = this.#bloomsLength));
      this.#bloomsLength += BLOOM_BYTES;
      if (this.#bloomsLength > this.#blooms.length)
        this.#blooms = Buffer.concat([this.#blooms], 2 * this.#blooms.length);
    }
    return start;
  }

  finish(): { postings: Uint8Array; blocks: BlockRows } {
    const columns: [number[], number[], string[]] = [[], [], []];
    for (const [block, keys] of this.#blocks) {
      for (const [key, start] of keys) {
        columns[0].push(key);
        columns[1].push(block);
        columns[2].push(`x${this.#blooms.toString('hex', start, start + BLOOM_BYTES)}`);
      }
    }
    return {
      postings: this.#rows.finish(),
      blocks: columns.map((values) => `{${values.join()}}`) as BlockRows,
    };
  }
}

// Rows that gain nothing are left out beforehand: ON CONFLICT would lock, and so write, them all the same.
const MERGE_BLOCKS = `
  INSERT INTO posting_blocks AS b
  SELECT * FROM unnest($1::int[], $2::int[], $3::varbit[]) AS given(key, block, tags)
  WHERE (SELECT tags & given.tags FROM posting_blocks WHERE key = given.key AND block = given.block) IS DISTINCT FROM tags
  ON CONFLICT (key, block) DO UPDATE SET tags = b.tags | excluded.tags`;

/** To be called while the head is locked, since two writers of the same rows could deadlock. */
export async function mergeBlocks(client: Queryable, blocks: BlockRows): Promise<void> {
  await client.query(MERGE_BLOCKS, blocks);
}

const PRUNE_BLOCKS = `
  DELETE FROM posting_blocks b
  WHERE key BETWEEN $1 AND $2 AND block > $3 - ${BLOCK_LEDGERS} AND block <= $4 AND NOT EXISTS (
    SELECT FROM postings p WHERE p.key = b.key AND ledger >= block AND ledger < block + ${BLOCK_LEDGERS} OFFSET 0)`;

const KEYS_PRUNED_AT_ONCE = 2 ** 26;

/**
 * Removes the summaries in a range of ledgers that have no postings left. It takes the head's lock, as a
 * backfill relies on the summaries that it finds, and so works in slices that keep ingestion waiting briefly.
 */
export async function pruneBlocks(database: Database, { first, last }: LedgerRange): Promise<void> {
  for (let key = -(2 ** 31); key < 2 ** 31; key += KEYS_PRUNED_AT_ONCE) {
    await database.transaction(async (client) => {
      await lockHead(client);
      await client.query(PRUNE_BLOCKS, [key, key + KEYS_PRUNED_AT_ONCE - 1, first, last]);
    });
  }
}
