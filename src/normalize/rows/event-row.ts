import type { Event as EventModel, EventType } from '../../models/generated/client.ts';
import { scValToPlain } from '../../stellar/scval.ts';
import { toid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Event } from '../events.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';
import { withoutNul } from './stored-text.ts';

const DECODED: unique symbol = Symbol('decoded');

export interface EventRow extends EventModel, HistoryRow {
  [DECODED]?: xdr.ContractEvent;
}

export const EVENT_TYPES: Record<xdr.ContractEventType, EventType> = {
  contract: 'CONTRACT',
  system: 'SYSTEM',
  diagnostic: 'DIAGNOSTIC',
};

export function eventRow({
  transaction,
  operation,
  transactionPart,
  operationPart,
  index,
  raw,
}: Event): EventRow {
  const { topics, data } = raw.body.value;
  const { source, start } = topics[0] ?? data;
  return {
    transactionId: transaction.id,
    toid: toid(transaction.ledger.sequence, transactionPart, operationPart),
    index,
    operationId: operation?.id ?? null,
    ledgerSequence: transaction.ledger.sequence,
    closedAt: closeTimeOf(transaction),
    type: EVENT_TYPES[raw.type],
    contract: raw.contractId,
    topics: topics.map(({ value }) => withoutNul(scValToPlain(value))),
    value: withoutNul(scValToPlain(data.value)),
    // In the meta, the topics follow their count and the data follows them.
    xdr: new Uint8Array(source.buffer as ArrayBuffer, source.byteOffset + start - 4, data.end - start + 4),
    [DERIVED_FROM]: transaction,
    [DECODED]: raw,
  };
}

/** The event with the types of its values, which the JSON columns leave out. */
export function contractEventOf(row: EventRow): xdr.ContractEvent {
  return (row[DECODED] ??= {
    ext: { type: 0 },
    contractId: row.contract,
    type: row.type.toLowerCase() as xdr.ContractEventType,
    body: { type: 0, value: xdr.decode(xdr.ContractEventV0, row.xdr) },
  });
}
