import type pg from 'pg';
import type { LatestChange } from '../../ingest/normalize/latest-changes.ts';
import { OperatorError } from '../../runtime/operator-error.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { rangeHolding } from '../head.ts';
import type { Commit, Projection } from '../projection.ts';
import { type StateRows, StateRowsBuilder } from './rows.ts';
import { TotalsChange } from './totals.ts';
import { writeState } from './write.ts';

const entries: Projection<{ scope: string; rows: StateRows }> = {
  collect: ({ network, stateScope }) => ({
    finish(changes) {
      const builder = new StateRowsBuilder(network, stateScope);
      for (const change of changes.values()) addChange(builder, change);
      return { scope: stateScope, rows: builder.finish() };
    },
  }),

  async write(client, { scope, rows }, commit) {
    if (!commit.advancesState) return;
    if (scope !== commit.head.stateScope) {
      throw new OperatorError(
        `Another process has changed --state from ${scope} to ${commit.head.stateScope}. Start this one again.`,
      );
    }
    await checkLinkToCheckpoint(client, commit);
    const totals = new TotalsChange();
    // Statistics are kept for the full state only.
    await writeState(client, rows, scope === 'all' ? totals : undefined);
    await totals.write(client);
  },
};

/** Eviction archives code and persistent data, and deletes temporary data and TTLs. */
function addChange(builder: StateRowsBuilder, { key, entry, evicted }: LatestChange): void {
  if (!builder.keeps(xdr.LedgerEntryType.read(key.reader()))) return;
  if (entry && !evicted) return builder.replace(entry.detached());
  const { type, value } = key.value;
  const archives = type === 'contractCode' || (type === 'contractData' && value.durability === 'persistent');
  if (!evicted || !archives) builder.remove(key.value);
  else if (entry) builder.replace(entry, true);
  else builder.archive(key.value);
}

/** History checks its own hash links, but it need not hold the checkpoint that state was loaded from. */
async function checkLinkToCheckpoint(client: pg.ClientBase, { head }: Commit): Promise<void> {
  if (head.stateCoverage !== 'COMPLETE' || rangeHolding(head, head.stateLedger)) return;
  const { rows } = await client.query<{ checkpoint: Buffer; next: Buffer }>(
    `SELECT bootstrap.header AS checkpoint, ledgers.header AS next
     FROM bootstrap, ledgers WHERE checkpoint = $1 AND sequence = $1 + 1`,
    [head.stateLedger],
  );
  for (const { checkpoint, next } of rows) {
    if (xdr.decode(xdr.LedgerHeader, next).previousLedgerHash === sha256(checkpoint).toString('hex'))
      continue;
    throw new OperatorError(
      `Ledger ${head.stateLedger + 1} has a broken hash link to the checkpoint that state was loaded from: ` +
        'the source holds another chain than the archive. If the network was reset, start a new database.',
    );
  }
}

export const STATE_PROJECTIONS: readonly Projection[] = [entries];
