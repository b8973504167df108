// What every serving process opens, be it alone, a primary or a worker.
import type { GraphQLSchema } from 'graphql';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Gateway } from '../schema/context.ts';
import { Database } from '../store/database.ts';
import { readHead } from '../store/head.ts';
import { Feed } from '../subscriptions/feed.ts';
import { checkConfig, type Config, declaredSpecsOf, loadConfigFile } from './config.ts';
import type { Installation } from './installation.ts';
import { type LoadedProcessors, loadProcessors } from './processors.ts';
import { buildServedSchema } from './served-schema.ts';
import type { ServingOptions } from './serving-options.ts';
import { openRpc } from './sources.ts';

export interface OpenGateway {
  gateway: Gateway;
  schema: GraphQLSchema;
  plugins: NonNullable<Config['plugins']>;
  processors: LoadedProcessors;
  close(): Promise<void>;
}

export async function openGateway(installation: Installation, options: ServingOptions): Promise<OpenGateway> {
  const { database, databaseUrl, network, log, signal, config } = installation;
  const replicaUrl = options.replicaUrl?.trim();
  if (replicaUrl && !/^postgres(ql)?:\/\//i.test(replicaUrl))
    throw new OperatorError('--replica-url must look like postgres://user:password@host:5432/name.');
  const configs = [
    ...(options.config ? [await loadConfigFile(options.config)] : []),
    ...(config ? [checkConfig(config, 'given to createSextant')] : []),
  ];
  const declaredSpecs = await declaredSpecsOf(configs);
  const rpc = openRpc(options, network, log);
  const processors = await loadProcessors(database, [
    ...(options.processor ?? []),
    ...configs.flatMap((each) => each.processors ?? []),
  ]);
  const reads = new Database({
    url: replicaUrl || databaseUrl,
    log,
    poolSize: options.poolSize,
    settings: {
      plan_cache_mode: 'force_generic_plan',
      statement_timeout: 1000 * options.statementTimeout,
      // A config's fields get Prisma Client on these connections.
      default_transaction_read_only: 'on',
    },
  });
  let feed: Feed | undefined;
  async function close(): Promise<void> {
    processors.stop();
    await feed?.close();
    await reads.close();
  }
  try {
    const schema = buildServedSchema(processors.addTables, configs);
    if (replicaUrl) await checkReplica(reads, network.passphrase);
    feed = await Feed.open(reads);
    const { allowPrivateWebhooks = false, maxCost } = options;
    const gateway: Gateway = {
      feed,
      primary: database,
      rpc,
      declaredSpecs,
      allowPrivateWebhooks,
      maxCost,
      limits: options,
      signal,
    };
    return { gateway, schema, plugins: configs.flatMap(({ plugins }) => plugins ?? []), processors, close };
  } catch (error) {
    await close();
    throw error;
  }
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
