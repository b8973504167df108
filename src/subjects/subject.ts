import type { Ledger, LedgerClosing } from '../normalize/ledger.ts';
import type { TransactionStage } from '../normalize/position.ts';
import type { Transaction } from '../normalize/transaction.ts';
import type { Network } from '../stellar/network.ts';
import type { Key } from './key.ts';
import type { Condition, Facets, RangeFilter, Selection } from './selection.ts';

/** The facets whose combined values are written to the postings table. An index of no facets lists everything. */
export interface Index {
  /** Part of the stored format: terms are hashes of it and of facet values. */
  name: string;
  facets: readonly string[];
  /** Another subject writes the same terms for the same transactions. */
  borrowed?: true;
  /** Ledgers that an older release indexed lack its terms until they are reindexed. */
  recent?: true;
}

/** The tables that `--tables` chooses among. */
export const RECORD_TABLES = ['operations', 'effects', 'trades', 'events', 'transfers'] as const;

export type RecordTable = (typeof RECORD_TABLES)[number];

export function isRecordTable(name: string | undefined): name is RecordTable {
  return RECORD_TABLES.includes(name as RecordTable);
}

/**
 * A kind of history, and how its records are derived from transactions and ledgers. Queries, subscriptions,
 * webhooks, processors and exports all filter them through `select`.
 */
export interface Subject<Item, Filter extends RangeFilter = RangeFilter> {
  readonly name: string;
  /** Set where its records are a model's rows, which are read from this table wherever it is filled. */
  readonly table?: RecordTable | 'ledgers' | 'transactions';
  ofLedger?(ledger: Ledger): readonly Item[];
  /** The stages in which `ofTransaction` can find anything. */
  readonly stages: readonly TransactionStage[];
  ofTransaction?(transaction: Transaction, stage: TransactionStage): readonly Item[];
  ofClosing?(closing: LedgerClosing): readonly Item[];

  keyOf(item: Item): Key;
  formatKey(key: Key): string;
  /** Set where the keys of the FEES and REFUNDS stages count events, and so do not tell their transaction. */
  readonly numberedByLedger?: true;

  facetsOf(item: Item): Facets;
  readonly indexes: readonly Index[];
  /** For ledgers that an older release indexed: conditions that cover the records which its postings leave out. */
  olderConditions?(conditions: readonly Condition[], network: Network): Condition[];
  select(filter: Filter, network: Network): Selection<Item>;
}

export type AnySubject = Subject<unknown, never>;

export function idOf<Item>(subject: Subject<Item, never>, item: Item): string {
  return subject.formatKey(subject.keyOf(item));
}

/** Indexes named after their subject and facets. */
export function indexes(subject: string, ...facetLists: string[][]): Index[] {
  return facetLists.map((facets) => ({ name: [subject, ...facets].join('/'), facets }));
}

export function recent(subject: string, ...facetLists: string[][]): Index[] {
  return indexes(subject, ...facetLists).map((index) => ({ ...index, recent: true }));
}

export function borrowed(subject: string, ...facetLists: string[][]): Index[] {
  return indexes(subject, ...facetLists).map((index) => ({ ...index, borrowed: true }));
}
