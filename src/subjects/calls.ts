import { callsOf } from '../normalize/calls.ts';
import { Stage } from '../normalize/position.ts';
import type { Call } from '../normalize/transaction.ts';
import { toByteString } from '../stellar/text.ts';
import { callersOf, type InvocationFilter, invocations } from './invocations.ts';
import { formatPair } from './key.ts';
import { outcomeFacet, outcomeValues } from './operations.ts';
import { conditions, type Selection } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export interface CallFilter extends InvocationFilter {
  direct?: boolean | null;
}

/**
 * Calls share the indexes of invocations, so a transaction's own call costs no further term and is found in ledgers
 * of release 0.1.0. The others have outcomes of their own, so that no search for invocations has to read them.
 */
const INNER = 'INNER_';
const UNTRACED = 'untraced';

export const calls: Subject<Call, CallFilter> = {
  name: 'calls',
  stages: [Stage.APPLY],
  ofTransaction: callsOf,
  keyOf: ({ operation, index }) => ({ toid: operation.id, index }),
  formatKey: formatPair,
  facetsOf: (call) => ({
    outcome: call.traced ? INNER + outcomeFacet(call) : outcomeFacet(call),
    contract: call.contract,
    function: call.functionName,
    caller: call.parent?.contract ?? callersOf(call.operation),
    trace: call.operation.transaction.trace ? null : UNTRACED,
  }),
  indexes: [...invocations.indexes, ...indexes('calls', ['outcome', 'trace'])],
  select({ direct = null, ...filter }) {
    const outcomes = outcomeValues(filter.outcome);
    const own = direct === false ? [] : outcomes;
    const inner = direct === true ? [] : outcomes.map((outcome) => INNER + outcome);
    return {
      conditions: conditions(
        ['caller', filter.callers],
        ['contract', filter.contracts],
        ['function', filter.functions?.map(toByteString)],
        ['outcome', [...own, ...inner]],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
    };
  },
};

/** The invocations without a trace that may have made calls of a selection. Null if it wants no such calls. */
export function untracedFor(selection: Selection<Call>): Selection<Call> | null {
  const wanted = selection.conditions.find(({ facet }) => facet === 'outcome')!.values;
  // A transaction that succeeded may have caught the failure of a call.
  const outcomes = wanted.has(`${INNER}FAILED`) ? outcomeValues('ANY') : outcomeValues('SUCCESSFUL');
  if (![...wanted].some((outcome) => outcome.startsWith(INNER))) return null;
  return { ...selection, conditions: conditions(['trace', [UNTRACED]], ['outcome', outcomes]) };
}
