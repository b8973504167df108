import { Stage } from '../ingest/normalize/position.ts';
import type { Transaction } from '../ingest/normalize/transaction.ts';
import { formatToid } from './key.ts';
import { memoFacet } from './memos.ts';
import { activityConditions, type ActivityFilter, outcomeFacet } from './operations.ts';
import type { AnyOf } from './selection.ts';
import { borrowed, indexes, type Subject } from './subject.ts';

export interface TransactionFilter extends ActivityFilter {
  hashes?: AnyOf<string>;
}

export const transactions: Subject<Transaction, TransactionFilter> = {
  name: 'transactions',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => [transaction],
  keyOf: (transaction) => ({ toid: transaction.id, index: null }),
  formatKey: formatToid,
  facetsOf: (transaction) => ({
    outcome: outcomeFacet(transaction),
    address: transaction.participants,
    type: transaction.operations.map(({ body }) => body.type),
    asset: transaction.operations.flatMap(({ assets }) => assets),
    memo: memoFacet(transaction.inner.tx.memo),
  }),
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
