import { type Event as EventRecord, eventsOf, operationEvents } from '../../ingest/normalize/events.ts';
import { TRANSACTION_STAGES } from '../../ingest/normalize/position.ts';
import { RequestError } from '../../runtime/request-error.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, events } from '../../subjects/events.ts';
import { idOf } from '../../subjects/subject.ts';
import { enumType, field, objectType, optional } from '../fields.ts';
import { Account, Contract } from '../handles.ts';
import { ScVal } from '../values.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction, transactionFields } from './refs.ts';

const EventType = enumType<xdr.ContractEventType>('EventType', 'Who emitted an event.', {
  contract: 'A contract, or core on behalf of an asset.',
  system: 'The host, as on an upgrade.',
  diagnostic: 'A trace. These are not indexed, and occur only in the account of a failure or a simulation.',
});

export const Event = objectType<EventRecord>(
  'Event',
  "A contract or system event, with RPC's id and in RPC's order.",
  {
    id: field('ID', "RPC's id, and its cursor.", (event) => idOf(events, event)),
    type: field(EventType, 'Who emitted it.', ({ raw }) => raw.type),
    contractId: optional(
      'Address',
      "Its contract's address; null if it has none.",
      ({ raw }) => raw.contractId,
    ),
    contract: optional(Contract, 'Its contract; null if it has none.', ({ raw }) => raw.contractId),
    topics: field([ScVal], 'Its topics.', ({ raw }) => raw.body.value.topics),
    value: field(ScVal, 'Its data.', ({ raw }) => raw.body.value.data),
    xdr: field('Base64', 'The whole ContractEvent.', ({ raw }) => xdr.encode(xdr.ContractEvent, raw)),
    operation: optional(
      Operation,
      'The operation that emitted it; null for a fee or a refund.',
      ({ operation }) => operation,
    ),
    ...transactionFields('ledgerClosedAt', ({ transaction }: EventRecord) => transaction),
  },
);

function checkPatterns(filter: EventFilter): EventFilter {
  if (filter.topics?.some((pattern) => pattern.slice(0, -1).includes('**'))) {
    throw new RequestError('BAD_USER_INPUT', '"**" can only end a topic pattern. Use "*" for one topic.');
  }
  return filter;
}

export const eventList = new HistoryList({
  subject: events,
  node: Event,
  prepare: checkPatterns,
  filter: (t) => ({
    contracts: t.field({ type: ['Address'], description: 'One of these contracts emitted it.' }),
    ...addressFilter(t, 'One of these emitted it or is among its first four topics.'),
    ...assetFilter(t, 'The contract of one of these emitted it.'),
    types: t.field({ type: [EventType], description: 'It is of one of these types.' }),
    topics: t.field({
      type: t.listRef(t.listRef('Topic')),
      description:
        'Its topics fit one of these patterns, as in `[["transfer", "*", "G…", "**"]]`. Without "**", their number must be equal.',
    }),
    ...transactionFilter(t),
  }),
})
  .atRoot('Contract and system events.')
  .under(Ledger, 'Its events.', inLedger)
  .under(Contract, 'The events that it emitted.', (address) => ({ contracts: [address] }))
  .under(Account, 'The events that have it as a topic.', (address) => ({ addresses: [address] }))
  .within(Transaction, 'Its events, those of its fee included.', (transaction) => ({
    transaction,
    items: TRANSACTION_STAGES.flatMap((stage) => eventsOf(transaction, stage)),
  }))
  .within(Operation, 'Its events.', (operation) => ({
    transaction: operation.transaction,
    items: operationEvents(operation),
  }));
