import type { Committed } from '../ingest/ingest.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Snapshot } from '../server/monitoring/metrics.ts';
import type { Tracing } from '../server/monitoring/tracing.ts';
import type { Database } from '../store/database.ts';
import type { Installation } from './installation.ts';

export interface MonitoringOptions {
  readyMaxLag?: number;
  otlpUrl?: string;
}

export interface IngestMonitoringOptions extends MonitoringOptions {
  metricsHost: string;
  metricsPort?: number;
}

export async function openTracing({ otlpUrl }: MonitoringOptions): Promise<Tracing | null> {
  if (!otlpUrl) return null;
  const url = URL.parse(otlpUrl.trim());
  // The address may hold a credential, so the message leaves it out.
  if (!url || !/^https?:$/.test(url.protocol))
    throw new OperatorError('--otlp-url must look like http://host:4318.');
  return new (await import('../server/monitoring/tracing.ts')).Tracing(url);
}

export interface Monitor {
  recordCommit(committed: Committed): void;
  /** The metrics of the index and of this process, added to those of its servers. */
  metricsText(servers?: Snapshot[]): Promise<string>;
}

export async function createMonitor(database: Database, tracing: Tracing | null): Promise<Monitor> {
  const { formatMetrics, indexMetrics, IngestionMetrics, processMetrics } =
    await import('../server/monitoring/metrics.ts');
  const ingestion = new IngestionMetrics();
  return {
    recordCommit(committed) {
      ingestion.record(committed);
      tracing?.commit(committed);
    },
    async metricsText(servers = []) {
      const own = await Promise.all([indexMetrics(database), ingestion.snapshot(), processMetrics()]);
      return formatMetrics([...own, ...servers]);
    },
  };
}

/** Runs ingestion with the probes and traces that the flags ask for. Without any, it loads nothing. */
export async function withMonitoring(
  { database, log }: Installation,
  options: IngestMonitoringOptions,
  work: (hooks: { onCommit?(committed: Committed): void }) => Promise<void>,
): Promise<void> {
  const { metricsHost: host, metricsPort: port, readyMaxLag } = options;
  const tracing = await openTracing(options);
  if (port === undefined && !tracing) return work({});
  const monitor = await createMonitor(database, tracing);
  const probes = { database, maxLagSeconds: readyMaxLag, metricsText: () => monitor.metricsText() };
  const server =
    port === undefined
      ? null
      : await (await import('../server/monitoring/probes.ts')).serveProbes(probes, { host, port });
  if (server) log.info(`Metrics: ${server.origin}/metrics`);
  try {
    await work({ onCommit: (committed) => monitor.recordCommit(committed) });
  } finally {
    server?.close();
    await tracing?.close();
  }
}
