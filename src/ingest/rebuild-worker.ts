import { parentPort, workerData } from 'node:worker_threads';
import { LatestChanges } from '../normalize/latest-changes.ts';
import { Network } from '../stellar/network.ts';
import { tokenFacts } from '../store/contracts/token-facts.ts';
import { tokenSums } from '../store/contracts/token-sums.ts';
import { HistoryRowsBuilder, ownedBuffers } from '../store/history-rows.ts';
import { holding } from '../store/ranges.ts';
import type { Rebuilding, Rebuilt } from '../store/reindex/commit-rebuilt.ts';
import { Tally } from '../store/statistics/tally.ts';
import { unpackStored } from '../store/stored-ledgers.ts';
import { type KeptName, KeptNames } from '../subjects/keep.ts';

export interface RebuildSettings {
  passphrase: string;
  /** Set to leave out all but these names' transactions. The ledgers in `boundaries` stay even if nothing in them does. */
  only?: { names: KeptName[]; boundaries: number[] };
}

export type RebuildJob = Pick<Rebuilding, 'ledgers' | 'tables'> & Partial<Pick<Rebuilding, 'countable'>>;

const { passphrase, only } = workerData as RebuildSettings;
const network = new Network(passphrase);
const kept = only && new KeptNames(only.names, network);

function rebuild({ ledgers, tables, countable = [] }: RebuildJob): Rebuilt {
  const history = new HistoryRowsBuilder(tables);
  const sums = tokenSums.collect({ network, stateScope: 'none' });
  const tally = new Tally(network);
  const facts = tokenFacts.collect({ network, stateScope: 'none' });
  for (const stored of ledgers) {
    const counts = holding(countable, stored.sequence) !== undefined;
    let stays = !only || only.boundaries.includes(stored.sequence);
    const { ledger, closing } = unpackStored(stored, network, (transaction) => {
      if (kept && !kept.inTransaction(transaction)) return;
      history.addTransaction(transaction);
      sums.addTransaction?.(transaction);
      if (counts) tally.addTransaction(transaction);
      facts.addTransaction?.(transaction);
      stays = true;
    });
    if (counts) tally.addLedger(ledger);
    if (stays || kept?.inClosing(closing)) history.endLedger(ledger, closing);
  }
  const none = new LatestChanges();
  return {
    history: history.finish(),
    sums: sums.finish(none),
    facts: facts.finish(none),
    periods: tally.finish(),
  };
}

parentPort!.on('message', (job: RebuildJob) => {
  const rebuilt = rebuild(job);
  parentPort!.postMessage(rebuilt, ownedBuffers(rebuilt.history));
});
