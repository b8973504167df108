import type { Ledger, LedgerClosing } from '../normalize/ledger.ts';
import { type LedgerRow, ledgerRow } from '../normalize/rows/ledger-row.ts';
import { hasCurrentRows } from '../store/derived.ts';
import { unpackClosing } from '../store/formats.ts';
import { LEDGERS } from '../store/history-columns.ts';
import { LEDGER_RECORD_COLUMNS, type LedgerRecordColumns, ledgerRecord } from '../store/stored-ledgers.ts';
import { batched, inOrderOf, type Session } from './session.ts';
import { rowStatement, selectList } from './stored-rows.ts';

function eachLedger(columns: string): string {
  return `
    SELECT l.* FROM unnest($1::int[]) AS wanted,
      LATERAL (SELECT ${columns} FROM ledgers WHERE sequence = wanted LIMIT 1) l`;
}

const HEADERS = { name: 'ledgers', text: eachLedger(LEDGER_RECORD_COLUMNS) };
const ROWS = rowStatement('ledger-rows', eachLedger(selectList(LEDGERS)));
const CLOSINGS = { name: 'closings', text: eachLedger('sequence, close_time AS "closedAt", closing') };

const FIRST_CLOSED_FROM = {
  name: 'first-closed-from',
  text: `
    SELECT (SELECT sequence FROM ledgers WHERE close_time >= time ORDER BY close_time, sequence LIMIT 1)
    FROM unnest($1::bigint[]) WITH ORDINALITY AS wanted(time, place) ORDER BY place`,
};

export const loadLedger = batched<number, Ledger | null>(async (session, sequences) => {
  const rows = await session.rows<LedgerRecordColumns>(HEADERS, [sequences]);
  return inOrderOf(sequences, rows.map(ledgerRecord), ({ sequence }) => sequence);
});

const loadStoredRow = batched<number, LedgerRow | null>(async (session, sequences) =>
  inOrderOf(sequences, await session.rows<LedgerRow>(ROWS, [sequences]), ({ sequence }) => sequence),
);

/** From the table, or from its header where an older version wrote it. */
export async function loadLedgerRow(session: Session, sequence: number): Promise<LedgerRow | null> {
  if (hasCurrentRows(session.reader.head, 'ledgers', sequence)) return loadStoredRow(session, sequence);
  const ledger = await loadLedger(session, sequence);
  return ledger && ledgerRow(ledger);
}

export const loadClosing = batched<number, LedgerClosing | null>(async (session, sequences) => {
  const rows = await session.rows<{ sequence: number; closedAt: bigint; closing: Buffer }>(CLOSINGS, [
    sequences,
  ]);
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
