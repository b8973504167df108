import { Stage } from '../normalize/position.ts';
import type { Operation, OperationType, Transaction } from '../normalize/transaction.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatToid } from './key.ts';
import { memoFacet, memoValues } from './memos.ts';
import { type AnyOf, type Condition, conditions, type FacetValues, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type Outcome = 'SUCCESSFUL' | 'FAILED' | 'ANY';

export interface ActivityFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  types?: AnyOf<OperationType>;
  assets?: AnyOf<AssetId>;
  memos?: AnyOf<string>;
  outcome?: Outcome | null;
}

export interface OperationFilter extends ActivityFilter {
  transactionHashes?: AnyOf<string>;
}

export function outcomeFacet(transaction: Transaction): Outcome {
  return transaction.successful ? 'SUCCESSFUL' : 'FAILED';
}

/** Failures are left out unless asked for: nobody should credit a failed payment by accident. */
export function outcomeValues(outcome: Outcome | null | undefined): string[] {
  return outcome === 'ANY' ? ['SUCCESSFUL', 'FAILED'] : [outcome ?? 'SUCCESSFUL'];
}

export function activityConditions(filter: ActivityFilter): Condition[] {
  return conditions(
    ['memo', memoValues(filter.memos)],
    ['address', filter.addresses],
    ['asset', filter.assets],
    ['type', filter.types],
    ['outcome', outcomeValues(filter.outcome)],
  );
}

/** Getters, so that a facet which no index or filter asks for is not worked out. */
class OperationFacets {
  readonly [facet: string]: FacetValues;
  readonly #operation: Operation;

  constructor(operation: Operation) {
    this.#operation = operation;
  }

  get outcome(): FacetValues {
    return outcomeFacet(this.#operation.transaction);
  }

  get memo(): FacetValues {
    return memoFacet(this.#operation.transaction.inner.tx.memo);
  }

  get address(): FacetValues {
    return this.#operation.participants;
  }

  get type(): FacetValues {
    return this.#operation.body.type;
  }

  get asset(): FacetValues {
    return this.#operation.assets;
  }
}

export const operations: Subject<Operation, OperationFilter> = {
  name: 'operations',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.operations,
  keyOf: (operation) => ({ toid: operation.id, index: null }),
  formatKey: formatToid,
  facetsOf: (operation) => new OperationFacets(operation),
  indexes: indexes(
    'operations',
    ['outcome'],
    ['outcome', 'address'],
    ['outcome', 'type'],
    ['outcome', 'asset'],
    ['outcome', 'memo'],
    ['outcome', 'address', 'type'],
  ),
  select: (filter) => ({
    conditions: activityConditions(filter),
    range: filter,
    transactionHashes: filter.transactionHashes,
  }),
};
