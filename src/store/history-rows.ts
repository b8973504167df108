import type { Ledger, LedgerClosing } from '../normalize/ledger.ts';
import { type Position, positionOf, Stage } from '../normalize/position.ts';
import { type LedgerRow, ledgerRow } from '../normalize/rows/ledger-row.ts';
import type { TransactionColumns, TransactionRow } from '../normalize/rows/transaction-row.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { INDEXED_SUBJECTS } from '../subjects/indexed.ts';
import { type AnySubject, RECORD_TABLES, type RecordTable } from '../subjects/subject.ts';
import { type TermLister, termLister } from '../subjects/terms.ts';
import { bigint, bytea } from './column-types.ts';
import type { TableRows } from './copy-table.ts';
import { hashKey, packClosing, packTransaction } from './formats.ts';
import { LEDGERS, RECORDS, TRANSACTIONS } from './history-columns.ts';
import { type BlockRows, PostingsBuilder } from './postings.ts';
import type { Ledger as LedgerModel, Transaction as TransactionModel } from '../models/generated/client.ts';

const STORED_LEDGERS = LEDGERS.with<Omit<LedgerModel, keyof LedgerRow | 'closing'> & { closing: Buffer }>({
  closeTime: bigint,
  hashBytes: bytea,
  closing: bytea,
});

const STORED_TRANSACTIONS = TRANSACTIONS.with<
  Omit<TransactionModel, keyof TransactionColumns | 'body'> & { body: Buffer }
>({ hashKey: bigint, innerHashKey: bigint, body: bytea });

export type HistoryTableName = RecordTable | 'ledgers' | 'transactions' | 'postings';

/** COPY rows for the partitioned tables. A table that is not filled has none. */
export type HistoryRows = Record<HistoryTableName, Uint8Array>;

/** For `copyInto`: a history table, or another with the same columns. */
export function copyTarget(table: HistoryTableName, name: string = table): string {
  if (table === 'postings') return name;
  return { ledgers: STORED_LEDGERS, transactions: STORED_TRANSACTIONS, ...RECORDS }[table].target(name);
}

interface Indexer {
  subject: AnySubject;
  listTerms: TermLister;
}

const INDEXERS: Indexer[] = INDEXED_SUBJECTS.map((subject) => ({
  subject,
  listTerms: termLister(subject.indexes.filter((index) => !index.borrowed)),
}));

/** Turns ledgers into rows. A ledger's transactions come first, then `endLedger`. */
export class HistoryRowsBuilder {
  readonly #ledgers = STORED_LEDGERS.rows();
  readonly #transactions = STORED_TRANSACTIONS.rows();
  readonly #records: Partial<Record<string, TableRows<unknown>>>;
  readonly #postings = new PostingsBuilder();

  constructor(tables: readonly RecordTable[]) {
    this.#records = Object.fromEntries(
      tables.map((table) => [table, RECORDS[table].rows() as TableRows<unknown>]),
    );
  }

  addTransaction(transaction: Transaction): void {
    for (const indexer of INDEXERS) {
      const { subject } = indexer;
      const rows = this.#records[subject.name];
      for (const stage of subject.stages) {
        const items = subject.ofTransaction!(transaction, stage);
        this.#index(indexer, items, positionOf(stage, transaction.parts.index));
        if (subject.table === 'transactions') this.#store(items[0] as TransactionRow, transaction);
        else if (rows) for (const item of items) rows.add(item);
      }
    }
  }

  #store(row: TransactionRow, transaction: Transaction): void {
    const { innerHash } = transaction;
    this.#transactions.add(
      Object.assign(row, {
        hashKey: hashKey(row.hash),
        innerHashKey: innerHash === null ? null : hashKey(innerHash),
        body: packTransaction(transaction),
      }),
    );
  }

  endLedger(ledger: Ledger, closing: LedgerClosing): void {
    this.#ledgers.add({
      ...ledgerRow(ledger),
      closeTime: BigInt(ledger.closedAt),
      hashBytes: Buffer.from(ledger.hash, 'hex'),
      closing: packClosing(closing),
    });
    for (const indexer of INDEXERS) {
      const { subject } = indexer;
      this.#index(indexer, subject.ofLedger?.(ledger), positionOf(Stage.OPEN, 0));
      this.#index(indexer, subject.ofClosing?.(closing), positionOf(Stage.CLOSE, 0));
    }
    this.#postings.endLedger(ledger.sequence);
  }

  #index({ subject, listTerms }: Indexer, items: readonly unknown[] | undefined, position: Position): void {
    if (!items?.length) return;
    this.#postings.moveTo(position);
    for (const item of items) listTerms(subject.facetsOf(item), this.#postings.add);
  }

  finish(): HistoryRows & { blocks: BlockRows } {
    const records = RECORD_TABLES.map((table) => [table, this.#records[table]?.finish() ?? new Uint8Array()]);
    return {
      ledgers: this.#ledgers.finish(),
      transactions: this.#transactions.finish(),
      ...(Object.fromEntries(records) as Record<RecordTable, Uint8Array>),
      ...this.#postings.finish(),
    };
  }
}

/** The buffers that a thread can hand over instead of copying. Short ones share Node's pool, which it cannot. */
export function ownedBuffers({ blocks: _, ...rows }: HistoryRows & { blocks: BlockRows }): ArrayBuffer[] {
  return Object.values(rows)
    .filter(({ length }) => length > Buffer.poolSize)
    .map(({ buffer }) => buffer as ArrayBuffer);
}
