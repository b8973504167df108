import { MAX_PAGE_SIZE } from '../../resolvers/paging.ts';
import { KeyWebhooks } from '../../resolvers/webhooks.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import '../mutation.ts';
import { listOf } from '../nodes/filters.ts';
import { NODE_KINDS } from '../nodes/kinds.ts';
import {
  checkRange,
  checkSelection,
  checkTrigger,
  checkUrl,
  startingCursor,
  type Trigger,
} from './settings.ts';
import { Webhook, WebhookConnection, WebhookDelivery, WebhookFormat, type WebhookRecord } from './types.ts';

/** The default number of attempts spans about a day. */
const DEFAULTS = { format: 'STANDARD', batchSize: 100, maxAttempts: 170, overlapSeconds: 86_400 } as const;
const MOST = { maxAttempts: 10_000, overlapSeconds: 7 * 86_400 };

const NEEDS_KEY = 'It needs an API key.';
const ID = { required: true, description: "The webhook's id." } as const;
const URL_DESCRIPTION = 'The http:// or https:// address to post to.';
const SELECTION_DESCRIPTION = 'The fields of each node, as in `{ id transaction { memo } }`.';

function webhooksOf({ gateway, apiKey }: Context): Promise<KeyWebhooks> {
  return KeyWebhooks.open(gateway.primary, apiKey);
}

function showingSecret(webhook: WebhookRecord): WebhookRecord {
  return { ...webhook, shownSecret: webhook.secret };
}

const WebhookTrigger = builder.inputRef<Trigger>('WebhookTrigger').implement({
  description:
    'What a webhook follows: exactly one of these, with the filter of the subscription of that name. `{}` takes ' +
    'every record. In the patterns of `events.topics`, topics that are left out at the end match anything.',
  fields: (t) =>
    Object.fromEntries(
      NODE_KINDS.map((kind) => {
        const { filter, node } = listOf(kind);
        return [kind, t.field({ type: filter, description: `Which \`${node.name}\` records.` })];
      }),
    ),
});

builder.queryFields((t) => ({
  webhook: t.field({
    type: Webhook,
    nullable: true,
    description: `One of the key's webhooks; null if it has none with this id. ${NEEDS_KEY}`,
    args: { id: t.arg.id(ID) },
    resolve: async (_, { id }, context) => (await webhooksOf(context)).find(id),
  }),
  webhooks: t.field({
    type: WebhookConnection,
    description: `The key's webhooks, in the order of their creation. ${NEEDS_KEY}`,
    args: pageArguments(t.arg),
    resolve: async (_, page, context) => (await webhooksOf(context)).page(page),
  }),
}));

