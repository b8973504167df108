import type { Command } from 'commander';
import type { Committed } from '../ingest/ingest.ts';
import type { Gateway } from '../schema/context.ts';
import type { LedgerSource } from '../sources/source.ts';
import { Database } from '../store/database.ts';
import { Feed } from '../subscriptions/feed.ts';
import { flag, wholeNumber } from './flags.ts';
import type { Installation } from './installation.ts';
import { loadProcessors, PROCESSOR_FLAGS, type ProcessorOptions } from './processors.ts';
import { openRpc, type SourceOptions } from './sources.ts';
import { runWebhooks, WEBHOOK_FLAGS, type WebhookOptions } from './webhooks.ts';

export interface ServingOptions extends SourceOptions, WebhookOptions, ProcessorOptions {
  host: string;
  port: number;
  replicaUrl?: string;
}

export const SERVING_FLAGS = [
  flag('--host <address>', 'the address to listen on').default('127.0.0.1'),
  flag('--port <number>', 'the port to listen on; 0 takes a free one', wholeNumber(0, 65_535)).default(4000),
  flag('--replica-url <url>', 'a streaming replica to read from; writes still go to the primary'),
  ...WEBHOOK_FLAGS,
  ...PROCESSOR_FLAGS,
];

export const SERVING_COMMANDS: Command[] = [];

export interface Serving {
  /** Prints the address on standard output. */
  announce(): void;
  /** Tells the gateway what this process ingests from. */
  useSource(source: LedgerSource): void;
  recordCommit(committed: Committed): void;
  close(): Promise<void>;
}

export async function startServing(installation: Installation, options: ServingOptions): Promise<Serving> {
  const { databaseUrl, network, log, signal } = installation;
  const [{ buildSchema }, { startServer }] = await Promise.all([
    import('../schema/schema.ts'),
    import('../server/server.ts'),
  ]);
  const processors = await loadProcessors(installation, options);
  const database = new Database({
    url: options.replicaUrl?.trim() ?? databaseUrl,
    log,
    settings: { plan_cache_mode: 'force_generic_plan' },
  });
  await database.checkReachable();
  const feed = await Feed.open(database);
  const gateway: Gateway = {
    feed,
    primary: installation.database,
    rpc: openRpc(options, network, log),
    allowPrivateWebhooks: options.allowPrivateWebhooks ?? false,
    signal,
  };
  const schema = buildSchema();
  const server = await startServer({ gateway, schema, host: options.host, port: options.port, log });
  const background = [runWebhooks(gateway, schema, log), processors.run(gateway)];
  return {
    announce() {
      const name = network.name === 'simulated' ? 'a simulated network' : `"${network.passphrase}"`;
      console.log(`Sextant is serving ${name}. GraphiQL: ${server.url}`);
    },
    useSource(source) {
      gateway.rpc ??= source.rpc ?? null;
    },
    recordCommit() {},
    async close() {
      await Promise.all([server.close(), ...background]);
      await feed.close();
      await database.close();
    },
  };
}
