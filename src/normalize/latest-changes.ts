import type { EntryChange } from './entry-change.ts';
import { closingChanges, type LedgerClosing } from './ledger.ts';
import { Stage } from './position.ts';
import type { Transaction } from './transaction.ts';
import type * as xdr from '../stellar/xdr.ts';

/** What a run of ledgers leaves of one entry. */
export interface LatestChange {
  key: xdr.Encoded<xdr.LedgerKey>;
  /** Null if it was removed, or evicted with no earlier change in the run. */
  entry: xdr.Encoded<xdr.LedgerEntry> | null;
  evicted: boolean;
  /** The ledger of the last change, and its close time. */
  ledger: number;
  closedAt: number;
  stage: Stage;
}

/** Folds the changes of consecutive ledgers into the last one of each entry. */
export class LatestChanges {
  readonly #byKey = new Map<string, LatestChange>();

  /** Transactions come in apply order, each with all of its stages. */
  addTransaction(transaction: Transaction): void {
    const { ledger } = transaction;
    this.#add(transaction.feeChanges, ledger, Stage.FEES);
    this.#add(transaction.changesBefore, ledger, Stage.APPLY);
    for (const { changes } of transaction.operations) this.#add(changes, ledger, Stage.APPLY);
    this.#add(transaction.changesAfter, ledger, Stage.APPLY);
    this.#add(transaction.refundChanges, ledger, Stage.REFUNDS);
  }

  addClosing(closing: LedgerClosing): void {
    this.#add(closingChanges(closing), closing, Stage.CLOSE);
  }

  values(): Iterable<LatestChange> {
    return this.#byKey.values();
  }

  #add(changes: readonly EntryChange[], at: { sequence: number; closedAt: number }, stage: Stage): void {
    for (const change of changes) {
      const id = change.key.toString('latin1');
      const earlier = this.#byKey.get(id);
      // A later transaction's fee was charged before an earlier one was applied.
      if (earlier?.ledger === at.sequence && earlier.stage > stage) continue;
      const evicted = change.kind === 'evicted';
      const entry = evicted ? (earlier?.entry ?? null) : (change.entryAfter?.detached() ?? null);
      if (!earlier) {
        this.#byKey.set(id, {
          key: change.key.detached(),
          entry,
          evicted,
          ledger: at.sequence,
          closedAt: at.closedAt,
          stage,
        });
        continue;
      }
      earlier.entry = entry;
      earlier.evicted = evicted;
      earlier.ledger = at.sequence;
      earlier.closedAt = at.closedAt;
      earlier.stage = stage;
    }
  }
}
