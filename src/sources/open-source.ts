import type { Logger } from 'pino';
import { LakeSource } from './lake/lake-source.ts';
import type { LakeLayout } from './lake/layout.ts';
import { openLocal } from './local/open-local.ts';
import {
  DEFAULT_MAX_LEDGER_BYTES,
  DEFAULT_POLL_MS,
  DEFAULT_TIMEOUT_MS,
  type SourceSettings,
} from './settings.ts';
import type { LedgerSource } from './source.ts';

export interface SourceOptions {
  locations: string[];
  passphrase: string;
  /** For RPC requests. */
  headers?: Record<string, string>;
  lakeLayout?: LakeLayout;
  s3?: {
    region?: string;
    endpoint?: string;
    accessKeyId?: string;
    secretAccessKey?: string;
    sessionToken?: string;
  };
  maxLedgerBytes?: number;
  timeoutMs?: number;
  pollMs?: number;
  /** Wait for a source that is empty or out of reach at the start, as a command that follows should. */
  patient?: boolean;
  log: Logger;
  /** Ends the source's life, not only its opening. */
  signal: AbortSignal;
}

export async function openSource(options: SourceOptions): Promise<LedgerSource> {
  const settings: SourceSettings = {
    passphrase: options.passphrase,
    maxLedgerBytes: options.maxLedgerBytes ?? DEFAULT_MAX_LEDGER_BYTES,
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    pollMs: options.pollMs ?? DEFAULT_POLL_MS,
    patient: options.patient ?? false,
    log: options.log,
    signal: options.signal,
  };
  const source = await openLocal(options.locations, options.lakeLayout, settings);
  if (source instanceof LakeSource) await source.open(options.signal);
  return source;
}
