import { type EntryType, sponsorOf } from '../../ingest/normalize/entry-change.ts';
import type { LatestChanges } from '../../ingest/normalize/latest-changes.ts';
import type { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { CopyRows } from '../copy.ts';
import type { StateScope } from '../head.ts';
import { HOLDER_TABLES, MARKET_TABLES } from './classic-tables.ts';
import { CONTRACT_TABLES } from './contract-tables.ts';
import type { StateTable } from './table.ts';

export const STATE_TABLES: readonly StateTable[] = [...HOLDER_TABLES, ...MARKET_TABLES, ...CONTRACT_TABLES];

export function tablesInScope(scope: StateScope): readonly StateTable[] {
  return { all: STATE_TABLES, markets: MARKET_TABLES, none: [] }[scope];
}

/** An array of values for each key column. */
export type KeyArrays = string[][];

/** What is to change in one table. No key occurs twice. */
export interface TableRows {
  /** Their rows are deleted before `added` is copied in. */
  cleared: KeyArrays;
  added: Uint8Array;
  /** Evicted entries whose value is not at hand. */
  archived: KeyArrays;
}

/** By the table's name. */
export type StateRows = Map<string, TableRows>;

interface Pending {
  table: StateTable;
  cleared: KeyArrays;
  added: CopyRows;
  archived: KeyArrays;
}

export type KeyLike = xdr.LedgerKey | xdr.LedgerEntryData;

/** Turns entries and removals into rows, for ledgers and buckets alike. What is out of scope is passed over. */
export class StateRowsBuilder {
  readonly #network: Network;
  readonly #pending: Map<EntryType, Pending[]>;

  constructor(network: Network, scope: StateScope) {
    this.#network = network;
    const pending = tablesInScope(scope).map((table): Pending => {
      const arrays = (): KeyArrays => Object.keys(table.keyColumns).map(() => []);
      return { table, cleared: arrays(), added: new CopyRows(), archived: arrays() };
    });
    this.#pending = Map.groupBy(pending, ({ table }) => table.entryType);
  }

  /** Whether entries of this type are in scope, so that others need not be decoded. */
  keeps(type: EntryType): boolean {
    return this.#pending.has(type);
  }

  /** For an entry that is known to have no rows yet. */
  add(entry: xdr.Encoded<xdr.LedgerEntry>, archived = false): void {
    const { data, lastModifiedLedgerSeq: lastModified } = entry.value;
    const stored = { entry, lastModified, sponsor: sponsorOf(entry), archived, network: this.#network };
    for (const { table, added } of this.#pending.get(data.type) ?? []) table.write(added, data.value, stored);
  }

  replace(entry: xdr.Encoded<xdr.LedgerEntry>, archived = false): void {
    this.remove(entry.value.data);
    this.add(entry, archived);
  }

  remove(key: KeyLike): void {
    this.#list('cleared', key);
  }

  archive(key: KeyLike): void {
    this.#list('archived', key);
  }

  #list(list: 'cleared' | 'archived', key: KeyLike): void {
    for (const pending of this.#pending.get(key.type) ?? []) {
      const values = pending.table.keyOf(key.value as xdr.LedgerKey['value']);
      values.forEach((value, i) => pending[list][i]!.push(value));
    }
  }

  finish(): StateRows {
    return new Map(
      [...this.#pending.values()]
        .flat()
        .map(({ table, added, ...keys }) => [table.name, { ...keys, added: added.finish() }]),
    );
  }
}

export function rowsOfChanges(changes: LatestChanges, network: Network, scope: StateScope): StateRows {
  const builder = new StateRowsBuilder(network, scope);
  for (const { key, entry, evicted } of changes.values()) {
    if (!builder.keeps(xdr.LedgerEntryType.read(key.reader()))) continue;
    const archived = evicted && isArchivable(key.value);
    if (entry && (archived || !evicted)) builder.replace(entry.detached(), archived);
    else if (archived) builder.archive(key.value);
    else builder.remove(key.value);
  }
  return builder.finish();
}

/** Eviction archives code and persistent data, and deletes temporary data and TTLs. */
function isArchivable({ type, value }: xdr.LedgerKey): boolean {
  return type === 'contractCode' || (type === 'contractData' && value.durability === 'persistent');
}
