import { recordIngestionWait } from '../store/head.ts';
import type { Installation } from './installation.ts';

/** Tells `status` and `/ready` why no ledger is coming. A backfill's troubles are not the gateway's. */
export function waitRecorder({ database }: Installation, { to }: { to?: number }): (reason: string) => void {
  let writing = false;
  return (reason) => {
    if (writing || to !== undefined) return;
    writing = true;
    // Whoever waits says so again soon, so a write that fails is not missed.
    void recordIngestionWait(database.pool, reason)
      .catch(() => {})
      .finally(() => (writing = false));
  };
}
