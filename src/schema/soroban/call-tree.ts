import { callsWithin, failureOf, resultOf } from '../../normalize/calls.ts';
import { invocationOf } from '../../normalize/invocations.ts';
import type { Call as CallRecord } from '../../normalize/transaction.ts';
import { isTracedThroughout, lastUntracedLedger } from '../../resolvers/contracts/untraced.ts';
import { tracedArguments } from '../../soroban/calls.ts';
import { unmuxed } from '../../stellar/address.ts';
import { textOf } from '../../stellar/text.ts';
import { calls } from '../../subjects/calls.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { Contract } from '../handles.ts';
import { outcomeFilter, transactionFilter } from '../history/filter-fields.ts';
import { HistoryList } from '../history/lists.ts';
import { operationFields } from '../history/relations.ts';
import { argumentsOf, CallArgument, CallError, type FailedCall, returnedBy, ReturnValue } from './calls.ts';
import { catalogOf } from './catalog.ts';

export const NO_TRACE =
  'Null if that is unknown: the ledger came without diagnostic events, or release 0.1.0 stored it.';

/** The error with the call in which it arose, whose function can tell which enum it belongs to. */
export function errorOf(call: CallRecord): FailedCall | null {
  const failure = failureOf(call);
  if (!failure) return null;
  const origin =
    callsWithin(call)?.findLast((inner) => inner.contract === failure.contract && !resultOf(inner)) ?? call;
  return { failure, operation: call.operation, call: targetOf(origin) };
}

function targetOf({ contract, functionName }: CallRecord): NonNullable<FailedCall['call']> {
  return { contractAddress: contract, functionName };
}

export const Call = builder
  .objectRef<CallRecord>('Call')
  .implement({ description: 'A call of a contract, by a transaction or by another contract.' });

builder.objectFields(Call, (t) => ({
  id: t.id({ description: 'Its id, and its cursor.', resolve: (call) => idOf(calls, call) }),
  contract: t.expose('contract', { type: Contract, description: 'The contract that was called.' }),
  function: t.string({
    description: "The function that was called. `__constructor` and `__check_auth` are the host's calls.",
    resolve: ({ functionName }) => textOf(functionName),
  }),
  arguments: t.field({
    type: [CallArgument],
    nullable: true,
    description:
      'Its arguments, in order. A trace writes several as one vector, so without a spec a lone vector reads as several. Null only if the spec cannot be read.',
    resolve: async ({ operation, contract, functionName, traced }, _, context) => {
      if (!traced) return argumentsOf(invocationOf(operation)!, context);
      const spec = await catalogOf(context.gateway).specOf(contract, operation);
      return tracedArguments(spec, textOf(functionName), traced.data.value).map((each) => ({
        ...each,
        spec,
      }));
    },
  }),
  returnValue: t.field({
    type: ReturnValue,
    nullable: true,
    description: 'What it returned, even if it was then undone; null if it failed.',
    resolve: (call, _, context) => {
      const result = resultOf(call);
      return result && returnedBy({ operation: call.operation, call: targetOf(call) }, result.value, context);
    },
  }),
  error: t.field({
    type: CallError,
    nullable: true,
    description:
      'Why it failed, even if its caller caught that; null if it returned, or if the cause is unknown.',
    resolve: errorOf,
  }),
  successful: t.exposeBoolean('successful', {
    description: 'False if it had no effect: it failed, or a call around it did, or its transaction.',
  }),
  caller: t.field({
    type: 'Address',
    description: "The contract that made it, or at depth 0 the operation's source.",
    resolve: ({ parent, operation }) => parent?.contract ?? unmuxed(operation.source),
  }),
  depth: t.exposeInt('depth', { description: 'How many calls it lies within.' }),
  parent: t.expose('parent', {
    type: Call,
    nullable: true,
    description: 'The call that made it; null at depth 0.',
  }),
  subCalls: t.field({
    type: [Call],
    nullable: true,
    description: `The calls that it made itself, in order. ${NO_TRACE}`,
    resolve: (call) => callsWithin(call)?.filter(({ parent }) => parent === call),
  }),
  ...operationFields(t, 'Its operation.'),
}));

const callList = new HistoryList({
  subject: calls,
  node: Call,
  filter: (t) => ({
    contracts: t.field({ type: ['Address'], description: 'It calls one of these contracts.' }),
    functions: t.stringList({ description: 'It calls a function of one of these names.' }),
    callers: t.field({
      type: ['Address'],
      description: 'One of these is its `caller`, or at depth 0 authorised it.',
    }),
    direct: t.boolean({ description: "True takes only transactions' own calls, and false only the others." }),
    ...outcomeFilter(t),
    ...transactionFilter(t),
  }),
})
  .atRoot(
    'Calls of contracts at any depth, as far as ledgers came with traces. Failed ones only if the filter asks.',
  )
  .under(Contract, 'The calls that transactions and other contracts made to it.', (address) => ({
    contracts: [address],
  }));

const SEARCH_PRICE = { cost: (): number => 200 };

builder.objectFields(callList.connection, (t) => ({
  complete: t.boolean({
    nullable: true,
    description:
      "False if a transaction in the filter's range has no trace, so that calls between contracts may be missing. Null if only part of the range's transactions is kept, and those cannot tell.",
    extensions: SEARCH_PRICE,
    resolve: ({ selection }, _, { session }) => isTracedThroughout(session, selection),
  }),
  lastUntracedLedger: t.int({
    nullable: true,
    description: "The latest ledger in the filter's range that has such a transaction; null if none is held.",
    extensions: SEARCH_PRICE,
    resolve: ({ selection }, _, { session }) => lastUntracedLedger(session, selection),
  }),
}));
