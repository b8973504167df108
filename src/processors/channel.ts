// Calls between a processor's thread and the main one.
import type { ShapedNode } from '../schema/nodes/shape.ts';
import type { Cells, ProcessorSpec, RowQuery, TableWrites } from '../store/processor-tables.ts';
import type { Writes } from '../store/processors.ts';
import type { Ending, Filter } from './api/processor.ts';

export const HANDLERS = {
  events: 'onEvent',
  transfers: 'onTransfer',
  storageChanges: 'onStorageChange',
  ledgers: 'onLedger',
} as const;

export type HandledKind = keyof typeof HANDLERS;

/** A processor without its code. */
export interface Declaration extends ProcessorSpec {
  fromLedger: number | null;
  /** For each kind that has a handler. */
  filters: [HandledKind, Filter][];
}

export interface LedgerWork {
  sequence: number;
  records: { kind: HandledKind; node: ShapedNode }[];
}

export interface ThreadCalls {
  load(file: string): Promise<Declaration>;
  start(ledger: number | null): Promise<void>;
  /** Handles and commits these ledgers. The others up to `through` have nothing for this processor. */
  handle(ledgers: LedgerWork[], through: number): Promise<void>;
  warn(message: string): Promise<void>;
  end(ending: Ending): Promise<void>;
}

export interface HostCalls {
  /** As the table would be after the writes that are `pending`. */
  read(table: string, query: RowQuery, pending: TableWrites | null): Promise<Cells[]>;
  transactions(ledger: number): Promise<ShapedNode[]>;
  commit(ledger: number, writes: Writes): Promise<void>;
  logWarning(message: string, ledger: number | null): Promise<void>;
}
