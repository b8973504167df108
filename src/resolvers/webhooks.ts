import { randomBytes } from 'node:crypto';
import { RequestError } from '../runtime/request-error.ts';
import type { Database } from '../store/database.ts';
import type { PrismaClient, Webhook, WebhookDelivery } from '../models/generated/client.ts';
import { findApiKey } from './keys.ts';
import { type Page, type PageArguments, paginate, type Slice } from './paging.ts';

export interface WebhookBacklog {
  active: number;
  paused: number;
  /** Deliveries that are waiting to be sent. A webhook queues only its next few, however far behind it is. */
  pending: number;
  /** The age of the oldest of those for an active webhook; 0 if there is none. */
  oldestPendingSeconds: number;
}

export async function webhookBacklog(database: Database): Promise<WebhookBacklog> {
  const { webhook, webhookDelivery } = await database.prisma();
  const waiting = { nextAttemptAt: { not: null } };
  const [webhooks, pending, oldest] = await Promise.all([
    webhook.count({ select: { _all: true, pausedReason: true } }),
    webhookDelivery.count({ where: waiting }),
    webhookDelivery.findFirst({
      where: { ...waiting, webhook: { pausedReason: null } },
      orderBy: { createdAt: 'asc' },
      select: { createdAt: true },
    }),
  ]);
  const { _all: all, pausedReason: paused } = webhooks;
  const oldestPendingSeconds = oldest ? Math.max(0, Date.now() - oldest.createdAt.getTime()) / 1000 : 0;
  return { active: all - paused, paused, pending, oldestPendingSeconds };
}

export const SECRET_PREFIX = 'whsec_';
export const MOST_WEBHOOKS = 1000;

function newSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

/** PostgreSQL refuses some text outright, and no such text is an id. */
function isId(text: string): boolean {
  return /^\w{1,64}$/.test(text);
}

function notFound(what: string): RequestError {
  return new RequestError('NOT_FOUND', `This API key has no ${what} with that id.`);
}

/** A slice of a list whose cursors are the numbers in one column. */
function numbered(
  { above, below, descending, limit }: Slice,
  greatest: number,
): {
  range: { gt?: number; lt?: number };
  order: 'asc' | 'desc';
  take: number;
} {
  const [gt, lt] = [above, below].map((cursor) => {
    if (cursor === null) return undefined;
    if (/^\d+$/.test(cursor) && Number(cursor) <= greatest) return Number(cursor);
    throw new RequestError('INVALID_CURSOR', 'This is not a cursor of this list.');
  });
  return { range: { gt, lt }, order: descending ? 'desc' : 'asc', take: limit };
}

export type Delivery = Omit<WebhookDelivery, 'body'>;

type NewWebhook = Pick<
  Webhook,
  'url' | 'kind' | 'filter' | 'selection' | 'format' | 'batchSize' | 'maxAttempts' | 'cursor'
>;
type WebhookChanges = Partial<Omit<Webhook, 'serial' | 'id' | 'keyId' | 'revision'>>;

/** One API key's webhooks. No method reaches another key's. */
export class KeyWebhooks {
  readonly #prisma: PrismaClient;
  readonly #keyId: string;

  static async open(primary: Database, token: string | null): Promise<KeyWebhooks> {
    const key = token === null ? null : await findApiKey(primary, token);
    if (key) return new KeyWebhooks(await primary.prisma(), key.id);
    throw new RequestError(
      'UNAUTHENTICATED',
      'Webhooks need a valid API key, sent as "Authorization: Bearer KEY". The operator makes one with `sextant keys create NAME`.',
    );
  }

  private constructor(prisma: PrismaClient, keyId: string) {
    this.#prisma = prisma;
    this.#keyId = keyId;
  }

  async find(id: string): Promise<Webhook | null> {
    return isId(id) ? this.#prisma.webhook.findFirst({ where: { id, keyId: this.#keyId } }) : null;
  }

