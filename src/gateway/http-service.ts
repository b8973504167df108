// The part of a process that faces clients.
import { COMPAT_ROUTES } from '../compat/routes.ts';
import { ApiKeys } from '../server/api-keys.ts';
import { RequestMetrics } from '../server/monitoring/metrics.ts';
import { probePages } from '../server/monitoring/probes.ts';
import type { RateLimits } from '../server/rate-limits.ts';
import { type Server, startServer } from '../server/server.ts';
import type { Tracing } from '../server/monitoring/tracing.ts';
import type { OpenGateway } from './open-gateway.ts';
import type { Installation } from './installation.ts';
import type { ServingOptions } from './serving-options.ts';

export interface HttpService extends Server {
  metrics: RequestMetrics;
  rateLimits: RateLimits | null;
}

export interface HttpServiceParts extends Pick<OpenGateway, 'gateway' | 'schema' | 'plugins'> {
  tracing: Tracing | null;
  hasSiblings: boolean;
  /** Answers `/metrics`, given this service's own. */
  metricsText: (own: RequestMetrics) => Promise<string>;
}

export async function startHttpService(
  { network, log }: Installation,
  options: ServingOptions,
  { gateway, schema, plugins, tracing, hasSiblings, metricsText }: HttpServiceParts,
): Promise<HttpService> {
  const { database } = gateway.feed;
  const metrics = new RequestMetrics(database);
  const apiKeys = new ApiKeys(database);
  const rateLimits =
    options.rateLimit === 0
      ? null
      : new (await import('../server/rate-limits.ts')).RateLimits(options, apiKeys);
  tracing?.watch(database);
  const server = await startServer({
    gateway,
    schema,
    plugins,
    limits: options,
    apiKeys,
    requireKey: options.requireKey ?? false,
    hasSiblings,
    rateLimits,
    metrics,
    tracing,
    log,
    host: options.host,
    port: options.port,
    networkName: network.name,
    corsOrigins: options.corsOrigin,
    trustProxy: options.trustProxy,
    routes: options.compat === false ? undefined : COMPAT_ROUTES,
    probes: probePages({
      database,
      maxLagSeconds: options.readyMaxLag,
      metricsText: () => metricsText(metrics),
    }),
  });
  return { ...server, metrics, rateLimits };
}
