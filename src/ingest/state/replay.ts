import type pg from 'pg';
import { OperatorError } from '../../runtime/operator-error.ts';
import type { Network } from '../../stellar/network.ts';
import { splitToid, toid } from '../../stellar/toid.ts';
import { unpackClosing, unpackTransaction } from '../../store/formats.ts';
import type { LedgerRange, StateScope } from '../../store/head.ts';
import { rowsOfChanges, type StateRows } from '../../store/state/rows.ts';
import { LatestChanges } from '../../normalize/latest-changes.ts';

const RUN_LEDGERS = 8;

/** The changes to state that some stored ledgers make, from the first of a range: as many as fit in memory. */
export async function replayRun(
  client: pg.ClientBase,
  { first, last }: LedgerRange,
  { network, scope }: { network: Network; scope: StateScope },
): Promise<{ rows: StateRows; last: number }> {
  const end = Math.min(last, first + RUN_LEDGERS - 1);
  const ledgers = await client.query<{ sequence: number; closed_at: bigint; closing: Buffer }>(
    'SELECT sequence, closed_at, closing FROM ledgers WHERE sequence BETWEEN $1 AND $2 ORDER BY sequence',
    [first, end],
  );
  if (ledgers.rows.length <= end - first)
    throw new OperatorError(`Ledgers ${first} to ${end} were dropped while state needed them.`);
  const transactions = await client.query<{ id: bigint; body: Buffer }>(
    'SELECT id, body FROM transactions WHERE id >= $1 AND id < $2 ORDER BY id',
    [toid(first), toid(end + 1)],
  );
  const byLedger = Map.groupBy(transactions.rows, ({ id }) => splitToid(id).ledger);
  const changes = new LatestChanges();
  for (const { sequence, closed_at, closing } of ledgers.rows) {
    for (const { id, body } of byLedger.get(sequence) ?? [])
      changes.addTransaction(unpackTransaction(id, body, network));
    changes.addClosing(unpackClosing(sequence, Number(closed_at), closing));
  }
  return { rows: rowsOfChanges(changes, network, scope), last: end };
}
