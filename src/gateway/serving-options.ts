import { DEFAULT_LIMITS, type Limits } from '../server/limits.ts';
import type { MonitoringOptions } from './monitoring.ts';
import type { ProcessorOptions } from './processors.ts';
import type { TableOptions } from './reindex.ts';
import type { SourceOptions } from './sources.ts';

/** Each is named after its flag. They are plain data, which can be sent to a worker. */
export interface ServingOptions
  extends SourceOptions, ProcessorOptions, MonitoringOptions, TableOptions, Limits {
  host: string;
  port: number;
  replicaUrl?: string;
  poolSize: number;
  corsOrigin?: string[];
  trustProxy: number;
  allowPrivateWebhooks?: boolean;
  assetMetadata?: boolean;
  allowPrivateHomeDomains?: boolean;
  requireKey?: boolean;
  /** False turns `/horizon` and `/rpc` off. */
  compat?: boolean;
  /** The path of a config file. */
  config?: string;
}

export const SERVING_DEFAULTS = {
  ...DEFAULT_LIMITS,
  host: '127.0.0.1',
  port: 4000,
  poolSize: 10,
  trustProxy: 0,
};
