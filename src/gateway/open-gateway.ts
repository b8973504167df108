// What every serving process opens, be it alone, a primary or a worker.
import type { GraphQLSchema } from 'graphql';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Gateway } from '../schema/context.ts';
import { buildSchema } from '../schema/schema.ts';
import { Database } from '../store/database.ts';
import { readHead } from '../store/head.ts';
import { Feed } from '../subscriptions/feed.ts';
import type { Installation } from './installation.ts';
import { type LoadedProcessors, loadProcessors } from './processors.ts';
import type { ServingOptions } from './serving-options.ts';
import { openRpc } from './sources.ts';

export interface OpenGateway {
  gateway: Gateway;
  schema: GraphQLSchema;
  processors: LoadedProcessors;
  close(): Promise<void>;
}

export async function openGateway(installation: Installation, options: ServingOptions): Promise<OpenGateway> {
  const { databaseUrl, network, log, signal } = installation;
  const processors = await loadProcessors(installation, options);
  const replicaUrl = options.replicaUrl?.trim();
  if (replicaUrl && !/^postgres(ql)?:\/\//i.test(replicaUrl))
    throw new OperatorError('--replica-url must look like postgres://user:password@host:5432/name.');
  const reads = new Database({
    url: replicaUrl || databaseUrl,
    log,
    poolSize: options.poolSize,
    settings: { plan_cache_mode: 'force_generic_plan', statement_timeout: 1000 * options.statementTimeout },
  });
  if (replicaUrl) await checkReplica(reads, network.passphrase);
  const feed = await Feed.open(reads);
  const gateway: Gateway = {
    feed,
    primary: installation.database,
    rpc: openRpc(options, network, log),
    allowPrivateWebhooks: options.allowPrivateWebhooks ?? false,
    maxCost: options.maxCost,
    signal,
  };
  async function close(): Promise<void> {
    await feed.close();
    await reads.close();
  }
  return { gateway, schema: buildSchema(), processors, close };
}

/** Long enough for a replica to replay a primary that has only just been set up. */
const REPLICA_PATIENCE = { retries: 20, factor: 1, minTimeout: 250 };

async function checkReplica(replica: Database, passphrase: string): Promise<void> {
  await replica.checkReachable().catch((error: Error) => {
    throw new OperatorError(`--replica-url: ${error.message}`);
  });
  const { default: retry } = await import('p-retry');
  const held = await retry(async () => (await readHead(replica.pool)).passphrase, REPLICA_PATIENCE).catch(
    () => null,
  );
  if (held !== passphrase)
    throw new OperatorError(
      `--replica-url is not a replica of this database: it does not hold "${passphrase}".`,
    );
}
