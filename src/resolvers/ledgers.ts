import type { Ledger, LedgerClosing, LedgerCounts } from '../normalize/ledger.ts';
import * as xdr from '../stellar/xdr.ts';
import { unpackClosing } from '../store/formats.ts';
import { batched, inOrderOf } from './session.ts';

const LEDGERS = {
  name: 'ledgers',
  text: `
    SELECT l.* FROM unnest($1::int[]) AS wanted, LATERAL (
      SELECT sequence, closed_at AS "closedAt", hash, header,
        successful_transaction_count AS "successfulTransactionCount", failed_transaction_count AS "failedTransactionCount",
        operation_count AS "operationCount", tx_set_operation_count AS "txSetOperationCount"
      FROM ledgers WHERE sequence = wanted LIMIT 1
    ) l`,
};

const CLOSINGS = {
  name: 'closings',
  text: `
    SELECT l.* FROM unnest($1::int[]) AS wanted, LATERAL (
      SELECT sequence, closed_at AS "closedAt", closing FROM ledgers WHERE sequence = wanted LIMIT 1
    ) l`,
};

const FIRST_CLOSED_FROM = {
  name: 'first-closed-from',
  text: `
    SELECT (SELECT sequence FROM ledgers WHERE closed_at >= time ORDER BY closed_at, sequence LIMIT 1)
    FROM unnest($1::bigint[]) WITH ORDINALITY AS wanted(time, place) ORDER BY place`,
};

interface LedgerKeyRow {
  sequence: number;
  closedAt: bigint;
}

export const loadLedger = batched<number, Ledger | null>(async (session, sequences) => {
  const rows = await session.rows<LedgerKeyRow & LedgerCounts & { hash: Buffer; header: Buffer }>(LEDGERS, [
    sequences,
  ]);
  const ledgers = rows.map((row) => ({
    ...row,
    closedAt: Number(row.closedAt),
    hash: row.hash.toString('hex'),
    header: xdr.Encoded.from(xdr.LedgerHeader, row.header),
  }));
  return inOrderOf(sequences, ledgers, ({ sequence }) => sequence);
});

export const loadClosing = batched<number, LedgerClosing | null>(async (session, sequences) => {
  const rows = await session.rows<LedgerKeyRow & { closing: Buffer }>(CLOSINGS, [sequences]);
  const closings = rows.map(({ sequence, closedAt, closing }) =>
    unpackClosing(sequence, Number(closedAt), closing),
  );
  return inOrderOf(sequences, closings, ({ sequence }) => sequence);
});

/** The first indexed ledger that closed at or after a time, in Unix seconds. */
export const firstLedgerClosedFrom = batched<number, number | null>(async (session, times) => {
  const rows = await session.rows<{ sequence: number | null }>(FIRST_CLOSED_FROM, [times]);
  return rows.map(({ sequence }) => sequence);
});
