// The command line checks its flags as it reads them. A program's options get the same care here.
import { z } from 'zod';
import { OperatorError } from '../runtime/operator-error.ts';
import { DEFAULT_LIMITS, type Limits } from '../server/limits.ts';
import { NETWORK_PRESETS } from '../sources/presets.ts';
import type { IngestionOptions } from './ingestion.ts';
import type { DatabaseOptions } from './installation.ts';
import type { ServingOptions } from './serving-options.ts';

/** The flags of `sextant start` in camel case. */
export type FlagOptions = Partial<DatabaseOptions & IngestionOptions & Omit<ServingOptions, 'processor'>>;

const text = z.string();
const texts = z.array(text);
const count = z.int().min(0);
const positive = z.int().min(1);
const toggle = z.boolean();

const OPTIONS = z
  .strictObject({
    ...(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, count])) as Record<
      keyof Limits,
      z.ZodInt
    >),
    network: z.enum([...Object.keys(NETWORK_PRESETS), 'simulated']),
    passphrase: text,
    presets: toggle,
    dataDir: text,
    databaseUrl: text,
    partitionLedgers: z.int().min(8),
    source: texts,
    rpcUrl: texts,
    rpcHeader: texts,
    from: positive,
    to: positive,
    ledgersPerBatch: positive,
    batchesPerPartition: positive,
    maxLedgerBytes: positive,
    sourceTimeout: positive,
    skipGap: toggle,
    wipeAfterReset: toggle,
    archive: texts,
    state: z.enum(['all', 'markets', 'none']),
    retain: z.union([z.strictObject({ ledgers: positive }), z.strictObject({ seconds: positive })]),
    keep: texts,
    only: toggle,
    derive: z.enum(['all', 'kept']),
    retainMinuteCandles: positive,
    tables: text,
    reindex: toggle,
    threads: positive,
    host: text,
    port: count.max(65_535),
    replicaUrl: text,
    poolSize: positive,
    corsOrigin: texts,
    trustProxy: count,
    allowPrivateWebhooks: toggle,
    assetMetadata: toggle,
    allowPrivateHomeDomains: toggle,
    requireKey: toggle,
    compat: toggle,
    config: text,
    readyMaxLag: positive,
    otlpUrl: text,
  } satisfies Record<keyof FlagOptions, z.ZodType>)
  .partial();

export function checkOptions(options: FlagOptions): void {
  const [issue] = OPTIONS.safeParse(options).error?.issues ?? [];
  if (issue)
    throw new OperatorError(`createSextant: ${[...issue.path.slice(0, 1), issue.message].join(': ')}.`);
}
