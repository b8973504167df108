import { type Delivery, deliveryBody, deliveryPage } from '../../resolvers/webhooks.ts';
import type { Json } from '../../stellar/scval.ts';
import { KEPT_DELIVERIES, type Webhook as WebhookRow } from '../../store/webhooks.ts';
import { builder } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType, field, objectType, optional } from '../fields.ts';

/** `shownSecret` is set only in the answer to the request that made the secret. */
export type WebhookRecord = WebhookRow & { shownSecret?: string };

function seconds(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}

export const WebhookFormat = enumType('WebhookFormat', "The form of a webhook's requests.", {
  STANDARD: '`{ type, timestamp, data: { cursor, nodes } }`, signed as Standard Webhooks specifies.',
  MERCURY: "`{ event, tx_hash }` for one event at a time, with Mercury's signature headers as well.",
});

const WebhookStatus = enumType('WebhookStatus', 'Whether a webhook is being delivered.', {
  ACTIVE: 'It is, though a delivery may be waiting for its next attempt.',
  PAUSED: 'It is not. It keeps its place, and goes on from there once resumed.',
});

const DeliveryStatus = enumType('WebhookDeliveryStatus', 'Whether a delivery has been accepted.', {
  PENDING: 'It is waiting for its first attempt, or another.',
  DELIVERED: 'The receiver answered with a 2xx status.',
});

export const WebhookDelivery = objectType<Delivery>(
  'WebhookDelivery',
  'One request body, and the attempts to deliver it.',
  {
    id: field('ID', 'The `webhook-id` header, which is the same in every attempt.', ({ id }) => id),
    status: field(DeliveryStatus, 'Whether it has been accepted.', ({ nextAttemptAt }) =>
      nextAttemptAt ? 'PENDING' : 'DELIVERED',
    ),
    cursor: field('String', 'The cursor of its last record.', ({ cursor }) => cursor),
    nodeCount: field('Int', 'How many records it holds.', ({ nodeCount }) => nodeCount),
    createdAt: field('DateTime', 'When it was queued.', ({ createdAt }) => seconds(createdAt)),
    attempts: field('Int', 'How many attempts have ended.', ({ attempts }) => attempts),
    lastAttemptAt: optional(
      'DateTime',
      'When the last attempt ended; null before the first.',
      ({ lastAttemptAt }) => lastAttemptAt && seconds(lastAttemptAt),
    ),
    nextAttemptAt: optional(
      'DateTime',
      'The earliest time for its next attempt; null once it is delivered.',
      ({ nextAttemptAt }) => nextAttemptAt && Math.max(seconds(nextAttemptAt), seconds(new Date())),
    ),
    responseStatus: optional(
      'Int',
      "The HTTP status of the last attempt's reply; null if there was none.",
      ({ responseStatus }) => responseStatus,
    ),
    error: optional('String', 'Why the last attempt failed; null unless it did.', ({ error }) => error),
  },
);

builder.objectField(WebhookDelivery, 'body', (t) =>
  t.string({
    nullable: true,
    description: 'The exact body of the request; null if the delivery has just been forgotten.',
    // A body can take 64 KB.
    extensions: { cost: () => 300 },
    resolve: (delivery, _, { gateway }) => deliveryBody(gateway.primary, delivery),
  }),
);

export const Webhook = objectType<WebhookRecord>('Webhook', 'A stream of records that is posted to a URL.', {
  id: field('ID', 'Its id.', ({ id }) => id),
  url: field('String', 'Where it posts.', ({ url }) => url),
  type: field(
    'String',
    'The field of `on` that it follows, such as `trades`: the `type` of its bodies.',
    ({ kind }) => kind,
  ),
  filter: field(
    'JSON',
    'Its filter, in the form that a variable takes.',
    ({ filter }) => JSON.parse(filter) as Json,
  ),
  selection: optional('String', "Its nodes' fields; null for the default.", ({ selection }) => selection),
  format: field(WebhookFormat, 'The form of its requests.', ({ format }) => format as 'STANDARD' | 'MERCURY'),
  batchSize: field('Int', 'The most records in one request.', ({ batchSize }) => batchSize),
  maxAttempts: field(
    'Int',
    'How often a delivery may fail before the webhook is paused.',
    ({ maxAttempts }) => maxAttempts,
  ),
  secret: optional(
    'String',
    'The secret that signs its requests; null except in the answer of `createWebhook` or `rotateWebhookSecret`.',
    ({ shownSecret }) => shownSecret,
  ),
  status: field(WebhookStatus, 'Whether it is being delivered.', ({ pausedReason }) =>
    pausedReason === null ? 'ACTIVE' : 'PAUSED',
  ),
  pausedReason: optional(
    'String',
    'Why it is paused; null unless it is.',
    ({ pausedReason }) => pausedReason,
  ),
  cursor: field(
    'String',
    'Every matching record up to here has been delivered, or is in a pending delivery.',
    ({ cursor }) => cursor,
  ),
  createdAt: field('DateTime', 'When it was created.', ({ createdAt }) => seconds(createdAt)),
});

export const WebhookConnection = connectionType<WebhookRecord>(Webhook);
const DeliveryConnection = connectionType<Delivery>(WebhookDelivery);

builder.objectField(Webhook, 'deliveries', (t) =>
  t.field({
    type: DeliveryConnection,
    description: `Its last ${KEPT_DELIVERIES} deliveries, in the order in which they were queued.`,
    args: pageArguments(t.arg),
    resolve: (webhook, page, { gateway }) => deliveryPage(gateway.primary, webhook, page),
  }),
);
