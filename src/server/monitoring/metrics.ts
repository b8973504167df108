import type { FormattedExecutionResult, GraphQLFormattedError } from 'graphql';
import { AggregatorRegistry, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Committed } from '../../ingest/ingest.ts';
import { webhookBacklog } from '../../resolvers/webhooks.ts';
import type { Database } from '../../store/database.ts';
import { ledgersBehind, readProgress } from './progress.ts';

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

/** One process's metrics, in a form that can be sent to another. */
export type Snapshot = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** The sum of the snapshots, in Prometheus's text format. */
export function formatMetrics(snapshots: Snapshot[]): Promise<string> {
  return AggregatorRegistry.aggregate(snapshots).metrics();
}

/** Makes metrics that carry the project's prefix, in a registry of their own. */
class MetricSet {
  readonly #registry = new Registry();

  /** With `read`, a metric follows a value that is kept elsewhere. */
  counter(
    name: string,
    help: string,
    { label, read }: { label?: string; read?: () => number } = {},
  ): Counter {
    const counter: Counter = new Counter({
      ...this.#common(name, help, label),
      collect() {
        if (!read) return;
        counter.reset();
        counter.inc(read());
      },
    });
    return counter;
  }

  gauge(name: string, help: string, { label, read }: { label?: string; read?: () => number } = {}): Gauge {
    const gauge: Gauge = new Gauge({
      ...this.#common(name, help, label),
      collect: () => read && gauge.set(read()),
    });
    return gauge;
  }

  histogram(name: string, help: string, label: string): Histogram {
    return new Histogram({ ...this.#common(name, help, label), buckets: SECONDS });
  }

  snapshot(): Promise<Snapshot> {
    return this.#registry.getMetricsAsJSON();
  }

  #common(
    name: string,
    help: string,
    label?: string,
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } {
    return { name: `sextant_${name}`, help, labelNames: label ? [label] : [], registers: [this.#registry] };
  }
}

export function processMetrics(): Promise<Snapshot> {
  const set = new MetricSet();
  const { user, system } = process.cpuUsage();
  set.counter('cpu_seconds_total', 'CPU time used.').inc((user + system) / 1e6);
  set.gauge('resident_memory_bytes', 'Resident memory.').set(process.memoryUsage.rss());
  return set.snapshot();
}

/** What the database holds, which is the same from every process. */
export async function indexMetrics(database: Database): Promise<Snapshot> {
  const set = new MetricSet();
  const up = set.gauge('database_up', 'Whether the database answers.');
  const read = await Promise.all([readProgress(database), webhookBacklog(database)]).catch(() => null);
  if (!read) return set.snapshot();
  const [{ head, latestLedger, ageSeconds }, webhooks] = read;
  up.set(1);
  const values: [string, string, number | null][] = [
    ['latest_ledger', 'The newest ledger indexed.', latestLedger],
    ['lag_ledgers', "Ledgers behind the source's tip at the last commit.", ledgersBehind(head)],
    ['lag_seconds', 'Time since the newest indexed ledger closed.', ageSeconds],
    [
      'ingestion_stopped',
      'Whether ingestion has stopped with an error.',
      Number(head.ingestionError !== null),
    ],
    ['webhooks_active', 'Webhooks that are being delivered to.', webhooks.active],
    ['webhooks_paused', 'Webhooks that are paused.', webhooks.paused],
    ['webhook_backlog', 'Deliveries that are waiting.', webhooks.pending],
    ['webhook_backlog_seconds', 'The age of the oldest waiting delivery.', webhooks.oldestPendingSeconds],
  ];
  for (const [name, help, value] of values) if (value !== null) set.gauge(name, help).set(value);
  return set.snapshot();
}

export class IngestionMetrics extends MetricSet {
  readonly #ledgers = this.counter('ingested_ledgers_total', 'Ledgers stored by this process.');
  readonly #transactions = this.counter(
    'ingested_transactions_total',
    'Transactions stored by this process.',
  );
  readonly #stages = this.histogram(
    'ingestion_stage_seconds',
    'Time to build a batch, and to write it.',
    'stage',
  );

  record({ batch: { range, transactionCount }, buildSeconds, writeSeconds }: Committed): void {
    this.#ledgers.inc(range.last - range.first + 1);
    this.#transactions.inc(transactionCount);
    this.#stages.observe({ stage: 'build' }, buildSeconds);
    this.#stages.observe({ stage: 'write' }, writeSeconds);
  }
}

export class RequestMetrics extends MetricSet {
  readonly subscriptions = this.gauge('subscriptions', 'Open subscriptions.');
  readonly batches = this.counter(
    'subscription_executions_total',
    'Batches executed, however many shared each.',
  );
  readonly #durations = this.histogram('operation_seconds', 'Time to execute a query or a mutation.', 'type');
  readonly #errors = this.counter('errors_total', 'Errors sent to clients.', { label: 'code' });

  constructor(reads: Database) {
    super();
    this.counter('database_statements_total', 'Statements sent to serve reads.', {
      read: () => reads.statements,
    });
    this.gauge('database_waiting', 'Reads that wait for a connection.', {
      read: () => reads.pool.waitingCount,
    });
  }

  observe(type: string, seconds: number): void {
    this.#durations.observe({ type }, seconds);
  }

  /** Counts the errors of a result on its way to a client. */
  counted<Result extends FormattedExecutionResult>(result: Result): Result {
    if (result.errors) this.countErrors(result.errors);
    return result;
  }

  countErrors(errors: readonly GraphQLFormattedError[]): void {
    for (const { extensions } of errors)
      this.#errors.inc({ code: typeof extensions?.code === 'string' ? extensions.code : 'NONE' });
  }
}
