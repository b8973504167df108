import type { Network } from '../stellar/network.ts';
import type * as xdr from '../stellar/xdr.ts';
import { EntryChange, pairChanges } from './entry-change.ts';
import type { Position } from './position.ts';

/** What a transaction needs to know of its ledger. */
export interface LedgerContext {
  network: Network;
  sequence: number;
  /** Unix seconds. */
  closedAt: number;
  /** The protocol that the transactions ran under: in an upgrade ledger, not the one in the header. */
  protocol: number;
}

export interface LedgerCounts {
  successfulTransactionCount: number;
  failedTransactionCount: number;
  operationCount: number;
  txSetOperationCount: number;
}

export interface Ledger extends LedgerCounts {
  sequence: number;
  closedAt: number;
  hash: string;
  header: xdr.Encoded<xdr.LedgerHeader>;
}

/** The parts of a ledger that belong to no one transaction. */
export interface LedgerClosing {
  sequence: number;
  closedAt: number;
  upgrades: xdr.UpgradeEntryMeta[];
  evictedKeys: xdr.Encoded<xdr.LedgerKey>[];
  /** RPC numbers the events of the FEES and REFUNDS stages through the ledger: this has each one's position. */
  eventPositions: Position[];
}

export function closingChanges({ upgrades, evictedKeys }: LedgerClosing): EntryChange[] {
  return [
    ...upgrades.flatMap((upgrade) => pairChanges(upgrade.changes)),
    ...evictedKeys.map((key) => new EntryChange('evicted', null, null, key)),
  ];
}
