import type { ContractEvent, Ledger, StorageChange, Transfer } from './records.ts';
import type { ReadonlyTable, Table, TableDefinitions } from './tables.ts';

/** The filter of the subscription of the same name, as JSON, without its range of ledgers or time. */
export type Filter = Readonly<Record<string, unknown>>;

export interface ProcessorContext<Tables extends TableDefinitions> {
  readonly tables: { readonly [Name in keyof Tables]: Table<Tables[Name]> };
  /** Logs a warning, passes it to `onWarning`, and goes on. */
  readonly warn: (message: string) => void;
}

export interface StartContext<Tables extends TableDefinitions> {
  readonly tables: { readonly [Name in keyof Tables]: ReadonlyTable<Tables[Name]> };
  /** The last ledger whose writes are in the tables; null if there is none. */
  readonly ledger: number | null;
}

export interface Warning {
  readonly message: string;
  /** The ledger that was being handled; null if none was. */
  readonly ledger: number | null;
}

export interface Ending {
  /** After `INTERRUPTED`, as by a restart of the database, this process or another starts it again. */
  readonly reason: 'SHUTDOWN' | 'INTERRUPTED' | 'ERROR';
  /** Null for a shutdown. */
  readonly message: string | null;
}

/** A promise is awaited before anything else is handled. */
type Done = void | Promise<void>;

export interface Processor<Tables extends TableDefinitions = TableDefinitions> {
  /** Letters, digits, `_` and `-`. The table `daily` of the processor `volume` is `volume_daily` in GraphQL. */
  readonly name: string;
  /** A whole number from 1. Each version starts with empty tables, and catches up from indexed history. */
  readonly version: number;
  readonly tables: Tables;
  /** Which records each handler is given. Without a filter, it is given what a subscription without one is. */
  readonly filter?: {
    readonly events?: Filter;
    readonly transfers?: Filter;
    readonly storageChanges?: Filter;
  };
  /** Where a new version begins: the oldest ledger held, unless given. */
  readonly fromLedger?: number;

  /** Called each time that a process starts running the processor. Rebuild here whatever is kept in memory. */
  onStart?(context: StartContext<Tables>): Done;
  onEvent?(event: ContractEvent, context: ProcessorContext<Tables>): Done;
  onTransfer?(transfer: Transfer, context: ProcessorContext<Tables>): Done;
  onStorageChange?(change: StorageChange, context: ProcessorContext<Tables>): Done;
  /** Called for every ledger, after its events, transfers and storage changes. */
  onLedger?(ledger: Ledger, context: ProcessorContext<Tables>): Done;
  onWarning?(warning: Warning): Done;
  /** Called once for each start, unless the process is killed. */
  onEnd?(ending: Ending): Done;
}

/** Gives a processor's handlers the types of its tables. A processor's file exports the result. */
export function defineProcessor<const Tables extends TableDefinitions>(
  processor: Processor<Tables>,
): Processor<Tables> {
  return processor;
}
