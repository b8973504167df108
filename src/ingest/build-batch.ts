import { OperatorError } from '../runtime/operator-error.ts';
import type { RawLedger } from '../sources/source.ts';
import { peekHeader } from '../stellar/ledger-header.ts';
import type { Network } from '../stellar/network.ts';
import type { Batch } from '../store/commit.ts';
import type { StateScope } from '../store/head.ts';
import { HistoryRowsBuilder } from '../store/history-rows.ts';
import { PROJECTIONS } from '../store/projections.ts';
import { type KeptName, KeptNames } from '../subjects/keep.ts';
import type { RecordTable } from '../subjects/subject.ts';
import { keptClosing } from './kept-closing.ts';
import { explainFault } from './ledger-faults.ts';
import { LatestChanges } from '../normalize/latest-changes.ts';
import { unpackLedger } from '../normalize/unpack.ts';

export interface BuildOptions {
  network: Network;
  stateScope: StateScope;
  only?: KeptName[] | null;
  /** With `only`, whether to store of each closing no more than those names need. */
  trimsClosings?: boolean;
  tables: RecordTable[];
}

/** The ledgers before a bad one are still stored, so a batch and a fault can come together. */
export interface Built {
  batch: Batch | null;
  fault: string | null;
}

export function buildBatch(ledgers: readonly RawLedger[], options: BuildOptions): Built {
  if (ledgers.length === 0) return { batch: null, fault: null };
  const { network, tables, only = null } = options;
  const kept = only && new KeptNames(only, network);
  const history = new HistoryRowsBuilder(tables);
  const changes = new LatestChanges();
  const keepsState = options.stateScope !== 'none';
  const collectors = PROJECTIONS.map((projection) => projection.collect(options));
  let transactionCount = 0;

  for (const [i, raw] of ledgers.entries()) {
    const stored = new Set<number>();
    try {
      const { ledger, closing } = unpackLedger(raw.bytes, network, (transaction) => {
        transactionCount++;
        if (kept?.inTransaction(transaction)) stored.add(transaction.parts.index);
        if (!kept || stored.has(transaction.parts.index)) history.addTransaction(transaction);
        if (keepsState) changes.addTransaction(transaction);
        for (const collector of collectors) collector.addTransaction?.(transaction);
      });
      history.endLedger(ledger, kept && options.trimsClosings ? keptClosing(closing, kept, stored) : closing);
      for (const collector of collectors) collector.addLedger?.(ledger);
      if (keepsState) changes.addClosing(closing);
    } catch (error) {
      const fault = explainFault(raw, error);
      if (!(fault instanceof OperatorError)) throw fault;
      // The builders hold part of the bad ledger.
      return { batch: buildBatch(ledgers.slice(0, i), options).batch, fault: fault.message };
    }
  }

  const first = ledgers[0]!;
  const last = ledgers.at(-1)!;
  const batch: Batch = {
    range: { first: first.sequence, last: last.sequence },
    previousHash: peekHeader(first.bytes).header.value.previousLedgerHash,
    lastHash: peekHeader(last.bytes).hash,
    transactionCount,
    history: history.finish(),
    tables,
    only,
    projections: collectors.map((collector) => collector.finish(changes)),
  };
  return { batch, fault: null };
}
