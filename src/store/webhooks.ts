// The delivery queue. Only the process that holds the webhooks' lock calls these, on the connection that holds it.
import type { Database, Queryable } from './database.ts';
import type { Webhook } from '../models/generated/client.ts';

export type { Webhook };

/** Whoever changes a webhook raises its revision, which ends the right to act on the earlier one. */
export type WebhookRevision = Pick<Webhook, 'serial' | 'revision'>;

export interface NewDelivery {
  id: string;
  body: string;
  cursor: string;
  nodeCount: number;
}

export interface PendingDelivery {
  id: string;
  body: string;
  failures: number;
  /** Until it is due, by the database's clock. */
  waitMs: number;
}

export interface Attempt {
  responseStatus: number | null;
  /** Null if the receiver accepted it. */
  error: string | null;
}

/** For each webhook, to be looked at and sent again. */
export const KEPT_DELIVERIES = 1000;

const CURRENT = 'serial = $1 AND revision = $2';

const ACTIVE = {
  name: 'active-webhooks',
  text: 'SELECT serial, revision FROM webhooks WHERE paused_reason IS NULL',
};

export function activeWebhooks(database: Database): Promise<WebhookRevision[]> {
  return database.rows<WebhookRevision>(ACTIVE);
}

export async function readWebhook(
  client: Queryable,
  { serial, revision }: WebhookRevision,
): Promise<Webhook | null> {
  const { rows } = await client.query<Webhook>(
    `SELECT serial, id, key_id AS "keyId", url, kind, filter, selection, format, batch_size AS "batchSize",
       max_attempts AS "maxAttempts", secret, previous_secret AS "previousSecret",
       previous_secret_until AS "previousSecretUntil", cursor, paused_reason AS "pausedReason", revision,
       created_at AS "createdAt"
     FROM webhooks WHERE ${CURRENT}`,
    [serial, revision],
  );
  return rows[0] ?? null;
}

/** Queues deliveries and moves the cursor past them, at once. False if the webhook has changed meanwhile. */
export async function enqueue(
  client: Queryable,
  { serial, revision }: WebhookRevision,
  deliveries: readonly NewDelivery[],
  cursor: string,
): Promise<boolean> {
  const columns = (['id', 'body', 'cursor', 'nodeCount'] as const).map((name) =>
    deliveries.map((delivery) => delivery[name]),
  );
  const { rowCount } = await client.query(
    `WITH moved AS (UPDATE webhooks SET cursor = $3 WHERE ${CURRENT} RETURNING serial),
       newest AS (SELECT coalesce(max(number), 0) AS number FROM webhook_deliveries WHERE webhook_serial = $1),
       queued AS (
         INSERT INTO webhook_deliveries (webhook_serial, number, id, body, cursor, node_count, next_attempt_at)
         SELECT serial, number + place, id, body, cursor, node_count, now()
         FROM moved, newest,
           unnest($4::text[], $5::text[], $6::text[], $7::int[]) WITH ORDINALITY AS d(id, body, cursor, node_count, place)
       ),
       forgotten AS (
         DELETE FROM webhook_deliveries
         WHERE webhook_serial = (SELECT serial FROM moved) AND next_attempt_at IS NULL
           AND number <= (SELECT number FROM newest) + cardinality($4::text[]) - ${KEPT_DELIVERIES}
       )
     SELECT FROM moved`,
    [serial, revision, cursor, ...columns],
  );
  return rowCount === 1;
}

/** The oldest delivery that is waiting; null if there is none, or the webhook has changed. */
export async function nextDelivery(
  client: Queryable,
  { serial, revision }: WebhookRevision,
): Promise<PendingDelivery | null> {
  const { rows } = await client.query<PendingDelivery>(
    `SELECT id, body, failures, (1000 * extract(epoch FROM next_attempt_at - now()))::float8 AS "waitMs"
     FROM webhook_deliveries
     WHERE webhook_serial = $1 AND next_attempt_at IS NOT NULL AND EXISTS (SELECT FROM webhooks WHERE ${CURRENT})
     ORDER BY number LIMIT 1`,
    [serial, revision],
  );
  return rows[0] ?? null;
}

/** `retryMs` is null for a delivery that is done. */
export async function recordAttempt(
  client: Queryable,
  id: string,
  { responseStatus, error }: Attempt,
  retryMs: number | null,
): Promise<void> {
  await client.query(
    `UPDATE webhook_deliveries SET attempts = attempts + 1, failures = failures + ($3::text IS NOT NULL)::int,
       last_attempt_at = now(), response_status = $2, error = $3, next_attempt_at = now() + $4 * interval '1 ms'
     WHERE id = $1`,
    [id, responseStatus, error, retryMs],
  );
}

export async function pauseFor(
  client: Queryable,
  { serial, revision }: WebhookRevision,
  reason: string,
): Promise<void> {
  await client.query(`UPDATE webhooks SET paused_reason = $3, revision = revision + 1 WHERE ${CURRENT}`, [
    serial,
    revision,
    reason.replaceAll('\0', ''),
  ]);
}
