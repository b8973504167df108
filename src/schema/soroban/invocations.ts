import { callsWithin, ownCall } from '../../normalize/calls.ts';
import {
  authorizationsOf,
  invocationOf,
  type Invocation as InvocationRecord,
} from '../../normalize/invocations.ts';
import { operationResultCode, transactionResultCode } from '../../normalize/result-codes.ts';
import { operationRow } from '../../normalize/rows/operation-row.ts';
import { fromBody, operationIn } from '../../resolvers/related-rows.ts';
import { textOf } from '../../stellar/text.ts';
import { invocations } from '../../subjects/invocations.ts';
import { builder } from '../builder.ts';
import { Account, Contract, muxedAccountFields } from '../handles.ts';
import { eventList } from '../history/events.ts';
import { outcomeFilter, transactionFilter } from '../history/filter-fields.ts';
import { inLedger } from '../history/ledgers.ts';
import { HistoryList } from '../history/lists.ts';
import { OPERATION_TYPES } from '../history/operations.ts';
import { Ledger } from '../history/refs.ts';
import { operationFields } from '../history/relations.ts';
import { Call, errorOf, NO_TRACE } from './call-tree.ts';
import { argumentsOf, Authorization, CallArgument, CallError, returnedBy, ReturnValue } from './calls.ts';

const Invocation = builder.objectRef<InvocationRecord>('Invocation').implement({
  description: "A transaction's call of a contract. `calls` has those that contracts made within it.",
  fields: (t) => ({
    id: t.id({
      description: "Its operation's id, and its cursor.",
      resolve: ({ operation }) => operation.id.toString(),
    }),
    contract: t.field({
      type: Contract,
      description: 'The contract that was called.',
      resolve: ({ call }) => call.contractAddress,
    }),
    function: t.string({
      description: 'The function that was called.',
      resolve: ({ call }) => textOf(call.functionName),
    }),
    arguments: t.field({
      type: [CallArgument],
      description: 'Its arguments, in order.',
      resolve: (call, _, context) => argumentsOf(call, context),
    }),
    ...muxedAccountFields(t, 'caller', "The operation's source.", ({ operation }) => operation.source),
    successful: t.boolean({
      description: 'False if it had no effect.',
      resolve: ({ operation }) => operation.transaction.successful,
    }),
    resultCode: t.string({
      description:
        "Horizon's code, such as `op_success` or `function_trapped`; the transaction's if the call was never tried.",
      resolve: ({ operation: { transaction, index } }) => {
        const result = transaction.operationResults[index];
        const { result: outcome } = transaction.innerResult?.result ?? transaction.parts.result.value;
        return result ? operationResultCode(result) : transactionResultCode(outcome.type);
      },
    }),
    returnValue: t.field({
      type: ReturnValue,
      nullable: true,
      description: 'What it returned; null if it failed.',
      resolve: (invocation, _, context) => {
        const { successful, meta } = invocation.operation.transaction;
        return successful && meta.returnValue
          ? returnedBy(invocation, meta.returnValue.value, context)
          : null;
      },
    }),
    error: t.field({
      type: CallError,
      nullable: true,
      description: 'Why it failed; null if it did not, or if the ledger came without diagnostic events.',
      resolve: ({ operation }) => errorOf(ownCall(operation)),
    }),
    calls: t.field({
      type: [Call],
      nullable: true,
      description: `The calls that it led to, at any depth, in the order in which they began. ${NO_TRACE}`,
      resolve: ({ operation }) => callsWithin(ownCall(operation)),
    }),
    authorizations: t.field({
      type: [Authorization],
      description: 'Who allowed which calls.',
      resolve: ({ operation }) =>
        authorizationsOf(operation).map((entry) => ({ entry, operation, source: operation.source })),
    }),
    ...operationFields(t, 'Its operation.'),
  }),
});

eventList.within(Invocation, 'The events of this call and of those that it made.', ({ operation }) =>
  operationRow(operation),
);

builder.objectField(OPERATION_TYPES.INVOKE_HOST_FUNCTION, 'invocation', (t) =>
  t.field({
    type: Invocation,
    nullable: true,
    description: 'The call, with names from the spec; null if it uploads or deploys.',
    resolve: (row, _, { session }) =>
      fromBody(session, row, (body) => invocationOf(operationIn(body, row.id))),
  }),
);

new HistoryList({
  subject: invocations,
  node: Invocation,
  filter: (t) => ({
    contracts: t.field({ type: ['Address'], description: 'It calls one of these contracts.' }),
    functions: t.stringList({ description: 'It calls a function of one of these names.' }),
    callers: t.field({
      type: ['Address'],
      description: 'One of these is its source, or its authorisation was used.',
    }),
    ...outcomeFilter(t),
    ...transactionFilter(t),
  }),
})
  .atRoot('Calls of contracts, without the failed ones unless the filter asks.')
  .under(Ledger, 'Its calls of contracts.', inLedger)
  .under(Contract, 'The calls that transactions made to it.', (address) => ({ contracts: [address] }))
  .under(Account, 'The calls that it made or authorised.', (address) => ({ callers: [address] }));
