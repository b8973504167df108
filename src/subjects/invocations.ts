import { authorizersOf } from '../normalize/authorizers.ts';
import { type Invocation, invocationsOf } from '../normalize/invocations.ts';
import { Stage } from '../normalize/position.ts';
import type { Operation } from '../normalize/transaction.ts';
import { type Address, addParticipant } from '../stellar/address.ts';
import { toByteString } from '../stellar/text.ts';
import { formatToid } from './key.ts';
import { type Outcome, outcomeFacet, outcomeValues } from './operations.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export interface InvocationFilter extends RangeFilter {
  contracts?: AnyOf<Address>;
  functions?: AnyOf<string>;
  callers?: AnyOf<Address>;
  outcome?: Outcome | null;
  transactionHashes?: AnyOf<string>;
}

/** A relayer may send the transaction, so whoever's authorisation was used counts as a caller too. */
export function callersOf(operation: Operation): Address[] {
  const callers = authorizersOf(operation);
  addParticipant(callers, operation.source);
  return callers;
}

export const invocations: Subject<Invocation, InvocationFilter> = {
  name: 'invocations',
  stages: [Stage.APPLY],
  ofTransaction: invocationsOf,
  keyOf: ({ operation }) => ({ toid: operation.id, index: null }),
  formatKey: formatToid,
  facetsOf: (invocation) => ({
    outcome: outcomeFacet(invocation.operation.transaction),
    contract: invocation.call.contractAddress,
    function: invocation.call.functionName,
    caller: callersOf(invocation.operation),
  }),
  indexes: indexes(
    'invocations',
    ['outcome'],
    ['outcome', 'contract'],
    ['outcome', 'function'],
    ['outcome', 'caller'],
    ['outcome', 'contract', 'function'],
  ),
  select: (filter) => ({
    conditions: conditions(
      ['caller', filter.callers],
      ['contract', filter.contracts],
      ['function', filter.functions?.map(toByteString)],
      ['outcome', outcomeValues(filter.outcome)],
    ),
    range: filter,
    transactionHashes: filter.transactionHashes,
  }),
};
