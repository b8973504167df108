// Horizon's server-sent events.
import { once } from 'node:events';
import type { EventsReply } from '../../server/api-route.ts';
import { watch } from '../../subscriptions/watch.ts';
import type { HorizonCall, Resource, StreamEvent } from './endpoint.ts';
import { Problem, problemOf } from './problems.ts';

const GOODBYE = 'retry: 10\nevent: close\ndata: "byebye"\n\n';

const idLine = (id: string | undefined): string => (id === undefined ? '' : `id: ${id}\n`);

/** Like Horizon's, it ends after `limit` records. Without a `limit` it goes on, where Horizon's ends after ten. */
export async function openStream(
  call: HorizonCall,
  source: AsyncGenerator<StreamEvent, void>,
): Promise<EventsReply> {
  const { signal } = call.session;
  // In an order book, `limit` is the depth.
  let left = call.path === '/order_book' ? Infinity : call.params.limit(Infinity);
  let next = await source.next();

  async function* events(): AsyncGenerator<string, void> {
    // With this id, a client that asked for `now` and is cut off before any record resumes with no gap.
    yield `retry: 1000\n${idLine(next.value?.record ? undefined : next.value?.id)}event: open\ndata: "hello"\n\n`;
    try {
      for (; !next.done; next = await source.next()) {
        const { id, record } = next.value;
        if (!record) continue;
        yield `${idLine(id)}data: ${JSON.stringify(record)}\n\n`;
        if (--left === 0) return yield GOODBYE;
      }
      // A client would open a stream that has ended again at once, and for ever.
      if (!signal.aborted) await once(signal, 'abort');
    } catch (error) {
      if (signal.aborted) return;
      const { reply } = error instanceof Problem ? error : problemOf(call.failureOf(error));
      yield `event: error\ndata: ${String(reply.body)}\n\n`;
    } finally {
      await source.return();
    }
  }
  return { events: events() };
}

/** A resource whose stream has it now, and again whenever a ledger changes it. */
export function watched({ gateway, session }: HorizonCall, read: () => Promise<object>): Resource {
  return {
    read,
    async *stream() {
      for await (const record of watch(gateway.feed, { read, fingerprint: JSON.stringify }, session.signal))
        yield { record };
    },
  };
}
