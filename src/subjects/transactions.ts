import { Stage } from '../normalize/position.ts';
import { operationAssets } from '../normalize/rows/operation-row.ts';
import { DERIVED_FROM } from '../normalize/rows/row.ts';
import {
  operationRowsOf,
  transactionParticipants,
  type TransactionRow,
  transactionRow,
} from '../normalize/rows/transaction-row.ts';
import { formatToid } from './key.ts';
import { operationTypeFacet } from './kinds.ts';
import { memoFacet } from './memos.ts';
import { activityConditions, type ActivityFilter, outcomeFacet } from './operations.ts';
import type { AnyOf, FacetValues } from './selection.ts';
import { borrowed, indexes, type Subject } from './subject.ts';

export interface TransactionFilter extends ActivityFilter {
  hashes?: AnyOf<string>;
}

/** The facets that a transaction has from its operations. */
export const OPERATION_FACETS = ['address', 'type', 'asset'];

/** Getters, so that operations are looked at only for a facet that is asked for. */
class TransactionFacets {
  readonly [facet: string]: FacetValues;
  readonly #row: TransactionRow;

  constructor(row: TransactionRow) {
    this.#row = row;
  }

  get outcome(): FacetValues {
    return outcomeFacet(this.#row);
  }

  get memo(): FacetValues {
    return memoFacet(this.#row);
  }

  get address(): FacetValues {
    const row = this.#row;
    return transactionParticipants(row, row[DERIVED_FROM]?.operations ?? operationRowsOf(row));
  }

  get type(): FacetValues {
    return operationRowsOf(this.#row).map(({ type }) => operationTypeFacet(type));
  }

  get asset(): FacetValues {
    return operationRowsOf(this.#row).flatMap(operationAssets);
  }
}

export const transactions: Subject<TransactionRow, TransactionFilter> = {
  name: 'transactions',
  table: 'transactions',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => [transactionRow(transaction)],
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