  async get(id: string): Promise<Webhook> {
    const webhook = await this.find(id);
    if (!webhook) throw notFound('webhook');
    return webhook;
  }

  page(page: PageArguments): Promise<Page<Webhook>> {
    return paginate(
      page,
      ({ serial }) => String(serial),
      (slice) => {
        const { range, order, take } = numbered(slice, 2 ** 31 - 1);
        const where = { keyId: this.#keyId, serial: range };
        return this.#prisma.webhook.findMany({ where, orderBy: { serial: order }, take });
      },
    );
  }

  async create(webhook: NewWebhook): Promise<Webhook> {
    const keyId = this.#keyId;
    return this.#prisma.$transaction(async (prisma) => {
      // Requests that come together take turns, or all would count the same number.
      await prisma.$executeRaw`SELECT FROM api_keys WHERE id = ${keyId} FOR UPDATE`;
      if ((await prisma.webhook.count({ where: { keyId } })) >= MOST_WEBHOOKS) {
        const limit = MOST_WEBHOOKS;
        throw new RequestError('LIMIT_EXCEEDED', `An API key can have ${limit} webhooks.`, { limit });
      }
      const id = `wh_${randomBytes(12).toString('hex')}`;
      return prisma.webhook.create({ data: { ...webhook, id, keyId, secret: newSecret() } });
    });
  }

  /** Applies changes, and with `retry` makes whatever is waiting due at once, with its failures forgiven. */
  async change({ serial }: Webhook, changes: WebhookChanges, { retry = false } = {}): Promise<Webhook> {
    if (retry) {
      const where = { webhookSerial: serial, nextAttemptAt: { not: null } };
      await this.#prisma.webhookDelivery.updateMany({ where, data: DUE });
    }
    const data = { ...changes, revision: { increment: 1 } };
    const where = { serial, keyId: this.#keyId };
    const [changed] = await this.#prisma.webhook.updateManyAndReturn({ where, data });
    if (!changed) throw notFound('webhook');
    return changed;
  }

  rotateSecret(webhook: Webhook, overlapSeconds: number): Promise<Webhook> {
    return this.change(webhook, {
      secret: newSecret(),
      previousSecret: overlapSeconds > 0 ? webhook.secret : null,
      previousSecretUntil: new Date(Date.now() + 1000 * overlapSeconds),
    });
  }

  async delete({ serial }: Webhook): Promise<void> {
    await this.#prisma.webhook.deleteMany({ where: { serial, keyId: this.#keyId } });
  }

  async resend(id: string): Promise<WebhookDelivery> {
    const where = { id, webhook: { keyId: this.#keyId } };
    const [delivery] = isId(id)
      ? await this.#prisma.webhookDelivery.updateManyAndReturn({
          where,
          data: DUE,
          include: { webhook: true },
        })
      : [];
    if (!delivery) throw notFound('delivery');
    await this.change(delivery.webhook, {});
    return delivery;
  }
}

/** A time that has passed by any clock. */
const DUE = { nextAttemptAt: new Date(0), failures: 0 };

export function deliveryPage(
  primary: Database,
  { serial }: Webhook,
  page: PageArguments,
): Promise<Page<Delivery>> {
  return paginate<Delivery>(
    page,
    ({ number }) => String(number),
    async (slice) => {
      const { range, order, take } = numbered(slice, Number.MAX_SAFE_INTEGER);
      const where = { webhookSerial: serial, number: range };
      const { webhookDelivery } = await primary.prisma();
      return webhookDelivery.findMany({ where, orderBy: { number: order }, take, omit: { body: true } });
    },
  );
}

/** Prisma makes one statement of the look-ups that come together. */
export async function deliveryBody(primary: Database, { id }: Delivery): Promise<string | null> {
  const { webhookDelivery } = await primary.prisma();
  return (
    (await webhookDelivery.findUnique({ where: { id }, select: { id: true, body: true } }))?.body ?? null
  );
}
