// The bodies and headers that receivers see.
import { createHmac, randomBytes } from 'node:crypto';
import { contractEventOf, type EventRow } from '../normalize/rows/event-row.ts';
import { transactionOf } from '../resolvers/related-rows.ts';
import type { Session } from '../resolvers/session.ts';
import { SECRET_PREFIX } from '../resolvers/webhooks.ts';
import type { ShapedNode } from '../schema/nodes/shape.ts';
import { contractEventToJson } from '../stellar/sep51.ts';
import type { NewDelivery, PendingDelivery, Webhook } from '../store/webhooks.ts';
import { events } from '../subjects/events.ts';
import { idOf } from '../subjects/subject.ts';

/** Well under the 100 KB that common web frameworks accept by default. A larger node goes alone. */
const MOST_NODE_BYTES = 64 * 1024;

function delivery(body: unknown, cursor: string, nodeCount: number): NewDelivery {
  return { id: `msg_${randomBytes(16).toString('hex')}`, body: JSON.stringify(body), cursor, nodeCount };
}

/** `cursors` has the cursor of each node. */
export function standardDeliveries(type: string, nodes: ShapedNode[], cursors: string[]): NewDelivery[] {
  const timestamp = new Date().toISOString();
  const sizes = nodes.map((node) => Buffer.byteLength(JSON.stringify(node)) + 1);
  const deliveries: NewDelivery[] = [];
  for (let start = 0, end = 0; start < nodes.length; start = end) {
    let bytes = sizes[end++]!;
    while (end < nodes.length && bytes + sizes[end]! <= MOST_NODE_BYTES) bytes += sizes[end++]!;
    const data = { cursor: cursors[end - 1]!, nodes: nodes.slice(start, end) };
    deliveries.push(delivery({ type, timestamp, data }, data.cursor, data.nodes.length));
  }
  return deliveries;
}

export async function mercuryDelivery(session: Session, event: EventRow): Promise<NewDelivery> {
  const { hash } = await transactionOf(session, event);
  const body = { event: contractEventToJson(contractEventOf(event), 'type_'), tx_hash: hash };
  return delivery(body, idOf(events, event), 1);
}

/** Made afresh for each attempt, since receivers refuse an old timestamp. */
export function signedHeaders(webhook: Webhook, { id, body }: PendingDelivery): Record<string, string> {
  const { secret, previousSecret, previousSecretUntil } = webhook;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const secrets = previousSecret && previousSecretUntil! > new Date() ? [secret, previousSecret] : [secret];
  const signatures = secrets.map((text) => {
    const key = Buffer.from(text.slice(SECRET_PREFIX.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return {
    'Content-Type': 'application/json',
    'User-Agent': 'Sextant',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': signatures.join(' '),
    ...(webhook.format === 'MERCURY' && {
      'X-Mercury-Signature': createHmac('sha256', secret).update(body).digest('hex'),
      'X-Mercury-Timestamp': timestamp,
    }),
  };
}
