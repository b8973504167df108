import { PassThrough, type Writable } from 'node:stream';
import type { ExecutionResult, FormattedExecutionResult } from 'graphql';
import type { OperationContext, Results, ServerOptions } from '../context.ts';
import { formatResult, slowConsumer } from '../errors.ts';
import type { LongSocket, OpenSockets } from './open-sockets.ts';
import { SocketWriter } from './socket-writer.ts';

export const EVENT_STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store, no-transform',
  // Tells nginx not to hold events back.
  'x-accel-buffering': 'no',
};

/** How long a client has to read the end of a stream. */
const FAREWELL_MS = 30_000;

interface Running {
  work?: AbortController;
  cursor: string | null;
}

/** The id of a stream's only operation, in graphql-sse's "distinct connections" mode. */
export const ONLY = '';

export function nextEvent(
  id: string,
  payload: FormattedExecutionResult,
  cursor: string | null = null,
): string {
  if (id !== ONLY) return `event: next\ndata: ${JSON.stringify({ id, payload })}\n\n`;
  return `event: next\ndata: ${JSON.stringify(payload)}\n${cursor === null ? '' : `id: ${cursor}\n`}\n`;
}

export function completeEvent(id: string): string {
  return `event: complete\ndata:${id === ONLY ? '' : ` ${JSON.stringify({ id })}`}\n\n`;
}

/** Server-sent events that are pulled only as fast as the client reads. Yoga's and graphql-sse's have no ids or stall limit. */
export class EventStream implements LongSocket {
  readonly body = new PassThrough();
  readonly operations = new Map<string, Running>();
  readonly #options: ServerOptions;
  readonly #writer: SocketWriter;
  readonly #connection: Writable;

  /** Throws if there is no room for it. */
  constructor(
    options: ServerOptions,
    sockets: OpenSockets,
    request: Request,
    { call, res }: OperationContext,
  ) {
    sockets.checkRoom(call.address);
    this.#options = options;
    this.#connection = res ?? this.body;
    this.#writer = new SocketWriter(this.body, options.limits.slowClientTimeout, () => this.#dropSlow());
    const release = sockets.add(call.address, this);
    this.body
      .on('error', () => {})
      .once('close', () => {
        release();
        this.#stopAll();
      });
    request.signal.addEventListener('abort', () => this.body.destroy());
    if (request.signal.aborted) this.body.destroy();
    if (options.gateway.signal.aborted) this.goAway();
  }

  /** A stream that breaks off without `complete` is one that clients open again. */
  goAway(): void {
    this.#stopAll();
    if (!this.body.writable) return;
    this.body.end();
    const timer = setTimeout(() => this.#connection.destroy(), FAREWELL_MS).unref();
    // Once a response has finished, its connection may serve another.
    this.#connection.once('close', () => clearTimeout(timer));
  }

  ping(): void {
    if (!this.#writer.backlog) this.#write(':\n\n');
  }

  /** Sends an operation's results, and its end. It never rejects. */
  async deliver(id: string, results: Results, context: OperationContext): Promise<void> {
    const running: Running = { work: context.work, cursor: null };
    this.operations.set(id, running);
    if (!this.body.writable) return this.cancel(id);
    const wanted = (): boolean =>
      this.operations.get(id) === running && !this.#options.gateway.signal.aborted;
    try {
      for await (const result of Symbol.asyncIterator in results ? results : [results]) {
        if (!wanted()) return;
        this.#send(id, result, (running.cursor = context.cursor ?? null));
        await this.#writer.backlog;
        if (!wanted()) return;
      }
    } catch {
      return this.goAway();
    }
    if (!wanted()) return;
    this.operations.delete(id);
    this.#write(completeEvent(id));
    if (id === ONLY) this.goAway();
  }

  /** Sends another protocol's events as they are, and aborts `work` once the stream has closed. It never rejects. */
  async relay(events: AsyncIterable<string>, work: AbortController): Promise<void> {
    if (this.body.destroyed) work.abort();
    this.body.once('close', () => work.abort());
    try {
      for await (const text of events) {
        this.#write(text);
        await this.#writer.backlog;
        if (!this.body.writable) break;
      }
    } catch {
      // The client opens it again, from its last id.
    }
    this.goAway();
  }

  cancel(id: string): void {
    this.operations.get(id)?.work?.abort();
    this.operations.delete(id);
  }

  #send(id: string, result: ExecutionResult, cursor: string | null): void {
    this.#write(nextEvent(id, this.#options.metrics.counted(formatResult(result)), cursor));
  }

  #write(text: string): void {
    if (this.body.writable) this.body.write(text);
  }

  #dropSlow(): void {
    for (const [id, { cursor }] of this.operations) {
      this.#send(id, { errors: [slowConsumer(cursor)] }, null);
      this.#write(completeEvent(id));
    }
    this.goAway();
  }

  #stopAll(): void {
    for (const id of this.operations.keys()) this.cancel(id);
  }
}
