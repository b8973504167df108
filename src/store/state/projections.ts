import { OperatorError } from '../../runtime/operator-error.ts';
import { rangeHolding, type StateScope } from '../head.ts';
import type { Projection } from '../projection.ts';
import { checkLinkToCheckpoint } from './loading.ts';
import { rowsOfChanges, type StateRows } from './rows.ts';
import { advanceState } from './write.ts';

const entries: Projection<{ scope: StateScope; rows: StateRows }> = {
  collect: ({ network, stateScope: scope }) => ({
    finish: (changes) => ({ scope, rows: rowsOfChanges(changes, network, scope) }),
  }),

  async write(client, { scope, rows }, commit) {
    if (!commit.advancesState) return;
    if (scope !== commit.head.stateScope) {
      throw new OperatorError(
        `Another process has changed --state from ${scope} to ${commit.head.stateScope}. Start this one again.`,
      );
    }
    // History checks its own hash links, but it need not hold the checkpoint that state was loaded from.
    if (!rangeHolding(commit.head, commit.head.stateLedger))
      await checkLinkToCheckpoint(client, commit.head.stateLedger);
    await advanceState(client, rows, scope);
  },
};

export const STATE_PROJECTIONS: readonly Projection[] = [entries];
