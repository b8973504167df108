import type { Logger } from 'pino';
import type { CloudOptions } from '../sources/objects/open-store.ts';
import type { LedgerSource } from '../sources/source.ts';
import type { Config } from './config.ts';

export interface ProgressReport {
  /** `total` is null while it is unknown. */
  update(done: number, total: number | null, note?: string): void;
  finish(): void;
}

/** What a gateway takes from the process that it runs in. The command line and the library each supply their own. */
export interface Environment {
  log: Logger;
  /** Aborts when the gateway is told to stop. */
  signal: AbortSignal;
  /** How to reach S3 and Google Cloud Storage. */
  cloud: CloudOptions;
  /** Tells the operator of long work. */
  startProgress(label: string, unit: string): ProgressReport;
  /** What a library's user gives in code: as in a config file, and ledgers in place of a source's. */
  config?: Config;
  source?: LedgerSource;
}
