import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { messageOf } from '../runtime/operator-error.ts';
import type { Gateway } from '../schema/context.ts';
import { pause } from '../runtime/waiting.ts';
import { Lock } from '../store/locks.ts';
import { takeTurns } from '../store/turns.ts';
import { activeWebhooks, type WebhookRevision } from '../store/webhooks.ts';
import { deliver, type Post } from './courier.ts';
import { Sender } from './sender.ts';

/** How often the list of webhooks is read: before there is one, and by the process that delivers. */
const POLL_MS = { idle: 1000, delivering: 500 };
/** At shutdown, a request that is under way has this long to be answered. Otherwise it is sent again later. */
const SHUTDOWN_GRACE_MS = 3000;

interface Courier {
  revision: number;
  stop: AbortController;
  done: Promise<void>;
}

/** Delivers every active webhook whenever it is this process's turn, until shutdown. It never rejects. */
export async function dispatchWebhooks(gateway: Gateway, schema: GraphQLSchema, log: Logger): Promise<void> {
  const { primary, signal, allowPrivateWebhooks } = gateway;
  // Until somebody has a webhook, this holds no connection.
  while (!signal.aborted && (await activeWebhooks(primary).catch(() => [])).length === 0)
    await pause(POLL_MS.idle, signal).catch(() => {});

  const sender = new Sender({ allowPrivate: allowPrivateWebhooks });
  const overdue = new AbortController();
  signal.addEventListener('abort', () => setTimeout(() => overdue.abort(), SHUTDOWN_GRACE_MS).unref());
  await takeTurns(
    primary,
    {
      name: 'Delivery of webhooks',
      lock: [Lock.WEBHOOKS, 0],
      work(lease, turn) {
        const cutOff = AbortSignal.any([lease.signal, overdue.signal]);
        return keepCouriers({ gateway, schema, log, lease, sender, cutOff }, turn);
      },
    },
    signal,
  );
  sender.close();
}

/** Keeps one courier at work for each active webhook. A changed webhook gets a new one once the old has ended. */
async function keepCouriers(post: Post, signal: AbortSignal): Promise<void> {
  const couriers = new Map<number, Courier>();

  function start({ serial, revision }: WebhookRevision): void {
    const stop = new AbortController();
    const done = deliver(post, { serial, revision }, stop.signal)
      .catch((error: unknown) => post.log.debug(`A webhook waits: ${messageOf(error)}`))
      .finally(() => couriers.delete(serial));
    couriers.set(serial, { revision, stop, done });
  }

  try {
    for (;;) {
      const active = await activeWebhooks(post.gateway.primary);
      const revisions = new Map(active.map(({ serial, revision }) => [serial, revision]));
      for (const [serial, { revision, stop }] of couriers)
        if (revisions.get(serial) !== revision) stop.abort();
      for (const webhook of active) if (!couriers.has(webhook.serial)) start(webhook);
      await pause(POLL_MS.delivering, signal);
    }
  } finally {
    for (const { stop } of couriers.values()) stop.abort();
    await Promise.all(Array.from(couriers.values(), ({ done }) => done));
  }
}
