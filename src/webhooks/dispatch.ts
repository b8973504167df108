import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { messageOf } from '../runtime/operator-error.ts';
import type { Gateway } from '../schema/context.ts';
import { pause } from '../runtime/waiting.ts';
import { Lock } from '../store/locks.ts';
import { runAsLeader } from '../store/leader.ts';
import { activeWebhooks, type WebhookRevision } from '../store/webhooks.ts';
import { deliver, type DeliveryContext } from './deliver.ts';
import { Sender } from './sender.ts';

/** How often the list of webhooks is read: before there is one, and by the process that delivers. */
const POLL_MS = { idle: 1000, delivering: 500 };
/** At shutdown, a request that is under way has this long to be answered. Otherwise it is sent again later. */
const SHUTDOWN_GRACE_MS = 3000;

interface Delivering {
  revision: number;
  stop: AbortController;
  done: Promise<void>;
}

/** Delivers every active webhook whenever this process is the leader, until shutdown. It never rejects. */
export async function dispatchWebhooks(gateway: Gateway, schema: GraphQLSchema, log: Logger): Promise<void> {
  const { primary, signal, allowPrivateWebhooks } = gateway;
  // Until somebody has a webhook, this holds no connection.
  while (!signal.aborted && (await activeWebhooks(primary).catch(() => [])).length === 0)
    await pause(POLL_MS.idle, signal).catch(() => {});

  const sender = new Sender({ allowPrivate: allowPrivateWebhooks });
  const overdue = new AbortController();
  signal.addEventListener('abort', () => setTimeout(() => overdue.abort(), SHUTDOWN_GRACE_MS).unref());
  await runAsLeader(
    primary,
    {
      name: 'Delivery of webhooks',
      lock: [Lock.WEBHOOKS, 0],
      work(lease, leading) {
        const cutOff = AbortSignal.any([lease.signal, overdue.signal]);
        return deliverAll({ gateway, schema, log, lease, sender, cutOff }, leading);
      },
    },
    signal,
  );
  sender.close();
}

/** Runs `deliver` for each active webhook. A changed webhook starts again once its old run has ended. */
async function deliverAll(shared: DeliveryContext, signal: AbortSignal): Promise<void> {
  const running = new Map<number, Delivering>();

  function start({ serial, revision }: WebhookRevision): void {
    const stop = new AbortController();
    const done = deliver(shared, { serial, revision }, stop.signal)
      .catch((error: unknown) => shared.log.debug(`A webhook waits: ${messageOf(error)}`))
      .finally(() => running.delete(serial));
    running.set(serial, { revision, stop, done });
  }

  try {
    for (;;) {
      const active = await activeWebhooks(shared.gateway.primary);
      const revisions = new Map(active.map(({ serial, revision }) => [serial, revision]));
      for (const [serial, { revision, stop }] of running)
        if (revisions.get(serial) !== revision) stop.abort();
      for (const webhook of active) if (!running.has(webhook.serial)) start(webhook);
      await pause(POLL_MS.delivering, signal);
    }
  } finally {
    for (const { stop } of running.values()) stop.abort();
    await Promise.all(Array.from(running.values(), ({ done }) => done));
  }
}
