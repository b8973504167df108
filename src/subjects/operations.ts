import type { OperationType } from '../models/generated/client.ts';
import { Stage } from '../normalize/position.ts';
import { operationAssets, type OperationRow, operationRow } from '../normalize/rows/operation-row.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatToid } from './key.ts';
import { operationTypeFacet } from './kinds.ts';
import { memoFacet, memoValues } from './memos.ts';
import { type AnyOf, type Condition, conditions, type RangeFilter } from './selection.ts';
import { indexes, recent, type Subject } from './subject.ts';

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

export function outcomeFacet({ successful }: { successful: boolean }): Outcome {
  return successful ? 'SUCCESSFUL' : 'FAILED';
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
    ['type', filter.types?.map(operationTypeFacet)],
    ['outcome', outcomeValues(filter.outcome)],
  );
}

export const operations: Subject<OperationRow, OperationFilter> = {
  name: 'operations',
  table: 'operations',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.operations.map(operationRow),
  keyOf: (operation) => ({ toid: operation.id, index: null }),
  formatKey: formatToid,
  facetsOf: (operation) => ({
    outcome: outcomeFacet(operation),
    memo: memoFacet(operation),
    address: operation.participants,
    type: operationTypeFacet(operation.type),
    asset: operationAssets(operation),
  }),
  indexes: [
    ...indexes(
      'operations',
      ['outcome'],
      ['outcome', 'address'],
      ['outcome', 'type'],
      ['outcome', 'asset'],
      ['outcome', 'memo'],
      ['outcome', 'address', 'type'],
    ),
    ...recent('operations', ['outcome', 'type', 'asset']),
  ],
  select: (filter) => ({
    conditions: activityConditions(filter),
    range: filter,
    transactionHashes: filter.transactionHashes,
  }),
};
