// How far the index has come, for `/ready`, `/metrics` and `sextant status`.
import type { Database } from '../../store/database.ts';
import { type Head, latestLedger, readHead } from '../../store/head.ts';

/** About a minute of a public network. */
const CAUGHT_UP_LEDGERS = 10;
const CAUGHT_UP_SECONDS = 60;

export interface Progress {
  head: Head;
  latestLedger: number | null;
  /** Since that ledger closed. */
  ageSeconds: number | null;
}

export async function readProgress(database: Database): Promise<Progress> {
  const head = await readHead(database.pool);
  const latest = latestLedger(head);
  const [ledger] = await database.rows<{ close_time: bigint }>(
    'SELECT close_time FROM ledgers WHERE sequence = $1',
    [latest],
  );
  const ageSeconds = ledger ? Math.max(0, Math.floor(Date.now() / 1000) - Number(ledger.close_time)) : null;
  return { head, latestLedger: latest, ageSeconds };
}

export function ledgersBehind(head: Head): number | null {
  const latest = latestLedger(head);
  return head.sourceTip === null || latest === null ? null : Math.max(0, head.sourceTip - latest);
}

export function whyWaiting({ ingestionWait }: Head): string | null {
  return ingestionWait && `Ingestion is waiting: ${ingestionWait}`;
}

/** Why clients should not be sent here yet; null if they may. */
export function whyNotReady(progress: Progress, maxLagSeconds?: number): string | null {
  const { head, ageSeconds } = progress;
  if (head.ingestionError !== null) return `Ingestion has stopped: ${head.ingestionError}`;
  const [shortfall, waiting] = [shortfallOf(progress, maxLagSeconds), whyWaiting(head)];
  if (shortfall) return waiting ? `${shortfall} ${waiting}` : shortfall;
  // A brief fault of the sources must not take every gateway out of service.
  return (ageSeconds ?? Infinity) > (maxLagSeconds ?? CAUGHT_UP_SECONDS) ? waiting : null;
}

function shortfallOf(
  { head, latestLedger: latest, ageSeconds }: Progress,
  maxLagSeconds?: number,
): string | null {
  const behind = ledgersBehind(head) ?? 0;
  if (head.stateCoverage === 'LOADING') return 'State is being loaded.';
  if (latest === null && head.stateLedger === 0) return 'No ledger is indexed yet.';
  if (behind > CAUGHT_UP_LEDGERS) return `The index is ${behind} ledgers behind its source.`;
  if ((ageSeconds ?? 0) > (maxLagSeconds ?? Infinity)) return `The latest ledger closed ${ageSeconds} s ago.`;
  return null;
}
