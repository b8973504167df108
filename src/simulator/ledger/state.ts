import type { AssetId } from '../../stellar/asset.ts';
import { type Entry, type EntryType, idOf, type Key } from './entries.ts';

export interface Change {
  before: Entry | undefined;
  after: Entry | undefined;
  /** The entry as it came back from expiry, before any further change. */
  restored?: Entry;
}

/** The header's fields that applying a ledger reads or moves. */
export interface Header {
  ledgerSeq: number;
  ledgerVersion: number;
  closeTime: bigint;
  baseFee: number;
  baseReserve: number;
  maxTxSetSize: number;
  totalCoins: bigint;
  feePool: bigint;
  inflationSeq: number;
  idPool: bigint;
}

interface Journal {
  header: Header;
  changes: Map<string, Change>;
}

/**
 * Ledger entries under nested journals. An entry is copied when a journal first writes it, so the
 * entries of a committed change are never modified afterwards.
 */
export class LedgerState {
  readonly header: Header;
  readonly #entries = new Map<string, Entry>();
  readonly #books = new Map<string, Map<string, Entry<'offer'>>>();
  readonly #journals: Journal[] = [];

  constructor(header: Header) {
    this.header = header;
  }

  /** For reading only. It finds archived entries too. */
  get<K extends Key>(key: K): Entry<K['type']> | undefined {
    return this.#entries.get(idOf(key)) as Entry<K['type']> | undefined;
  }

  /** Every entry outside the hot archive, or those of one type. */
  all<T extends EntryType = EntryType>(type?: T): Entry<T>[] {
    const live = this.#entries.values().filter((entry) => !entry.archived && (!type || entry.type === type));
    return live.toArray() as Entry<T>[];
  }

  offers(selling: AssetId, buying: AssetId): Iterable<Readonly<Entry<'offer'>>> {
    return this.#books.get(`${selling}/${buying}`)?.values() ?? [];
  }

  /** An existing entry, to be changed in place until the next `begin` or `commit`. */
  edit<K extends Key>(key: K): Entry<K['type']> {
    const id = idOf(key);
    const entry = this.#entries.get(id);
    if (!entry) throw new Error(`The simulated ledger has no entry ${id}`);
    return (this.#journal.changes.has(id) ? entry : this.put(entry)) as Entry<K['type']>;
  }

  put<E extends Entry>(entry: E): E {
    const copy = { ...entry, lastModified: this.header.ledgerSeq };
    this.#write(idOf(entry), copy);
    return copy;
  }

  remove(key: Key): void {
    this.#write(idOf(key), undefined);
  }

  archive(entry: Entry): void {
    this.#write(idOf(entry), { ...entry, archived: true });
  }

  restore(entry: Entry): void {
    const restored = this.put({ ...entry, archived: false });
    this.#journal.changes.get(idOf(entry))!.restored = { ...restored };
  }

  begin(): void {
    this.#journals.push({ header: { ...this.header }, changes: new Map() });
  }

  commit(): Change[] {
    const { changes } = this.#journals.pop()!;
    const outer = this.#journals.at(-1)?.changes;
    for (const [id, change] of changes) {
      const earlier = outer?.get(id);
      if (earlier) earlier.after = change.after;
      else outer?.set(id, { ...change });
    }
    return [...changes.values()].filter((change) => change.before ?? change.after ?? change.restored);
  }

  rollback(): void {
    const { header, changes } = this.#journals.pop()!;
    for (const [id, { before }] of changes) this.#set(id, before);
    Object.assign(this.header, header);
  }

  /** What `work` changes. If it throws, nothing changes. */
  track(work: () => void): Change[] {
    const depth = this.#journals.length;
    this.begin();
    try {
      work();
    } catch (error) {
      while (this.#journals.length > depth) this.rollback();
      throw error;
    }
    return this.commit();
  }

  get #journal(): Journal {
    return this.#journals.at(-1)!;
  }

  #write(id: string, after: Entry | undefined): void {
    const before = this.#set(id, after);
    const change = this.#journal.changes.get(id);
    if (change) change.after = after;
    else this.#journal.changes.set(id, { before, after });
  }

  #set(id: string, entry: Entry | undefined): Entry | undefined {
    const previous = this.#entries.get(id);
    if (previous?.type === 'offer') this.#book(previous).delete(id);
    if (entry?.type === 'offer') this.#book(entry).set(id, entry);
    if (entry) this.#entries.set(id, entry);
    else this.#entries.delete(id);
    return previous;
  }

  #book({ selling, buying }: Entry<'offer'>): Map<string, Entry<'offer'>> {
    const pair = `${selling}/${buying}`;
    if (!this.#books.has(pair)) this.#books.set(pair, new Map());
    return this.#books.get(pair)!;
  }
}
