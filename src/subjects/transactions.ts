import { Stage } from '../normalize/position.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { formatToid } from './key.ts';
import { memoFacet } from './memos.ts';
import { activityConditions, type ActivityFilter, outcomeFacet } from './operations.ts';
import type { AnyOf, FacetValues } from './selection.ts';
import { borrowed, indexes, type Subject } from './subject.ts';

export interface TransactionFilter extends ActivityFilter {
  hashes?: AnyOf<string>;
}

/** Ingestion reads only the first two: the others' terms are written for the operations. */
class TransactionFacets {
  readonly [facet: string]: FacetValues;
  readonly #transaction: Transaction;

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
  }

  get outcome(): FacetValues {
    return outcomeFacet(this.#transaction);
  }

  get address(): FacetValues {
    return this.#transaction.participants;
  }

  get memo(): FacetValues {
    return memoFacet(this.#transaction.inner.tx.memo);
  }

  get type(): FacetValues {
    return this.#transaction.operations.map(({ body }) => body.type);
  }

  get asset(): FacetValues {
    return this.#transaction.operations.flatMap(({ assets }) => assets);
  }
}

export const transactions: Subject<Transaction, TransactionFilter> = {
  name: 'transactions',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => [transaction],
  keyOf: (transaction) => ({ toid: transaction.id, index: null }),
  formatKey: formatToid,
  facetsOf: (transaction) => new TransactionFacets(transaction),
  indexes: [
    ...indexes('transactions', ['outcome'], ['outcome', 'address']),
    ...borrowed('operations', ['outcome', 'type'], ['outcome', 'asset'], ['outcome', 'memo']),
  ],
  select: (filter) => ({
    conditions: activityConditions(filter),
    range: filter,
    transactionHashes: filter.hashes,
  }),
};
