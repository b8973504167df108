import type { Committed } from '../ingest/ingest.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Snapshot } from '../server/metrics.ts';
import type { Tracing } from '../server/tracing.ts';
import type { Database } from '../store/database.ts';
import { flag, wholeNumber } from './flags.ts';
import type { Installation } from './installation.ts';

export interface MonitoringOptions {
  readyMaxLag?: number;
  otlpUrl?: string;
}

export interface IngestMonitoringOptions extends MonitoringOptions {
  metricsHost: string;
  metricsPort?: number;
}

export const MONITORING_FLAGS = [
  flag('--ready-max-lag <seconds>', 'fail /ready when the latest ledger is older than this', wholeNumber(1)),
  flag('--otlp-url <url>', 'an OpenTelemetry collector to send traces to, over HTTP'),
];

/** For a command that has no server of its own. */
export const INGEST_MONITORING_FLAGS = [
  flag('--metrics-port <number>', 'serve /metrics, /health and /ready on this port', wholeNumber(0, 65_535)),
  flag('--metrics-host <address>', 'the address to serve them on').default('127.0.0.1'),
  ...MONITORING_FLAGS,
];

export async function openTracing({ otlpUrl }: MonitoringOptions): Promise<Tracing | null> {
  if (!otlpUrl) return null;
  const url = URL.parse(otlpUrl.trim());
  // The address may hold a credential, so the message leaves it out.
  if (!url || !/^https?:$/.test(url.protocol))
    throw new OperatorError('--otlp-url must look like http://host:4318.');
  return new (await import('../server/tracing.ts')).Tracing(url);
}

export interface Monitor {
  recordCommit(committed: Committed): void;
  /** The metrics of the index and of this process, added to those of its servers. */
  metricsText(servers?: Snapshot[]): Promise<string>;
}

export async function createMonitor(database: Database, tracing: Tracing | null): Promise<Monitor> {
  const { formatMetrics, indexMetrics, IngestionMetrics, processMetrics } =
    await import('../server/metrics.ts');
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
      : await (await import('../server/probes.ts')).serveProbes(probes, { host, port });
  if (server) log.info(`Metrics: ${server.origin}/metrics`);
  try {
    await work({ onCommit: (committed) => monitor.recordCommit(committed) });
  } finally {
    server?.close();
    await tracing?.close();
  }
}
