import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import type { EventRow } from '../normalize/rows/event-row.ts';
import { messageOf } from '../runtime/operator-error.ts';
import { RequestError } from '../runtime/request-error.ts';
import { createContext, type Gateway } from '../schema/context.ts';
import { readFilter, select } from '../schema/nodes/filters.ts';
import type { NodeKind } from '../schema/nodes/kinds.ts';
import { mayPass, Shape } from '../schema/nodes/shape.ts';
import { pause } from '../runtime/waiting.ts';
import type { Lease } from '../store/lease.ts';
import {
  enqueue,
  nextDelivery,
  pauseFor,
  readWebhook,
  recordAttempt,
  type Webhook,
  type WebhookRevision,
} from '../store/webhooks.ts';
import { idOf } from '../subjects/subject.ts';
import { followPatiently } from '../subscriptions/follow-patiently.ts';
import { mercuryDelivery, signedHeaders, standardDeliveries } from './messages.ts';
import type { Reply, Sender } from './sender.ts';

/** What all webhooks share while this process is the leader. */
export interface DeliveryContext {
  gateway: Gateway;
  schema: GraphQLSchema;
  log: Logger;
  lease: Lease;
  sender: Sender;
  /** Cuts off requests that are under way. */
  cutOff: AbortSignal;
}

const BACKOFF_MS = { first: 1000, longest: 600_000 };
const GONE = 410;

/** The message of this error is a webhook's reason for being paused. */
class CannotGoOn extends Error {}

/**
 * Delivers one revision of one webhook, until the signal aborts or the webhook changes. It reads on only once
 * its queue is empty, so a dead endpoint holds one batch, and the index is the rest of its backlog.
 */
export async function deliver(
  shared: DeliveryContext,
  revision: WebhookRevision,
  signal: AbortSignal,
): Promise<void> {
  const { lease, log } = shared;
  const webhook = await lease.use((client) => readWebhook(client, revision));
  if (!webhook) return;
  try {
    await sendQueued(shared, webhook, signal);
    await followAndSend(shared, webhook, signal);
  } catch (error) {
    if (signal.aborted || shared.cutOff.aborted) return;
    if (mayPass(error)) return log.debug({ webhook: webhook.id }, `A webhook waits: ${messageOf(error)}`);
    const known = error instanceof CannotGoOn || error instanceof RequestError;
    const reason = known ? error.message : "An unexpected error; see the server's log.";
    log.warn({ webhook: webhook.id, ...(!known && { err: error }) }, `A webhook was paused: ${reason}`);
    await lease.use((client) => pauseFor(client, webhook, reason));
  }
}

async function followAndSend(shared: DeliveryContext, webhook: Webhook, signal: AbortSignal): Promise<void> {
  const { gateway, schema, lease } = shared;
  const kind = webhook.kind as NodeKind;
  const context = createContext(gateway, signal);
  const filter = readFilter(schema, kind, JSON.parse(webhook.filter));
  const { subject, selection } = await select(kind, filter, context);
  const shape = new Shape(schema, kind, webhook.selection);
  let saved = webhook.cursor;
  const options = { after: saved, batchSize: webhook.batchSize, signal };
  for await (const { cursor, nodes } of followPatiently(gateway, subject, selection, options)) {
    if (cursor === saved) continue;
    const cursors = nodes.map((node) => idOf(subject, node));
    const deliveries =
      webhook.format === 'MERCURY'
        ? await Promise.all((nodes as EventRow[]).map((event) => mercuryDelivery(context.session, event)))
        : standardDeliveries(kind, await shape.apply(nodes, context), cursors);
    if (!(await lease.use((client) => enqueue(client, webhook, deliveries, cursor)))) return;
    saved = cursor;
    if (deliveries.length > 0) await sendQueued(shared, webhook, signal);
  }
  throw new CannotGoOn("Everything up to its filter's `toLedger` has been delivered.");
}

async function sendQueued(shared: DeliveryContext, webhook: Webhook, signal: AbortSignal): Promise<void> {
  const { lease, sender, cutOff } = shared;
  for (;;) {
    signal.throwIfAborted();
    // Read before each attempt: it proves that the lock is still held, and the webhook not paused or deleted.
    const delivery = await lease.use((client) => nextDelivery(client, webhook));
    if (!delivery) return;
    if (delivery.waitMs > 0) {
      await pause(delivery.waitMs, signal);
      continue;
    }
    const headers = signedHeaders(webhook, delivery);
    const reply = await sender.post(new URL(webhook.url), headers, delivery.body, cutOff);
    const failures = delivery.failures + 1;
    const retryMs = reply.error === null ? null : backoffMs(failures, reply);
    await lease.use((client) => recordAttempt(client, delivery.id, reply, retryMs));
    if (reply.responseStatus === GONE) throw new CannotGoOn('The receiver answered 410 Gone.');
    if (reply.error !== null && failures >= webhook.maxAttempts)
      throw new CannotGoOn(
        `A delivery failed on attempt ${failures} of ${webhook.maxAttempts}: ${reply.error}`,
      );
  }
}

/** Doubles each time, less a random part so that webhooks that failed together do not come back together. */
function backoffMs(failures: number, { retryAfterMs = 0 }: Reply): number {
  const doubled = Math.min(BACKOFF_MS.first * 2 ** (failures - 1), BACKOFF_MS.longest);
  return Math.max(doubled * (1 - Math.random() / 5), Math.min(retryAfterMs, BACKOFF_MS.longest));
}
