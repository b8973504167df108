// OpenTelemetry traces. This module is loaded only when a collector is named.
import {
  type Context,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import type { ExecutionResult, OperationDefinitionNode } from 'graphql';
import type { Committed } from '../../ingest/ingest.ts';
import type { Database } from '../../store/database.ts';
import type { Caller } from '../callers.ts';
import { codeOf } from '../errors.ts';

const TRACE_PARENT = /^00-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})$/;
const MAX_NAME_LENGTH = 100;
const EXPORT_TIMEOUT_MS = 5000;

function parentOf(header: string | null): Context {
  const [, traceId, spanId, flags] = TRACE_PARENT.exec(header ?? '') ?? [];
  if (!traceId || !spanId) return ROOT_CONTEXT;
  return trace.setSpanContext(ROOT_CONTEXT, {
    traceId,
    spanId,
    traceFlags: Number.parseInt(flags!, 16),
    isRemote: true,
  });
}

function fail(span: Span, message?: string): void {
  span.setStatus({ code: SpanStatusCode.ERROR, message });
}

/** Spans carry names and codes, never a client's variables or literals. */
export class Tracing {
  readonly #provider: TracerProvider;
  readonly #tracer: Tracer;
  readonly #contexts = new AsyncLocalStorageContextManager().enable();

  /** Takes the collector's base address. */
  constructor(collector: URL) {
    const url = new URL(collector);
    url.pathname = url.pathname.replace(/(\/v1\/traces)?\/*$/, '/v1/traces');
    const exporter = new OTLPTraceExporter({ url: url.href, timeoutMillis: EXPORT_TIMEOUT_MS });
    this.#provider = new TracerProvider({
      resource: resourceFromAttributes({ 'service.name': 'sextant' }),
      spanProcessors: [new BatchSpanProcessor({ exporter })],
    });
    this.#tracer = this.#provider.getTracer('sextant');
  }

  async operation<Results extends ExecutionResult | AsyncIterable<ExecutionResult>>(
    { operation: type, name: named }: OperationDefinitionNode,
    { traceParent }: Caller,
    run: () => Promise<Results>,
  ): Promise<Results> {
    const name = named?.value.slice(0, MAX_NAME_LENGTH);
    const parent = parentOf(traceParent);
    const attributes = { 'graphql.operation.type': type, 'graphql.operation.name': name };
    const span = this.#tracer.startSpan(
      name ? `${type} ${name}` : type,
      { kind: SpanKind.SERVER, attributes },
      parent,
    );
    const result = await this.#contexts.with(trace.setSpan(parent, span), run);
    if ('errors' in result && result.errors) fail(span, codeOf(result.errors[0]));
    span.end();
    return result;
  }

  /** Gives each statement of an operation a span. */
  watch(database: Database): void {
    const rows = database.rows.bind(database);
    database.rows = (statement, values) => {
      const parent = this.#contexts.active();
      if (!trace.getSpan(parent)?.isRecording()) return rows(statement, values);
      const { name, text } =
        typeof statement === 'string' ? { name: 'statement', text: statement } : statement;
      const attributes = { 'db.system.name': 'postgresql', 'db.query.text': text };
      const span = this.#tracer.startSpan(name, { kind: SpanKind.CLIENT, attributes }, parent);
      const reading = rows<never>(statement, values);
      void reading.catch(() => fail(span)).finally(() => span.end());
      return reading;
    };
  }

  /** Records a commit that has just ended. */
  commit({ batch: { range, transactionCount }, buildSeconds, writeSeconds }: Committed): void {
    const attributes = {
      'sextant.first_ledger': range.first,
      'sextant.last_ledger': range.last,
      'sextant.transactions': transactionCount,
      'sextant.build_seconds': buildSeconds,
    };
    const startTime = new Date(Date.now() - 1000 * writeSeconds);
    this.#tracer.startSpan('commit', { attributes, startTime }, ROOT_CONTEXT).end();
  }

  /** Sends what is left. A collector that is down does not spoil a shutdown. */
  close(): Promise<void> {
    return this.#provider.shutdown().catch(() => {});
  }
}
