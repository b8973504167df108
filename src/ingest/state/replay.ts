import type pg from 'pg';
import { OperatorError } from '../../runtime/operator-error.ts';
import type { Network } from '../../stellar/network.ts';
import type { LedgerRange, StateScope } from '../../store/head.ts';
import { rowsOfChanges, type StateRows } from '../../store/state/rows.ts';
import { readSlice, unpackStored } from '../../store/stored-ledgers.ts';
import { LatestChanges } from '../../normalize/latest-changes.ts';

/** The changes to state that some stored ledgers make, from the first of a range: as many as fit in memory. */
export async function replayRun(
  client: pg.ClientBase,
  { first, last }: LedgerRange,
  { network, scope }: { network: Network; scope: StateScope },
): Promise<{ rows: StateRows; last: number }> {
  const ledgers = await readSlice(client, { first, last });
  const end = ledgers.at(-1)?.sequence;
  if (end !== first + ledgers.length - 1)
    throw new OperatorError(`Ledgers ${first} to ${end ?? last} were dropped while state needed them.`);
  const changes = new LatestChanges();
  for (const stored of ledgers)
    changes.addClosing(
      unpackStored(stored, network, (transaction) => changes.addTransaction(transaction)).closing,
    );
  return { rows: rowsOfChanges(changes, network, scope), last: end };
}
