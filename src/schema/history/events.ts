import type { FieldMap } from '@pothos/core';
import type { EventType as Kind } from '../../models/generated/client.ts';
import { contractEventOf, EVENT_TYPES } from '../../normalize/rows/event-row.ts';
import { readEvent, selectByName } from '../../resolvers/contracts/event-names.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { labelOf } from '../../soroban/events.ts';
import { asObject } from '../../sources/formats/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, events } from '../../subjects/events.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder, type ObjectFields } from '../builder.ts';
import type { Context } from '../context.ts';
import { enumType } from '../enums.ts';
import { Account, Contract } from '../handles.ts';
import { catalogOf } from '../soroban/catalog.ts';
import { namedEventFields } from '../soroban/named-events.ts';
import { ScVal } from '../values.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction } from './refs.ts';
import { operationRelation, transactionRelation } from './relations.ts';

const EventType = enumType<Kind>('EventType', 'Who emitted an event.', {
  CONTRACT: 'A contract, or core on behalf of an asset.',
  SYSTEM: 'The host, as on an upgrade.',
  DIAGNOSTIC: 'A trace. These are not indexed, and occur only in the account of a failure or a simulation.',
});

export function rawEventFields<Parent>(
  t: ObjectFields<Parent>,
  rawOf: (parent: Parent) => xdr.ContractEvent,
): FieldMap {
  const contractOf = (parent: Parent): string | null => rawOf(parent).contractId;
  return {
    type: t.field({
      type: EventType,
      description: 'Who emitted it.',
      resolve: (parent) => EVENT_TYPES[rawOf(parent).type],
    }),
    contractId: t.field({
      type: 'Address',
      nullable: true,
      description: "Its contract's address; null if it has none.",
      resolve: contractOf,
    }),
    contract: t.field({
      type: Contract,
      nullable: true,
      description: 'Its contract; null if it has none.',
      resolve: contractOf,
    }),
    label: t.string({
      description:
        "Something to show for any event: the symbols and strings that its topics begin with, such as `SoroswapPair swap`, or else `event`. It needs no spec, and is the contract's own text.",
      resolve: (parent) => labelOf(rawOf(parent).body.value.topics.map(({ value }) => value)) ?? 'event',
    }),
    topics: t.field({
      type: [ScVal],
      description: 'Its topics.',
      resolve: (parent) => rawOf(parent).body.value.topics,
    }),
    value: t.field({
      type: ScVal,
      description: 'Its data.',
      resolve: (parent) => rawOf(parent).body.value.data,
    }),
    xdr: t.field({
      type: 'Base64',
      description: 'The whole ContractEvent.',
      resolve: (parent) => xdr.encode(xdr.ContractEvent, rawOf(parent)),
    }),
  };
}

export const Event = builder.prismaObject('Event', {
  description: "A contract or system event, with RPC's id and in RPC's order.",
  fields: (t) => ({
    id: t.id({ description: "RPC's id, and its cursor.", resolve: (row) => idOf(events, row) }),
    operation: operationRelation(t, 'The operation that emitted it; null for a fee or a refund.', {
      nullable: true,
    }),
    ...transactionRelation(t, 'ledgerClosedAt'),
  }),
});

builder.objectFields(Event, (t) => ({
  ...rawEventFields(t, contractEventOf),
  ...namedEventFields(t, (row, { gateway, session }) => readEvent(session, catalogOf(gateway), row)),
}));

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
      type: t.listRef(t.listRef('Topic', { required: false })),
      description:
        'Its topics fit one of these patterns, as in `[["transfer", "*", "G…", "**"]]`. Without "**", their number must be equal. Null is a void topic.',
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
  .within(Transaction, 'Its events, those of its fee included.')
  .within(Operation, 'Its events.');
