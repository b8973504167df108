import pRetry from 'p-retry';
import type { Logger } from 'pino';
import { pause } from '../../runtime/waiting.ts';
import { SourceFault } from '../source-fault.ts';

/** A failure that a retry may fix. Callers see it only after their last attempt. */
export class TransientError extends SourceFault {
  /** The wait that the server asked for in Retry-After. */
  readonly retryAfterMs: number;

  constructor(message: string, retryAfterMs = 0, cause?: unknown) {
    super(message, { cause });
    this.retryAfterMs = retryAfterMs;
  }
}

export interface RetryPolicy {
  signal: AbortSignal;
  /** Without end if absent. */
  attempts?: number;
  /** Give up rather than obey a longer Retry-After. */
  maxWaitMs?: number;
  log: Logger;
  /** Told of faults that a few quick tries have not mended. */
  onWait?: (reason: string) => void;
}

const QUICK_ATTEMPTS = 3;

export function retry<T>(work: () => Promise<T>, policy: RetryPolicy): Promise<T> {
  const { signal, attempts = Infinity, maxWaitMs = Infinity, log, onWait } = policy;
  return pRetry(work, {
    signal,
    retries: attempts - 1,
    minTimeout: 100,
    maxTimeout: 15_000,
    randomize: true,
    shouldRetry: async ({ error, retryDelay, attemptNumber }) => {
      if (!(error instanceof TransientError) || error.retryAfterMs > maxWaitMs) return false;
      log.warn({ attempt: attemptNumber }, `${error.message}; trying again`);
      if (attemptNumber > QUICK_ATTEMPTS) onWait?.(error.message);
      if (error.retryAfterMs > retryDelay) await pause(error.retryAfterMs - retryDelay, signal);
      return true;
    },
  });
}
