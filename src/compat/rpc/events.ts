import { z } from 'zod';
import { contractEventOf, type EventRow } from '../../normalize/rows/event-row.ts';
import { transactionOf } from '../../resolvers/related-rows.ts';
import type { ApiCall } from '../../server/api-route.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { Network } from '../../stellar/network.ts';
import { scValToJson } from '../../stellar/sep51.ts';
import { decodeStrkey } from '../../stellar/strkey.ts';
import { splitToid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, events, type TopicSegment } from '../../subjects/events.ts';
import { endOfLedger, ledgerAfter, ledgerOfKey, parseKey } from '../../subjects/key.ts';
import { pick, type Selection } from '../../subjects/selection.ts';
import { idOf } from '../../subjects/subject.ts';
import { formatTime } from '../times.ts';
import { xdrFormat } from './formats.ts';
import { heldLedgers, invalidParams, type Method, rangeFields, readParams } from './method.ts';
import { outOfRange, readStretch } from './pages.ts';

const LIMIT = { fallback: 100, most: 10_000 };

const segment = z.string().transform((text, context): TopicSegment => {
  if (text === '*' || text === '**') return text;
  try {
    return [xdr.decode(xdr.ScVal, Buffer.from(text, 'base64'))];
  } catch {
    context.addIssue('expected *, ** or an ScVal in base64');
    return z.NEVER;
  }
});

const topic = z
  .array(segment)
  .min(1)
  .refine((segments) => !segments.slice(0, -1).includes('**'), 'only the last segment can be **')
  .refine(
    (segments) => segments.filter((each) => each !== '**').length <= 4,
    'a topic has 4 segments at most',
  );

const filter = z.object({
  type: z
    .string()
    .regex(/^((contract|system)(,(contract|system))*)?$/, 'expected contract or system')
    .nullish(),
  contractIds: z
    .array(z.string().refine((id) => id[0] === 'C' && decodeStrkey(id), 'expected a C… address'))
    .max(5)
    .nullish(),
  topics: z.array(topic).max(5).nullish(),
});

const isEventId = (text: string): boolean =>
  /^\d{1,19}-\d{1,10}$/.test(text) && BigInt(text.split('-')[0]!) <= MAX_INT64;

const PARAMS = z.object({
  startLedger: z.uint32().nullish(),
  endLedger: z.uint32().nullish(),
  filters: z.array(filter).max(5).nullish(),
  pagination: z
    .object({
      cursor: z.string().refine(isEventId, 'expected an event id').nullish(),
      limit: z.uint32().max(LIMIT.most).nullish(),
    })
    .nullish(),
  xdrFormat,
});

/** RPC takes an event that any filter does. The index is asked for what all of them name, and each then has its say. */
function selectionOf(given: z.infer<typeof filter>[], network: Network): Selection<EventRow> {
  const filters = given.map(({ type, contractIds, topics }): EventFilter => ({
    types: type ? type.split(',').map((name) => (name === 'system' ? 'SYSTEM' : 'CONTRACT')) : null,
    contracts: contractIds?.length ? contractIds : null,
    topics: topics?.length ? topics : null,
  }));
  if (filters.length <= 1) return events.select(filters[0] ?? {}, network);
  function named<Value>(
    valuesOf: (each: EventFilter) => readonly Value[] | null | undefined,
  ): Value[] | null {
    return filters.every(valuesOf) ? filters.flatMap((each) => valuesOf(each)!) : null;
  }
  const widest = {
    types: named(({ types }) => types),
    contracts: named(({ contracts }) => contracts),
    topics: named(({ topics }) => topics),
  };
  const selections = filters.map((each) => events.select(each, network));
  return {
    ...events.select(widest, network),
    accepts: (event) => selections.some((selection) => pick(events, selection, [event]).length > 0),
  };
}

async function eventInfo({ session }: ApiCall, row: EventRow, asJson: boolean): Promise<object> {
  const { hash, successful } = await transactionOf(session, row);
  const { topics, data } = contractEventOf(row).body.value;
  const { transaction, operation } = splitToid(row.toid);
  const print = (value: xdr.Encoded<xdr.ScVal>): unknown =>
    asJson ? scValToJson(value.value) : value.toString();
  return {
    type: row.type.toLowerCase(),
    ledger: row.ledgerSequence,
    ledgerClosedAt: formatTime(row.closedAt),
    contractId: row.contract ?? '',
    id: idOf(events, row),
    operationIndex: operation,
    transactionIndex: transaction,
    txHash: hash,
    inSuccessfulContractCall: successful,
    [asJson ? 'topicJson' : 'topic']: topics.length > 0 ? topics.map(print) : undefined,
    [asJson ? 'valueJson' : 'value']: print(data),
  };
}

export const getEvents: Method = async (call, params) => {
  const { startLedger, endLedger, filters, pagination, xdrFormat: format } = readParams(PARAMS, params);
  const after = pagination?.cursor ?? null;
  if (after && (startLedger || endLedger)) throw invalidParams('ledger ranges and cursor cannot both be set');
  if (!after && !startLedger) throw invalidParams('startLedger must be positive');
  const held = await heldLedgers(call);
  const named = after ? ledgerOfKey(parseKey(after)) : startLedger!;
  const first = after ? ledgerAfter(parseKey(after)) : named;
  if (first < held.oldest.sequence || named > held.latest.sequence) throw outOfRange(held);

  const limit = pagination?.limit || LIMIT.fallback;
  // `endLedger` itself is left out.
  const stretch = { first, last: Math.min(held.latest.sequence, (endLedger || Infinity) - 1), after, limit };
  const { items, last } = await readStretch(
    call,
    events,
    selectionOf(filters ?? [], call.session.network),
    stretch,
  );
  return {
    events: await Promise.all(items.map((row) => eventInfo(call, row, format === 'json'))),
    cursor: items.length === limit ? idOf(events, items.at(-1)!) : events.formatKey(endOfLedger(last)),
    ...rangeFields(held),
  };
};
