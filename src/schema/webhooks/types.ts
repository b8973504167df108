import { type Delivery, deliveryBody, deliveryPage } from '../../resolvers/webhooks.ts';
import type { Json } from '../../stellar/scval.ts';
import { KEPT_DELIVERIES, type Webhook as WebhookRow } from '../../store/webhooks.ts';
import { builder } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';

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

export const WebhookDelivery = builder.prismaObject('WebhookDelivery', {
  description: 'One request body, and the attempts to deliver it.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'The `webhook-id` header, which is the same in every attempt.' }),
    status: t.field({
      type: DeliveryStatus,
      description: 'Whether it has been accepted.',
      resolve: ({ nextAttemptAt }) => (nextAttemptAt ? 'PENDING' : 'DELIVERED'),
    }),
    cursor: t.exposeString('cursor', { description: 'The cursor of its last record.' }),
    nodeCount: t.exposeInt('nodeCount', { description: 'How many records it holds.' }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it was queued.',
      resolve: ({ createdAt }) => seconds(createdAt),
    }),
    attempts: t.exposeInt('attempts', { description: 'How many attempts have ended.' }),
    lastAttemptAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When the last attempt ended; null before the first.',
      resolve: ({ lastAttemptAt }) => lastAttemptAt && seconds(lastAttemptAt),
    }),
    nextAttemptAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'The earliest time for its next attempt; null once it is delivered.',
      resolve: ({ nextAttemptAt }) => nextAttemptAt && Math.max(seconds(nextAttemptAt), seconds(new Date())),
    }),
    responseStatus: t.exposeInt('responseStatus', {
      nullable: true,
      description: "The HTTP status of the last attempt's reply; null if there was none.",
    }),
    error: t.exposeString('error', {
      nullable: true,
      description: 'Why the last attempt failed; null unless it did.',
    }),
  }),
});

builder.objectField(WebhookDelivery, 'body', (t) =>
  t.string({
    nullable: true,
    description: 'The exact body of the request; null if the delivery has just been forgotten.',
    // A body can take 64 KB.
    extensions: { cost: () => 300 },
    resolve: (delivery, _, { gateway }) => deliveryBody(gateway.primary, delivery),
  }),
);

export const Webhook = builder.prismaObject('Webhook', {
  description: 'A stream of records that is posted to a URL.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Its id.' }),
    url: t.exposeString('url', { description: 'Where it posts.' }),
    type: t.exposeString('kind', {
      description: 'The field of `on` that it follows, such as `trades`: the `type` of its bodies.',
    }),
    filter: t.field({
      type: 'JSON',
      description: 'Its filter, in the form that a variable takes.',
      resolve: ({ filter }) => JSON.parse(filter) as Json,
    }),
    selection: t.exposeString('selection', {
      nullable: true,
      description: "Its nodes' fields; null for the default.",
    }),
    format: t.field({
      type: WebhookFormat,
      description: 'The form of its requests.',
      resolve: ({ format }) => format as 'STANDARD' | 'MERCURY',
    }),
    batchSize: t.exposeInt('batchSize', { description: 'The most records in one request.' }),
    maxAttempts: t.exposeInt('maxAttempts', {
      description: 'How often a delivery may fail before the webhook is paused.',
    }),
    secret: t.string({
      nullable: true,
      description:
        'The secret that signs its requests; null except in the answer of `createWebhook` or `rotateWebhookSecret`.',
      resolve: ({ shownSecret }: WebhookRecord) => shownSecret,
    }),
    status: t.field({
      type: WebhookStatus,
      description: 'Whether it is being delivered.',
      resolve: ({ pausedReason }) => (pausedReason === null ? 'ACTIVE' : 'PAUSED'),
    }),
    pausedReason: t.exposeString('pausedReason', {
      nullable: true,
      description: 'Why it is paused; null unless it is.',
    }),
    cursor: t.exposeString('cursor', {
      description: 'Every matching record up to here has been delivered, or is in a pending delivery.',
    }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it was created.',
      resolve: ({ createdAt }) => seconds(createdAt),
    }),
  }),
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
