import { type EntryType, sponsorOf } from '../../normalize/entry-change.ts';
import type { LatestChanges } from '../../normalize/latest-changes.ts';
import type { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { TableRows } from '../copy-table.ts';
import type { StateScope } from '../head.ts';
import { HOLDER_TABLES, MARKET_TABLES } from './classic-tables.ts';
import { CONTRACT_TABLES } from './contract-tables.ts';
import type { StateTable, Stored } from './table.ts';

export const STATE_TABLES: readonly StateTable[] = [...HOLDER_TABLES, ...MARKET_TABLES, ...CONTRACT_TABLES];

export function tablesInScope(scope: StateScope): readonly StateTable[] {
  return { all: STATE_TABLES, markets: MARKET_TABLES, none: [] }[scope];
}

/** An array of values for each key column. */
type KeyArrays = string[][];

/** What is to change in one table. */
interface TableChanges {
  removed: KeyArrays;
  /** In COPY format: rows that are not there, at least once `removed` has gone, and rows that may be. */
  added: Uint8Array;
  replaced: Uint8Array;
  /** Evicted entries whose value is not at hand. */
  archived: KeyArrays;
}

/** By the table's name. */
export type StateRows = Map<string, TableChanges>;

interface Pending {
  table: StateTable;
  removed: KeyArrays;
  added: TableRows<unknown>;
  replaced: TableRows<unknown>;
  archived: KeyArrays;
}

type KeyLike = xdr.LedgerKey | xdr.LedgerEntryData;

/** Turns entries and removals into rows, for ledgers and buckets alike. What is out of scope is passed over. */
export class StateRowsBuilder {
  readonly #network: Network;
  readonly #pending: Map<EntryType, Pending[]>;

  constructor(network: Network, scope: StateScope) {
    this.#network = network;
    const pending = tablesInScope(scope).map((table): Pending => {
      const arrays = (): KeyArrays => Object.keys(table.keyColumns).map(() => []);
      return {
        table,
        removed: arrays(),
        added: table.copy.rows(),
        replaced: table.copy.rows(),
        archived: arrays(),
      };
    });
    this.#pending = Map.groupBy(pending, ({ table }) => table.entryType);
  }

  /** Whether entries of this type are in scope, so that others need not be decoded. */
  keeps(type: EntryType): boolean {
    return this.#pending.has(type);
  }

  /** For an entry that is known to have no rows yet. */
  add(entry: xdr.Encoded<xdr.LedgerEntry>): void {
    const { data } = entry.value;
    const stored = this.#stored(entry, false);
    for (const { table, added } of this.#of(data)) table.write(added, data.value, stored);
  }

  replace(entry: xdr.Encoded<xdr.LedgerEntry>, archived = false): void {
    const { data } = entry.value;
    const stored = this.#stored(entry, archived);
    for (const { table, removed, added, replaced } of this.#of(data)) {
      if (table.rowsVary) addKey(removed, table, data);
      table.write(table.rowsVary ? added : replaced, data.value, stored);
    }
  }

  remove(key: KeyLike): void {
    for (const { table, removed } of this.#of(key)) addKey(removed, table, key);
  }

  archive(key: KeyLike): void {
    for (const { table, archived } of this.#of(key)) addKey(archived, table, key);
  }

  #of({ type }: KeyLike): Pending[] {
    return this.#pending.get(type) ?? [];
  }

  #stored(entry: xdr.Encoded<xdr.LedgerEntry>, archived: boolean): Stored {
    const lastModified = entry.value.lastModifiedLedgerSeq;
    return { entry, lastModified, sponsor: sponsorOf(entry), archived, network: this.#network };
  }

  finish(): StateRows {
    return new Map(
      [...this.#pending.values()]
        .flat()
        .map(({ table, added, replaced, ...keys }) => [
          table.name,
          { ...keys, added: added.finish(), replaced: replaced.finish() },
        ]),
    );
  }
}

function addKey(arrays: KeyArrays, table: StateTable, key: KeyLike): void {
  table.keyOf(key.value as xdr.LedgerKey['value']).forEach((value, i) => arrays[i]!.push(value));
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
