import type { Ledger, LedgerClosing } from '../normalize/ledger.ts';
import { type LedgerRow, ledgerRow } from '../normalize/rows/ledger-row.ts';
import { hasCurrentRows } from '../store/derived.ts';
import { unpackClosing } from '../store/formats.ts';
import { LEDGERS } from '../store/history-columns.ts';
import { LEDGER_RECORD_COLUMNS, type LedgerRecordColumns, ledgerRecord } from '../store/stored-ledgers.ts';
import { groupsOf, type GroupStatement, nearestPart, readEach } from './partition-groups.ts';
import { batched, inOrderOf, type Session } from './session.ts';
import { selectList, types } from './stored-rows.ts';

function eachLedger(name: string, columns: string): GroupStatement {
  return {
    name,
    column: 'sequence',
    holds: 'ledgers',
    text: (within) => `
      SELECT l.* FROM unnest($3::int[]) AS wanted,
        LATERAL (SELECT ${columns} FROM ledgers WHERE sequence = wanted AND ${within} LIMIT 1) l`,
  };
}

const HEADERS = eachLedger('ledgers', LEDGER_RECORD_COLUMNS);
const ROWS = { ...eachLedger('ledger-rows', selectList(LEDGERS)), types };
const CLOSINGS = eachLedger('closings', 'sequence, close_time AS "closedAt", closing');

/** Close times never go backwards, so all ledgers up to the end of a partition that is too early are too early. */
const FIRST_POSSIBLE = {
  name: 'first-possible-ledger',
  text: 'SELECT coalesce(max(last_ledger) + 1, 0) AS first FROM partitions WHERE summarized AND last_close_time < $1',
};

const FIRST_CLOSED_FROM = {
  name: 'first-closed-from',
  text: `
    SELECT (SELECT sequence FROM ledgers WHERE close_time >= time ORDER BY close_time, sequence LIMIT 1)
    FROM unnest($1::bigint[]) WITH ORDINALITY AS wanted(time, place) ORDER BY place`,
};

export const loadLedger = batched<number, Ledger | null>(async (session, sequences) => {
  const rows = await readEach<LedgerRecordColumns>(session, HEADERS, sequences);
  return inOrderOf(sequences, rows.map(ledgerRecord), ({ sequence }) => sequence);
});

const loadStoredRow = batched<number, LedgerRow | null>(async (session, sequences) =>
  inOrderOf(sequences, await readEach<LedgerRow>(session, ROWS, sequences), ({ sequence }) => sequence),
);

/** From the table, or from its header where an older version wrote it. */
export async function loadLedgerRow(session: Session, sequence: number): Promise<LedgerRow | null> {
  if (hasCurrentRows(session.reader.head, 'ledgers', sequence)) return loadStoredRow(session, sequence);
  const ledger = await loadLedger(session, sequence);
  return ledger && ledgerRow(ledger);
}

export const loadClosing = batched<number, LedgerClosing | null>(async (session, sequences) => {
  const rows = await readEach<{ sequence: number; closedAt: bigint; closing: Buffer }>(
    session,
    CLOSINGS,
    sequences,
  );
  const closings = rows.map(({ sequence, closedAt, closing }) =>
    unpackClosing(sequence, Number(closedAt), closing),
  );
  return inOrderOf(sequences, closings, ({ sequence }) => sequence);
});

async function searchClosedFrom(session: Session, time: number): Promise<number | null> {
  let { first } = (await session.rows<{ first: number }>(FIRST_POSSIBLE, [time]))[0]!;
  const end = groupsOf(session.reader.head).at(-1)!.last;
  for (let partitions = 1; first <= end; partitions *= 2) {
    const { last } = nearestPart(session.reader.head, { first, last: end }, false, partitions);
    // With parameters for bounds, PostgreSQL would sort the whole partition.
    const [found] = await session.rows<{ sequence: number }>(
      `SELECT sequence FROM ledgers WHERE close_time >= $1 AND sequence BETWEEN ${first} AND ${last}
       ORDER BY close_time, sequence LIMIT 1`,
      [time],
    );
    if (found) return found.sequence;
    first = last + 1;
  }
  return null;
}

/** The first indexed ledger that closed at or after a time, in Unix seconds. */
export const firstLedgerClosedFrom = batched<number, number | null>(async (session, times) => {
  if (groupsOf(session.reader.head).length === 1) {
    const rows = await session.rows<{ sequence: number | null }>(FIRST_CLOSED_FROM, [times]);
    return rows.map(({ sequence }) => sequence);
  }
  const found = new Map([...new Set(times)].map((time) => [time, searchClosedFrom(session, time)]));
  return Promise.all(times.map((time) => found.get(time)!));
});
