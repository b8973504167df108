// The stored form of the inverted index.
//
// A row of `postings` is one key in one ledger: entries of a 2-byte tag and a 3-byte position, in any order.
// A row of `posting_blocks` is one shared key in a block of ledgers, with a Bloom filter of its tags there.
// It lets a search for something that a busy address seldom does pass over all the other blocks.
import type { Position } from '../normalize/position.ts';
import { growBuffer } from '../runtime/grow-buffer.ts';
import type { Term } from '../subjects/terms.ts';
import { CopyRows } from './copy.ts';
import type { Database, Queryable } from './database.ts';
import { lockHead } from './head.ts';
import type { LedgerRange } from './ranges.ts';

export const BLOCK_LEDGERS = 64;
export const ENTRY_BYTES = 5;

const BLOOM_BYTES = 32;

/** Sets a tag's three bits. */
function addToBloom(bloom: Uint8Array, tag: number): void {
  for (let bits = Math.imul(tag + 1, 0x9e3779b1) >>> 8, left = 3; left > 0; bits >>= 8, left--) {
    bloom[(bits & 0xff) >> 3]! |= 1 << (bits & 7);
  }
}

/** The bits that a block must have to hold the term, as PostgreSQL reads a bit string. */
export function bloomOf({ tag }: Term): string {
  const bloom = Buffer.alloc(BLOOM_BYTES);
  addToBloom(bloom, tag);
  return bitString(bloom);
}

function bitString(bloom: Buffer): string {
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

/** The numbers that are noted for each occurrence of a term. */
const [KEY, TAG, POSITION, LEDGER, NOTE_LENGTH] = [0, 1, 2, 3, 4];
const SHARED = 1 << 16;

/** Collects the terms of consecutive ledgers. Noting them all and sorting once costs less than a map of keys. */
export class PostingsBuilder {
  #notes = new Int32Array(1024 * NOTE_LENGTH);
  #length = 0;
  #ledgerStart = 0;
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
    const at = this.#length;
    if (at === this.#notes.length)
      this.#notes = new Int32Array(growBuffer(this.#notes, 2 * this.#notes.byteLength));
    this.#notes[at + KEY] = key;
    this.#notes[at + TAG] = shared ? tag | SHARED : tag;
    this.#notes[at + POSITION] = this.#position;
    this.#length += NOTE_LENGTH;
  };

  endLedger(ledger: number): void {
    for (; this.#ledgerStart < this.#length; this.#ledgerStart += NOTE_LENGTH)
      this.#notes[this.#ledgerStart + LEDGER] = ledger;
  }

  /** In the order of key and ledger, a key's rows share their pages, in the table and in its index. */
  finish(): { postings: Uint8Array; blocks: BlockRows } {
    const order = orderByKey(this.#notes, this.#length);
    return { postings: postingRows(this.#notes, order), blocks: blockRows(this.#notes, order) };
  }
}

const DIGIT_BITS = 11;
const LAST_DIGIT = (1 << DIGIT_BITS) - 1;

/** Where each note starts. A radix sort is stable, so a key's notes stay in chain order. */
function orderByKey(notes: Int32Array, length: number): Int32Array {
  let order = new Int32Array(length / NOTE_LENGTH);
  let sorted = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) order[i] = i * NOTE_LENGTH;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Int32Array(LAST_DIGIT + 2);
    for (let at = 0; at < length; at += NOTE_LENGTH)
      starts[((notes[at + KEY]! >>> shift) & LAST_DIGIT) + 1]!++;
    for (let digit = 1; digit <= LAST_DIGIT; digit++) starts[digit]! += starts[digit - 1]!;
    for (let i = 0; i < order.length; i++)
      sorted[starts[(notes[order[i]! + KEY]! >>> shift) & LAST_DIGIT]!++] = order[i]!;
    [order, sorted] = [sorted, order];
  }
  return order;
}

/** Where the run of notes ends that begins at `start`, has its key, and lies before a ledger. */
function endOfRun(notes: Int32Array, order: Int32Array, start: number, beforeLedger: number): number {
  const key = notes[order[start]! + KEY];
  let end = start + 1;
  while (
    end < order.length &&
    notes[order[end]! + KEY] === key &&
    notes[order[end]! + LEDGER]! < beforeLedger
  )
    end++;
  return end;
}

function postingRows(notes: Int32Array, order: Int32Array): Uint8Array {
  const rows = new CopyRows();
  for (let i = 0; i < order.length;) {
    const ledger = notes[order[i]! + LEDGER]!;
    const end = endOfRun(notes, order, i, ledger + 1);
    const length = (end - i) * ENTRY_BYTES;
    const out = rows
      .row(3)
      .integer(notes[order[i]! + KEY]!)
      .integer(ledger)
      .column(length);
    for (let at = out.reserve(length); i < end; at += ENTRY_BYTES, i++) {
      out.view.setUint32(at + 1, notes[order[i]! + POSITION]!);
      out.view.setUint16(at, notes[order[i]! + TAG]!);
    }
  }
  return rows.finish();
}

function blockRows(notes: Int32Array, order: Int32Array): BlockRows {
  const columns: [number[], number[], string[]] = [[], [], []];
  const bloom = Buffer.alloc(BLOOM_BYTES);
  for (let i = 0; i < order.length;) {
    const first = order[i]!;
    const block = notes[first + LEDGER]! - (notes[first + LEDGER]! % BLOCK_LEDGERS);
    let shared = false;
    for (const end = endOfRun(notes, order, i, block + BLOCK_LEDGERS); i < end; i++) {
      const tag = notes[order[i]! + TAG]!;
      if (tag < SHARED) continue;
      addToBloom(bloom, tag - SHARED);
      shared = true;
    }
    if (!shared) continue;
    columns[0].push(notes[first + KEY]!);
    columns[1].push(block);
    columns[2].push(bitString(bloom));
    bloom.fill(0);
  }
  return columns.map((values) => `{${values.join()}}`) as BlockRows;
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
    SELECT FROM postings p WHERE p.key = b.key AND ledger >= block AND ledger < block + ${BLOCK_LEDGERS}
      AND ledger > $3 - ${BLOCK_LEDGERS} AND ledger < $4 + ${BLOCK_LEDGERS} OFFSET 0)`;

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