builder.mutationFields((t) => ({
  createWebhook: t.field({
    type: Webhook,
    description: `Posts matching records to a URL, in order and at least once. Keep its \`secret\`. ${NEEDS_KEY}`,
    args: {
      url: t.arg.string({ required: true, description: URL_DESCRIPTION }),
      on: t.arg({ type: WebhookTrigger, required: true, description: 'Which records.' }),
      after: t.arg.string({
        description:
          'Begin with what follows this cursor or id. "0" replays all that is held. Null starts now.',
      }),
      selection: t.arg.string({ description: `${SELECTION_DESCRIPTION} Null gives the default shape.` }),
      format: t.arg({
        type: WebhookFormat,
        defaultValue: DEFAULTS.format,
        description: 'The form of its requests.',
      }),
      batchSize: t.arg.int({
        defaultValue: DEFAULTS.batchSize,
        description: `The most records in one request: 1 to ${MAX_PAGE_SIZE}.`,
      }),
      maxAttempts: t.arg.int({
        defaultValue: DEFAULTS.maxAttempts,
        description:
          'How often a delivery may fail before the webhook is paused. The default takes about a day.',
      }),
    },
    async resolve(_, args, context, { schema }) {
      const webhooks = await webhooksOf(context);
      const trigger = { ...checkTrigger(schema, args.on), format: args.format ?? DEFAULTS.format };
      const webhook = await webhooks.create({
        ...trigger,
        url: checkUrl(args.url, context.gateway),
        selection: checkSelection(schema, trigger, args.selection ?? null, context.gateway),
        batchSize: checkRange('batchSize', args.batchSize ?? DEFAULTS.batchSize, 1, MAX_PAGE_SIZE),
        maxAttempts: checkRange('maxAttempts', args.maxAttempts ?? DEFAULTS.maxAttempts, 1, MOST.maxAttempts),
        cursor: await startingCursor(schema, trigger, args.after ?? null, context),
      });
      return showingSecret(webhook);
    },
  }),

  updateWebhook: t.field({
    type: Webhook,
    description: `Changes a webhook without losing its place. What is pending is tried again at once. ${NEEDS_KEY}`,
    args: {
      id: t.arg.id(ID),
      url: t.arg.string({ description: `${URL_DESCRIPTION} Null keeps it.` }),
      selection: t.arg.string({
        description: `${SELECTION_DESCRIPTION} It applies to records not yet queued. Null keeps it.`,
      }),
    },
    async resolve(_, { id, url, selection }, context, { schema }) {
      const webhooks = await webhooksOf(context);
      const webhook = await webhooks.get(id);
      const changes = {
        url: url == null ? undefined : checkUrl(url, context.gateway),
        selection:
          selection == null ? undefined : checkSelection(schema, webhook, selection, context.gateway),
      };
      return webhooks.change(webhook, changes, { retry: true });
    },
  }),

  pauseWebhook: t.field({
    type: Webhook,
    description: `Stops a webhook after any request that is under way. It keeps its place. ${NEEDS_KEY}`,
    args: { id: t.arg.id(ID) },
    async resolve(_, { id }, context) {
      const webhooks = await webhooksOf(context);
      const webhook = await webhooks.get(id);
      return webhooks.change(webhook, { pausedReason: webhook.pausedReason ?? 'Its owner paused it.' });
    },
  }),

  resumeWebhook: t.field({
    type: Webhook,
    description: `Starts a paused webhook again, beginning with what is pending. ${NEEDS_KEY}`,
    args: {
      id: t.arg.id(ID),
      after: t.arg.string({
        description:
          'Go on after this cursor, or "now", to replay history or pass over some. Null goes on where it stopped.',
      }),
    },
    async resolve(_, { id, after }, context, { schema }) {
      const webhooks = await webhooksOf(context);
      const webhook = await webhooks.get(id);
      const cursor = after ? await startingCursor(schema, webhook, after, context) : undefined;
      return webhooks.change(webhook, { pausedReason: null, cursor }, { retry: true });
    },
  }),

  rotateWebhookSecret: t.field({
    type: Webhook,
    description: `Gives a webhook a new \`secret\`, which only this answer shows. ${NEEDS_KEY}`,
    args: {
      id: t.arg.id(ID),
      overlapSeconds: t.arg.int({
        defaultValue: DEFAULTS.overlapSeconds,
        description: 'How long `webhook-signature` is signed with the old secret too: from 0 to a week.',
      }),
    },
    async resolve(_, { id, overlapSeconds }, context) {
      const webhooks = await webhooksOf(context);
      const overlap = checkRange(
        'overlapSeconds',
        overlapSeconds ?? DEFAULTS.overlapSeconds,
        0,
        MOST.overlapSeconds,
      );
      return showingSecret(await webhooks.rotateSecret(await webhooks.get(id), overlap));
    },
  }),

  deleteWebhook: t.id({
    description: `Deletes a webhook and its deliveries, and returns its id. ${NEEDS_KEY}`,
    args: { id: t.arg.id(ID) },
    async resolve(_, { id }, context) {
      const webhooks = await webhooksOf(context);
      await webhooks.delete(await webhooks.get(id));
      return id;
    },
  }),

  resendWebhookDelivery: t.field({
    type: WebhookDelivery,
    description: `Sends a delivery again with the same id and body, ahead of any later one. ${NEEDS_KEY}`,
    args: { id: t.arg.id({ required: true, description: "The delivery's id." }) },
    resolve: async (_, { id }, context) => (await webhooksOf(context)).resend(id),
  }),
}));
