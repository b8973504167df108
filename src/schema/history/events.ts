import { type Event as EventRecord, eventsOf, operationEvents } from '../../normalize/events.ts';
import { TRANSACTION_STAGES } from '../../normalize/position.ts';
import { readEvent, selectByName } from '../../resolvers/contracts/event-names.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { asObject } from '../../sources/formats/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, events } from '../../subjects/events.ts';
import { idOf } from '../../subjects/subject.ts';
import type { Context } from '../context.ts';
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';
import { Account, Contract } from '../handles.ts';
import { catalogOf } from '../soroban/catalog.ts';
import { namedEventFields } from '../soroban/named-events.ts';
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

export function rawEventFields<Parent>(rawOf: (parent: Parent) => xdr.ContractEvent): Fields<Parent> {
  const contractOf = (parent: Parent): string | null => rawOf(parent).contractId;
  return {
    type: field(EventType, 'Who emitted it.', (parent) => rawOf(parent).type),
    contractId: optional('Address', "Its contract's address; null if it has none.", contractOf),
    contract: optional(Contract, 'Its contract; null if it has none.', contractOf),
    topics: field([ScVal], 'Its topics.', (parent) => rawOf(parent).body.value.topics),
    value: field(ScVal, 'Its data.', (parent) => rawOf(parent).body.value.data),
    xdr: field('Base64', 'The whole ContractEvent.', (parent) =>
      xdr.encode(xdr.ContractEvent, rawOf(parent)),
    ),
  };
}

export const Event = objectType<EventRecord>(
  'Event',
  "A contract or system event, with RPC's id and in RPC's order.",
  {
    id: field('ID', "RPC's id, and its cursor.", (event) => idOf(events, event)),
    ...rawEventFields(({ raw }: EventRecord) => raw),
    ...namedEventFields((event: EventRecord, { gateway }) => readEvent(catalogOf(gateway), event)),
    operation: optional(
      Operation,
      'The operation that emitted it; null for a fee or a refund.',
      ({ operation }) => operation,
    ),
    ...transactionFields('ledgerClosedAt', ({ transaction }: EventRecord) => transaction),
  },
);

function prepare(filter: EventFilter, { gateway }: Context): EventFilter {
  if (filter.topics?.some((pattern) => pattern.slice(0, -1).includes('**'))) {
    throw new RequestError('BAD_USER_INPUT', '"**" can only end a topic pattern. Use "*" for one topic.');
  }
  const { names, namedTopics = null } = filter;
  if (!names && namedTopics === null) return filter;
  if (namedTopics !== null && !asObject(namedTopics)) {
    throw new RequestError('BAD_USER_INPUT', '`namedTopics` must be an object, such as { owner: "G…" }.');
  }
  return { ...filter, byName: (...wanted) => selectByName(catalogOf(gateway), ...wanted) };
}

export const eventList = new HistoryList({
  subject: events,
  node: Event,
  prepare,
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
    names: t.stringList({
      description:
        'Its `name` is one of these. It needs `contracts` or `assets`, or a contract as the parent.',
    }),
    namedTopics: t.field({
      type: 'JSON',
      description:
        'Those of its `fields` that are topics have these values, as in `{ owner: "G…" }`. It needs what `names` does.',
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
