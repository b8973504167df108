import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Logger, pino } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Yoga } from '../server/yoga.ts';
import { chainSource } from '../simulator/chain-source.ts';
import type { Chain } from '../simulator/chain.ts';
import type { CloudOptions } from '../sources/objects/open-store.ts';
import type { PrismaClient } from '../models/generated/client.ts';
import { latestLedger } from '../store/head.ts';
import type { Config } from './config.ts';
import type { Environment } from './environment.ts';
import { indexAndServe } from './index-and-serve.ts';
import { DEFAULT_THREADS } from './ingestion.ts';
import { DEFAULT_DATA_DIR, openInstallation } from './installation.ts';
import { checkOptions, type FlagOptions } from './option-checks.ts';
import { SERVING_DEFAULTS } from './serving-options.ts';
import { type Serving, startServing } from './serving.ts';

/** The flags of `sextant start` in camel case, what a config file holds, and the following. */
export interface SextantOptions extends Config, FlagOptions {
  /** A simulated chain to index in place of a source. Unless a database is named, it gets one that `close` deletes. */
  chain?: Chain;
  /** False serves a database that other processes fill, as `sextant serve` does. */
  ingest?: boolean;
  /** Warnings and errors go to standard error, unless given. */
  log?: Logger;
  /** Credentials and endpoints for S3 and Google Cloud Storage. The environment is not read. */
  cloud?: CloudOptions;
}

export interface Sextant {
  /** The GraphQL endpoint, for HTTP, server-sent events and websockets. */
  url: string;
  yoga: Yoga;
  /** It can only read. */
  prisma: PrismaClient;
  /** Resolves once queries see this ledger: by default, the last one of `chain`. Rejects if ingestion has stopped. */
  untilIndexed(sequence?: number): Promise<void>;
  /** Answers the requests in hand, and stops everything that was started. */
  close(): Promise<void>;
}

export async function startSextant(given: SextantOptions): Promise<Sextant> {
  const {
    chain,
    ingest = true,
    log = pino({ level: 'warn', base: null }, process.stderr),
    cloud = {},
    plugins,
    processors,
    specs,
    extend,
    ...flags
  } = given;
  checkOptions(flags);
  const scratch =
    chain && !flags.dataDir && !flags.databaseUrl ? mkdtempSync(join(tmpdir(), 'sextant-')) : null;
  const options = {
    ...SERVING_DEFAULTS,
    threads: DEFAULT_THREADS,
    dataDir: scratch ?? DEFAULT_DATA_DIR,
    // With no sources of its own, a chain that has a public network's passphrase would get that network's RPC.
    ...(chain && { passphrase: chain.network.passphrase, source: [] }),
    ...(Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)) as Pick<
      typeof flags,
      'source' | 'archive'
    >),
  };
  const stop = new AbortController();
  const environment: Environment = {
    log,
    cloud,
    signal: stop.signal,
    startProgress: () => ({ update() {}, finish() {} }),
    config: { plugins, processors, specs, extend },
    source: chain && chainSource(chain),
  };

  let installation: Awaited<ReturnType<typeof openInstallation>> | undefined;
  let serving: Serving | undefined;
  let closing: Promise<void> | undefined;
  async function close(): Promise<void> {
    stop.abort();
    await serving?.close();
    await installation?.close();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
  try {
    const unnamed = !ingest ? 'existing' : options.source || options.archive ? 'refuse' : 'simulated';
    installation = await openInstallation(options, { unnamed, exclusive: ingest }, environment);
    serving = await (ingest ? indexAndServe : startServing)(installation, options);
  } catch (error) {
    await close();
    throw error;
  }

  const { feed } = serving.gateway;
  return {
    url: serving.url,
    yoga: serving.yoga!,
    prisma: feed.prisma,
    async untilIndexed(sequence = chain?.sequence) {
      if (sequence === undefined) throw new OperatorError('Name the ledger to wait for.');
      while ((latestLedger(feed.head) ?? 1) < sequence) {
        if (feed.head.ingestionError !== null)
          throw new OperatorError(`Ingestion has stopped: ${feed.head.ingestionError}`);
        await feed.changed(stop.signal);
      }
    },
    close: () => (closing ??= close()),
  };
}
