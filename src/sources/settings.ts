import type { Logger } from 'pino';

export const DEFAULT_MAX_LEDGER_BYTES = 512 * 2 ** 20;
export const DEFAULT_TIMEOUT_MS = 30_000;
export const DEFAULT_POLL_MS = 500;

/** What every kind of source is given, with the defaults filled in. */
export interface SourceSettings {
  passphrase: string;
  maxLedgerBytes: number;
  timeoutMs: number;
  pollMs: number;
  /** Whether to wait for a source that is empty or out of reach at the start, rather than give up. */
  patient: boolean;
  log: Logger;
  /** Aborts the opening and every later read. */
  signal: AbortSignal;
}

/** Until a source has answered once, a fault is more likely a wrong address than an outage. */
export function openingAttempts(settings: Pick<SourceSettings, 'patient'>): number {
  return settings.patient ? Infinity : 6;
}
