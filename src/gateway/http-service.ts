// The part of a process that faces clients.
import { RequestMetrics } from '../server/metrics.ts';
import { probeRoutes } from '../server/probes.ts';
import type { RateLimits } from '../server/rate-limits.ts';
import { type Server, startServer } from '../server/server.ts';
import type { Tracing } from '../server/tracing.ts';
import type { OpenGateway } from './open-gateway.ts';
import type { Installation } from './installation.ts';
import type { ServingOptions } from './serving-options.ts';

export interface HttpService extends Server {
  metrics: RequestMetrics;
  rateLimits: RateLimits | null;
}

export interface HttpServiceParts extends Pick<OpenGateway, 'gateway' | 'schema'> {
  tracing: Tracing | null;
  /** Answers `/metrics`, given this service's own. */
  metricsText: (own: RequestMetrics) => Promise<string>;
}

export async function startHttpService(
  { network, log }: Installation,
  options: ServingOptions,
  { gateway, schema, tracing, metricsText }: HttpServiceParts,
): Promise<HttpService> {
  const { database } = gateway.feed;
  const metrics = new RequestMetrics(database);
  const rateLimits =
    options.rateLimit === 0
      ? null
      : new (await import('../server/rate-limits.ts')).RateLimits(options, database);
  tracing?.watch(database);
  const server = await startServer({
    gateway,
    schema,
    limits: options,
    rateLimits,
    metrics,
    tracing,
    log,
    host: options.host,
    port: options.port,
    networkName: network.name,
    corsOrigins: options.corsOrigin,
    trustProxy: options.trustProxy,
    probes: probeRoutes({
      database,
      maxLagSeconds: options.readyMaxLag,
      metricsText: () => metricsText(metrics),
    }),
  });
  return { ...server, metrics, rateLimits };
}
