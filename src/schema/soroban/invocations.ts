import { operationEvents } from '../../normalize/events.ts';
import {
  authorizationsOf,
  invocationOf,
  type Invocation as InvocationRecord,
} from '../../normalize/invocations.ts';
import type { Operation as OperationRecord } from '../../normalize/transaction.ts';
import { operationResultCode, transactionResultCode } from '../../normalize/result-codes.ts';
import { failureIn } from '../../soroban/failure.ts';
import { textOf } from '../../stellar/text.ts';
import { invocations } from '../../subjects/invocations.ts';
import { builder } from '../builder.ts';
import { field, objectType, optional, toPothos } from '../fields.ts';
import { Account, Contract, muxedAccountFields } from '../handles.ts';
import { eventList } from '../history/events.ts';
import { outcomeFilter, transactionFilter } from '../history/filter-fields.ts';
import { inLedger } from '../history/ledgers.ts';
import { HistoryList } from '../history/lists.ts';
import { Ledger, Operation, transactionFields } from '../history/refs.ts';
import { variantName } from '../variants.ts';
import { ARGUMENTS, Authorization, CallError, returnedBy, ReturnValue } from './calls.ts';

const Invocation = objectType<InvocationRecord>(
  'Invocation',
  "A transaction's call of a contract. Calls between contracts show only in its events and authorisations.",
  {
    id: field('ID', "Its operation's id, and its cursor.", ({ operation }) => operation.id),
    contract: field(Contract, 'The contract that was called.', ({ call }) => call.contractAddress),
    function: field('String', 'The function that was called.', ({ call }) => textOf(call.functionName)),
    arguments: ARGUMENTS,
    ...muxedAccountFields(
      'caller',
      "The operation's source.",
      ({ operation }: InvocationRecord) => operation.source,
    ),
    successful: field(
      'Boolean',
      'False if it had no effect.',
      ({ operation }) => operation.transaction.successful,
    ),
    resultCode: field(
      'String',
      "Horizon's code, such as `op_success` or `function_trapped`; the transaction's if the call was never tried.",
      ({ operation: { transaction, index } }) => {
        const result = transaction.operationResults[index];
        const { result: outcome } = transaction.innerResult?.result ?? transaction.parts.result.value;
        return result ? operationResultCode(result) : transactionResultCode(outcome.type);
      },
    ),
    returnValue: optional(ReturnValue, 'What it returned; null if it failed.', (invocation, context) => {
      const { successful, meta } = invocation.operation.transaction;
      return successful && meta.returnValue ? returnedBy(invocation, meta.returnValue.value, context) : null;
    }),
    error: optional(
      CallError,
      'Why it failed; null if it did not, or if the ledger came without diagnostic events.',
      (invocation) => {
        const { successful, meta } = invocation.operation.transaction;
        const failure = successful ? null : failureIn(meta.diagnostics?.value ?? []);
        return failure && { ...invocation, failure };
      },
    ),
    authorizations: field([Authorization], 'Who allowed which calls.', ({ operation }) =>
      authorizationsOf(operation).map((entry) => ({ entry, operation, source: operation.source })),
    ),
    operation: field(Operation, 'Its operation.', ({ operation }) => operation),
    ...transactionFields('createdAt', ({ operation }: InvocationRecord) => operation.transaction),
  },
);

eventList.within(Invocation, 'The events of this call and of those that it made.', ({ operation }) => ({
  transaction: operation.transaction,
  items: operationEvents(operation),
}));

builder.objectFields(
  variantName('Operation', 'invokeHostFunction') as never,
  toPothos<OperationRecord>({
    invocation: optional(
      Invocation,
      'The call, with names from the spec; null if it uploads or deploys.',
      invocationOf,
    ),
  }) as never,
);

new HistoryList({
  subject: invocations,
  node: Invocation,
  filter: (t) => ({
    contracts: t.field({ type: ['Address'], description: 'It calls one of these contracts.' }),
    functions: t.stringList({ description: 'It calls a function of one of these names.' }),
    callers: t.field({ type: ['Address'], description: 'One of these is its source, or authorised it.' }),
    ...outcomeFilter(t),
    ...transactionFilter(t),
  }),
})
  .atRoot('Calls of contracts, without the failed ones unless the filter asks.')
  .under(Ledger, 'Its calls of contracts.', inLedger)
  .under(Contract, 'The calls that transactions made to it.', (address) => ({ contracts: [address] }))
  .under(Account, 'The calls that it made or authorised.', (address) => ({ callers: [address] }));
