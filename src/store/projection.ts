import type pg from 'pg';
import type { LatestChanges } from '../normalize/latest-changes.ts';
import type { Ledger } from '../normalize/ledger.ts';
import type { Transaction } from '../normalize/transaction.ts';
import type { Network } from '../stellar/network.ts';
import type { Head, LedgerRange, StateScope } from './head.ts';

export interface Collector<Rows> {
  /** Called for every transaction of a batch, in chain order. It must not hold on to the transaction. */
  addTransaction?(transaction: Transaction): void;
  /** Called after each ledger's transactions. */
  addLedger?(ledger: Ledger): void;
  /** `changes` has the last change of each entry in the batch. The result is cloned to the main thread. */
  finish(changes: LatestChanges): Rows;
}

export interface Commit {
  range: LedgerRange;
  /** As it was before this commit. */
  head: Head;
  /** False for history from before the state's ledger, which must not move state backwards. */
  advancesState: boolean;
}

/**
 * Tables that are kept up to date in the same transaction as history. Each ledger passes through exactly
 * once, in batches of consecutive ledgers, but batches may come in any order.
 */
export interface Projection<Rows = unknown> {
  /** Runs in a worker thread, with no database. */
  collect(options: { network: Network; stateScope: StateScope }): Collector<Rows>;
  /** Runs while the head is locked, so that no two writers overlap. */
  write(client: pg.ClientBase, rows: Rows, commit: Commit): Promise<void>;
}
