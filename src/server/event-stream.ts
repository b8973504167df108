// GraphQL over server-sent events, in the "distinct connections" mode of the graphql-sse protocol.
import type { ServerResponse } from 'node:http';
import type { Caller } from './callers.ts';
import { Refusal } from './errors.ts';
import type { Prepared } from './executor.ts';
import { Outlet } from './outlet.ts';
import type { Pipeline } from './pipeline.ts';
import type { Sockets } from './sockets.ts';
import { slowConsumer } from './subscriptions.ts';

export const EVENT_STREAM_HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store, no-transform',
  // Tells nginx not to hold events back.
  'x-accel-buffering': 'no',
};

const COMPLETE = 'event: complete\ndata:\n\n';
/** How long a client has to read the end of a stream. */
const FAREWELL_MS = 30_000;

/** A stream's last result, and its end. */
export function lastEvent(result: object): string {
  return `event: next\ndata: ${JSON.stringify(result)}\n\n${COMPLETE}`;
}

export async function streamEvents(
  { pipeline, sockets }: { pipeline: Pipeline; sockets: Sockets },
  prepared: Prepared,
  caller: Caller,
  response: ServerResponse,
): Promise<void> {
  const { limits, gateway } = pipeline.options;
  if (response.destroyed) return;
  sockets.checkRoom(caller.address);
  const stop = new AbortController();
  let lastCursor: string | null = null;

  function end(text: string): void {
    if (stop.signal.aborted) return;
    stop.abort();
    // A stream that breaks off without `complete` is one that clients open again.
    response.end(gateway.signal.aborted ? '' : text);
    const timer = setTimeout(() => response.destroy(), FAREWELL_MS).unref();
    response.once('close', () => clearTimeout(timer));
  }
  const fail = (error: unknown): void => {
    if (!stop.signal.aborted) end(lastEvent({ errors: pipeline.refusalFor(error).errors }));
  };

  const outlet = new Outlet(response, limits.slowClientTimeout, () =>
    fail(new Refusal([slowConsumer(lastCursor)])),
  );
  const release = sockets.add(caller.address, {
    goAway: () => end(''),
    ping() {
      if (!stop.signal.aborted && response.headersSent && !outlet.backlog) response.write(':\n\n');
    },
  });
  response.once('close', () => {
    release();
    stop.abort();
  });
  // The headers leave with the first event, so a client that has them knows that its stream has begun.
  for (const [name, value] of Object.entries(EVENT_STREAM_HEADERS)) response.setHeader(name, value);
  if (gateway.signal.aborted) return end('');
  await pipeline.subscriptions
    .deliver(prepared, {
      apiKey: caller.apiKey,
      outlet,
      signal: stop.signal,
      resumeAfter: response.req.headers['last-event-id'] as string | undefined,
      send(payload, cursor) {
        lastCursor = cursor;
        response.write(`event: next\ndata: ${payload}\n${cursor === null ? '' : `id: ${cursor}\n`}\n`);
      },
    })
    .then(() => end(COMPLETE), fail);
}
