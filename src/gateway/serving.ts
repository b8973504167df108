import type { Committed } from '../ingest/ingest.ts';
import type { Gateway } from '../schema/context.ts';
import { originOf } from '../server/listen.ts';
import type { Server } from '../server/server.ts';
import type { RpcClient } from '../sources/rpc-client.ts';
import type { LedgerSource } from '../sources/source.ts';
import type { Installation } from './installation.ts';
import { createMonitor, openTracing } from './monitoring.ts';
import { prepareTables, reindexInBackground } from './reindex.ts';
import type { ServingOptions } from './serving-options.ts';
import type { WorkerPlan, Workers } from './workers/primary.ts';

export interface Serving {
  /** The address of the GraphQL endpoint. */
  url: string;
  /** Absent if workers answer the requests. */
  yoga?: Server['yoga'];
  gateway: Gateway;
  /** Tells the gateway what this process ingests from. */
  useSource(source: LedgerSource): void;
  recordCommit(committed: Committed): void;
  close(): Promise<void>;
}

/** Requests are answered here, or by workers if there are several. Webhooks and processors always run here. */
export async function startServing(
  installation: Installation,
  options: ServingOptions,
  workers?: WorkerPlan,
): Promise<Serving> {
  const { log } = installation;
  await prepareTables(installation, options);
  const tracing = await openTracing(options);
  const opened = await (await import('./open-gateway.ts')).openGateway(installation, options);
  const { gateway, schema, processors } = opened;
  const monitor = await createMonitor(installation.database, tracing);
  async function listen(): Promise<Omit<Server, 'yoga'> & Partial<Server & Workers>> {
    if (workers)
      return (await import('./workers/primary.ts')).startWorkers(installation, options, workers, monitor);
    const { startHttpService } = await import('./http-service.ts');
    return startHttpService(installation, options, {
      ...opened,
      tracing,
      hasSiblings: false,
      metricsText: async (own) => monitor.metricsText([await own.snapshot()]),
    });
  }
  const server = await listen().catch(async (error: unknown) => {
    await Promise.all([tracing?.close(), opened.close()]);
    throw error;
  });
  const { dispatchWebhooks } = await import('../webhooks/dispatch.ts');
  const background = [
    dispatchWebhooks(gateway, schema, log),
    processors.run(gateway),
    reindexInBackground(installation, options),
    fetchAssetMetadata(installation, options),
  ];
  return {
    url: `${originOf({ host: options.host, port: server.port })}/graphql`,
    yoga: server.yoga,
    gateway,
    useSource({ rpc }) {
      // Where both have the same servers, one client keeps one view of their health.
      const addresses = (client: RpcClient): string => client.health.servers.map(({ url }) => url).join();
      if (gateway.rpc && rpc && addresses(gateway.rpc) === addresses(rpc)) gateway.rpc = rpc;
      if (gateway.rpc || !rpc) return;
      gateway.rpc = rpc;
      server.useRpc?.(rpc.health.servers.map(({ url }) => url));
    },
    recordCommit: (committed) => monitor.recordCommit(committed),
    async close() {
      await Promise.all([server.close(), ...background]);
      await Promise.all([tracing?.close(), opened.close()]);
    },
  };
}

async function fetchAssetMetadata(
  { database, signal }: Installation,
  options: ServingOptions,
): Promise<void> {
  if (!options.assetMetadata) return;
  const { refreshAssetMetadata } = await import('../asset-metadata/refresh.ts');
  await refreshAssetMetadata(database, { allowPrivate: options.allowPrivateHomeDomains ?? false, signal });
}
