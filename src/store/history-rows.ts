import type { Ledger, LedgerClosing } from '../normalize/ledger.ts';
import { type Position, positionOf, Stage } from '../normalize/position.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { INDEXED_SUBJECTS } from '../subjects/indexed.ts';
import type { AnySubject } from '../subjects/subject.ts';
import { type TermLister, termLister } from '../subjects/terms.ts';
import { CopyRows } from './copy.ts';
import { hashKey, packClosing, packTransaction } from './formats.ts';
import { type BlockRows, PostingsBuilder } from './postings.ts';

/** COPY rows for the partitioned tables, by table name. */
export type HistoryRows = Record<'ledgers' | 'transactions' | 'postings', Uint8Array>;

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
  readonly #ledgers = new CopyRows();
  readonly #transactions = new CopyRows();
  readonly #postings = new PostingsBuilder();

  addTransaction(transaction: Transaction): void {
    const { innerHash } = transaction;
    this.#transactions
      .row(4)
      .bigint(transaction.id)
      .bigint(hashKey(transaction.parts.hash))
      .bigint(innerHash === null ? null : hashKey(innerHash))
      .bytea(packTransaction(transaction));
    for (const indexer of INDEXERS) {
      const { subject } = indexer;
      for (const stage of subject.stages) {
        this.#index(
          indexer,
          subject.ofTransaction?.(transaction, stage),
          positionOf(stage, transaction.parts.index),
        );
      }
    }
  }

  endLedger(ledger: Ledger, closing: LedgerClosing): void {
    this.#ledgers
      .row(9)
      .integer(ledger.sequence)
      .integer(ledger.successfulTransactionCount)
      .bigint(BigInt(ledger.closedAt))
      .integer(ledger.failedTransactionCount)
      .integer(ledger.operationCount)
      .integer(ledger.txSetOperationCount)
      .bytea(Buffer.from(ledger.hash, 'hex'))
      .bytea(ledger.header.bytes)
      .bytea(packClosing(closing));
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
    return {
      ledgers: this.#ledgers.finish(),
      transactions: this.#transactions.finish(),
      ...this.#postings.finish(),
    };
  }
}
