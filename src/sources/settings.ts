import type { Logger } from 'pino';

export const DEFAULT_MAX_LEDGER_BYTES = 512 * 2 ** 20;
export const DEFAULT_TIMEOUT_MS = 30_000;
export const DEFAULT_POLL_MS = 500;

export interface LedgerTime {
  sequence: number;
  /** In seconds. */
  closeTime: number;
}

/** What every kind of source is given, with the defaults filled in. */
export interface SourceSettings {
  passphrase: string;
  maxLedgerBytes: number;
  timeoutMs: number;
  pollMs: number;
  /** Whether to wait for a source that is empty or out of reach at the start, rather than give up. */
  patient: boolean;
  /** Whether a read outlasts every fault of its sources, rather than give up when all have failed repeatedly. */
  endless?: boolean;
  /** True ends a read with `LeftBehindError` where no source holds a ledger. False only offers that. */
  skipsGap?: boolean;
  /** The newest ledger that the reader has already, by which a reset of the network shows. */
  newestStored?: LedgerTime | null;
  /** Told why no ledger is coming, again and again while that lasts. */
  onWait?: (reason: string) => void;
  log: Logger;
  /** Aborts the opening and every later read. */
  signal: AbortSignal;
}

/** Until a source has answered once, a fault is more likely a wrong address than an outage. */
export const OPENING_ATTEMPTS = 6;
