import { z } from 'zod';
import type { Transaction } from '../../normalize/transaction.ts';
import { openBody } from '../../resolvers/related-rows.ts';
import { currentHead } from '../../resolvers/availability.ts';
import { findTransaction } from '../../resolvers/transactions.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import { splitToid, toid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import { holding } from '../../store/ranges.ts';
import { transactions } from '../../subjects/transactions.ts';
import { type Format, formatOf, xdrFormat } from './formats.ts';
import { forward } from './forward.ts';
import { Code, heldLedgers, type Method, MethodError, rangeFields, readParams, secondsOf } from './method.ts';
import { readStretch } from './pages.ts';

const LIMIT = { fallback: 50, most: 200 };

const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);

/** Meta of version 4 has a list for each operation, and of version 3 one for a Soroban transaction. */
function operationEvents({ parts, meta, sorobanData }: Transaction): (readonly xdr.ContractEvent[])[] {
  const { type } = parts.meta.value;
  if (type === 4) return meta.operations.map(({ events = [] }) => events);
  return type === 3 && sorobanData ? [meta.operations[0]?.events ?? []] : [];
}

function detailsOf(transaction: Transaction, { suffix, print }: Format): object {
  const { parts, meta } = transaction;
  return {
    status: transaction.successful ? 'SUCCESS' : 'FAILED',
    txHash: parts.hash,
    applicationOrder: parts.index,
    feeBump: transaction.feeBump !== null,
    [`envelope${suffix}`]: print('TransactionEnvelope', parts.envelope.bytes),
    [`result${suffix}`]: print('TransactionResult', parts.result.bytes),
    [`resultMeta${suffix}`]: print('TransactionMeta', parts.meta.bytes),
    [`diagnosticEvents${suffix}`]: unlessEmpty(
      (meta.diagnostics?.value ?? []).map((event) =>
        print('DiagnosticEvent', xdr.encode(xdr.DiagnosticEvent, event)),
      ),
    ),
    events: {
      [`transactionEvents${suffix}`]: unlessEmpty(
        meta.events.map((event) => print('TransactionEvent', xdr.encode(xdr.TransactionEvent, event))),
      ),
      [`contractEvents${suffix}`]: unlessEmpty(
        operationEvents(transaction).map((events) =>
          events.map((event) => print('ContractEvent', xdr.encode(xdr.ContractEvent, event))),
        ),
      ),
    },
    ledger: transaction.ledger.sequence,
  };
}

const ONE = z.object({ hash: z.string().regex(/^[0-9a-f]{64}$/i, 'expected 64 hex digits'), xdrFormat });
const ABSENT = { status: 'NOT_FOUND', applicationOrder: 0, feeBump: false, events: {}, ledger: 0 };

export const getTransaction: Method = async (call, params) => {
  const { hash, xdrFormat: format } = readParams(ONE, params);
  // In this order, NOT_FOUND holds for every ledger of the range that is reported.
  let held = await heldLedgers(call);
  const found = await findTransaction(call.session, hash.toLowerCase());
  if (found && found.ledger.sequence > held.latest.sequence) held = await heldLedgers(call);
  if (!found && !holding((await currentHead(call.session)).whole, held.latest.sequence))
    return forward(call, 'getTransaction', params, 'only some transactions are kept here');
  return {
    ...rangeFields(held),
    ...(found ? detailsOf(found, await formatOf(format)) : ABSENT),
    txHash: hash,
    createdAt: String(found?.ledger.closedAt ?? 0),
  };
};

const isCursor = (text: string): boolean => /^\d{0,19}$/.test(text) && BigInt(text) <= MAX_INT64;

const MANY = z.object({
  startLedger: z.uint32().nullish(),
  pagination: z
    .object({
      cursor: z.string().refine(isCursor, 'expected a cursor').nullish(),
      limit: z.uint32().nullish(),
    })
    .nullish(),
  xdrFormat,
});

export const getTransactions: Method = async (call, params) => {
  const { session } = call;
  const { startLedger, pagination, xdrFormat: format } = readParams(MANY, params);
  const refuse = (message: string): MethodError => new MethodError(Code.INVALID_REQUEST, message);
  const after = pagination?.cursor || null;
  const limit = pagination?.limit || LIMIT.fallback;
  if (after && startLedger)
    throw refuse(`startLedger (${startLedger}) and cursor (${after}) cannot both be set`);
  if (limit > LIMIT.most) throw refuse(`limit must not exceed ${LIMIT.most}`);
  const { oldest, latest } = await heldLedgers(call);
  const first = after ? splitToid(BigInt(after)).ledger : (startLedger ?? 0);
  if (first < oldest.sequence || (!after && first > latest.sequence)) {
    throw refuse(
      `start ledger (${first}) must be between the oldest ledger: ${oldest.sequence} and the latest ledger: ${latest.sequence} for this rpc instance`,
    );
  }

  const everything = transactions.select({ outcome: 'ANY' }, session.network);
  const { items, last } = await readStretch(call, transactions, everything, {
    first,
    last: latest.sequence,
    after,
    limit,
  });
  // This cursor stays in its ledger, so a client would wait before a gap for ever.
  if (items.length === 0 && last < latest.sequence)
    throw refuse(`ledger ${last + 1} is in a gap of this index`);
  const printing = await formatOf(format);
  const bodies = await Promise.all(items.map(async (row) => openBody(session, row)));
  const final = items.at(-1);
  const reached =
    final && (items.length === limit || final.ledgerSequence === last) ? final.id + 1n : toid(last, 0, 1);
  return {
    transactions: bodies.map((body) => ({ ...detailsOf(body, printing), createdAt: body.ledger.closedAt })),
    latestLedger: latest.sequence,
    latestLedgerCloseTimestamp: secondsOf(latest),
    oldestLedger: oldest.sequence,
    oldestLedgerCloseTimestamp: secondsOf(oldest),
    cursor: after && BigInt(after) > reached ? after : String(reached),
  };
};
