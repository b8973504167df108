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

const STRKEY = /^[A-Z2-7]{56,}$/;
const PRINTABLE = /^[ -~]*$/;

/** Nearly all events are a name, addresses, an asset and an amount. Their XDR would add 360 bytes to a transaction. */
function hasUsualTypes({ topics, data }: xdr.ContractEventV0): boolean {
  return (
    data.value.type === 'scvI128' &&
    topics.every(({ value: { type, value } }, place) =>
      place === 0
        ? type === 'scvSymbol' && PRINTABLE.test(value)
        : type === 'scvAddress' || (type === 'scvString' && PRINTABLE.test(value) && !STRKEY.test(value)),
    )
  );
}

function withUsualTypes({ topics, value }: EventRow): xdr.ContractEventV0 {
  const typed = (topics as string[]).map((topic, place): xdr.ScVal => ({
    type: place === 0 ? 'scvSymbol' : STRKEY.test(topic) ? 'scvAddress' : 'scvString',
    value: topic,
  }));
  return {
    topics: typed.map((topic) => xdr.Encoded.of(xdr.ScVal, topic)),
    data: xdr.Encoded.of(xdr.ScVal, { type: 'scvI128', value: BigInt(value as string) }),
  };
}

/** In the meta, the topics follow their count and the data follows them. */
function bytesOf({ topics, data }: xdr.ContractEventV0): Uint8Array<ArrayBuffer> {
  const { source, start } = topics[0] ?? data;
  return new Uint8Array(source.buffer as ArrayBuffer, source.byteOffset + start - 4, data.end - start + 4);
}

export function eventRow({
  transaction,
  operation,
  transactionPart,
  operationPart,
  index,
  raw,
}: Event): EventRow {
  const { topics, data } = raw.body.value;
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
    xdr: hasUsualTypes(raw.body.value) ? null : bytesOf(raw.body.value),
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
    body: { type: 0, value: row.xdr ? xdr.decode(xdr.ContractEventV0, row.xdr) : withUsualTypes(row) },
  });
}
