import type { Ledger, LedgerClosing } from '../ingest/normalize/ledger.ts';
import { type Position, POSITION_BYTES, positionOf, Stage } from '../ingest/normalize/position.ts';
import type { Transaction } from '../ingest/normalize/transaction.ts';
import { INDEXED_SUBJECTS } from '../subjects/indexed.ts';
import type { AnySubject } from '../subjects/subject.ts';
import { type Term, type TermLister, termLister } from '../subjects/terms.ts';
import { CopyRows } from './copy.ts';
import { hashKey, packClosing, packTransaction } from './formats.ts';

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
  readonly #postings = new CopyRows();
  readonly #terms = new LedgerTerms();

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
        this.#terms.add(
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
      this.#terms.add(indexer, subject.ofLedger?.(ledger), positionOf(Stage.OPEN, 0));
      this.#terms.add(indexer, subject.ofClosing?.(closing), positionOf(Stage.CLOSE, 0));
    }
    this.#terms.drainInto(this.#postings, ledger.sequence);
  }

  finish(): HistoryRows {
    return {
      ledgers: this.#ledgers.finish(),
      transactions: this.#transactions.finish(),
      postings: this.#postings.finish(),
    };
  }
}

/** A ledger's occurrences of terms, as 64-bit numbers (term, position) so that one native sort groups them. */
class LedgerTerms {
  /** Little-endian halves: position, then term. */
  #halves = new Int32Array(1 << 16);
  #length = 0;
  #position: Position = 0;

  add({ subject, listTerms }: Indexer, items: readonly unknown[] | undefined, position: Position): void {
    this.#position = position;
    if (items) for (const item of items) listTerms(subject.facetsOf(item), this.#push);
  }

  readonly #push = (term: Term): void => {
    if (this.#length === this.#halves.length) {
      const grown = new Int32Array(2 * this.#length);
      grown.set(this.#halves);
      this.#halves = grown;
    }
    this.#halves[this.#length++] = this.#position;
    this.#halves[this.#length++] = term;
  };

  drainInto(rows: CopyRows, ledger: number): void {
    const halves = this.#halves;
    new BigInt64Array(halves.buffer, 0, this.#length / 2).sort();
    for (let start = 0, end = 0; start < this.#length; start = end) {
      const term = halves[start + 1]!;
      let distinct = 0;
      for (; end < this.#length && halves[end + 1] === term; end += 2) {
        if (end === start || halves[end] !== halves[end - 2]) distinct++;
      }
      const out = rows
        .row(3)
        .integer(term)
        .integer(ledger)
        .column(distinct * POSITION_BYTES);
      let at = out.reserve(distinct * POSITION_BYTES);
      for (let i = start; i < end; i += 2) {
        if (i === start || halves[i] !== halves[i - 2])
          at = out.buffer.writeUIntBE(halves[i]!, at, POSITION_BYTES);
      }
    }
    this.#length = 0;
  }
}
