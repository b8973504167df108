// Checks what a client asks of a webhook.
import type { GraphQLSchema } from 'graphql';
import { namesPrivateHost } from '../../runtime/public-address.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { EventFilter } from '../../subjects/events.ts';
import type { RangeFilter } from '../../subjects/selection.ts';
import { follow } from '../../subscriptions/follow.ts';
import type { Context, Gateway } from '../context.ts';
import { readFilter, select, writeFilter } from '../nodes/filters.ts';
import { NODE_KINDS, type NodeKind } from '../nodes/kinds.ts';
import { Shape } from '../nodes/shape.ts';

export type Trigger = Partial<Record<NodeKind, RangeFilter | null>>;

const MOST_URL_CHARACTERS = 2000;
const MOST_FILTER_CHARACTERS = 1_000_000;

function refuse(problem: string): never {
  throw new RequestError('BAD_USER_INPUT', problem);
}

export function checkUrl(text: string, { allowPrivateWebhooks }: Gateway): string {
  const url = text.length <= MOST_URL_CHARACTERS ? URL.parse(text) : null;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:')
    refuse(`\`url\` must be an http:// or https:// address of at most ${MOST_URL_CHARACTERS} characters.`);
  if (!allowPrivateWebhooks && namesPrivateHost(url)) {
    refuse(
      '`url` is a private, loopback or link-local address. The operator can allow those with --allow-private-webhooks.',
    );
  }
  return url.href;
}

export function checkRange(name: string, value: number, least: number, most: number): number {
  return value >= least && value <= most ? value : refuse(`\`${name}\` must be from ${least} to ${most}.`);
}

/** The kind and the filter, as they are stored. */
export function checkTrigger(schema: GraphQLSchema, on: Trigger): { kind: NodeKind; filter: string } {
  const [kind, ...others] = NODE_KINDS.filter((name) => on[name]);
  if (!kind || others.length > 0) refuse(`\`on\` must have exactly one of: ${NODE_KINDS.join(', ')}.`);
  const given = kind === 'events' ? withOpenTopics(on[kind]!) : on[kind]!;
  const filter = JSON.stringify(writeFilter(schema, kind, given));
  if (filter.length > MOST_FILTER_CHARACTERS)
    refuse(
      `The filter is longer than ${MOST_FILTER_CHARACTERS} characters. Share it among several webhooks.`,
    );
  return { kind, filter };
}

/** For a webhook, the topics that a pattern leaves out match anything. */
function withOpenTopics(filter: EventFilter): EventFilter {
  const topics = filter.topics?.map((pattern) =>
    pattern.at(-1) === '**' ? pattern : [...pattern, '**' as const],
  );
  return { ...filter, topics };
}

export function checkSelection(
  schema: GraphQLSchema,
  { kind, format }: { kind: string; format: string },
  selection: string | null,
  { maxCost }: Gateway,
): string | null {
  if (format === 'MERCURY' && (kind !== 'events' || selection !== null))
    refuse('The MERCURY format is for `events` only, and takes no `selection`.');
  if (selection !== null) new Shape(schema, kind as NodeKind, selection).checkCost(maxCost);
  return selection;
}

/** Where a subscription with this filter and `after` would begin. It refuses what that would refuse. */
export async function startingCursor(
  schema: GraphQLSchema,
  webhook: { kind: string; filter: string },
  after: string | null,
  context: Context,
): Promise<string> {
  const kind = webhook.kind as NodeKind;
  const filter = readFilter(schema, kind, JSON.parse(webhook.filter));
  const { subject, selection } = await select(kind, filter, context);
  const batches = follow(context.gateway.feed, subject, selection, { after, signal: context.session.signal });
  const { value: first } = await batches.next();
  await batches.return();
  return first!.cursor;
}
