import type { Database } from '../store/database.ts';

export interface WebhookBacklog {
  active: number;
  paused: number;
  /** Deliveries that are waiting to be sent. A webhook queues only its next few, however far behind it is. */
  pending: number;
  /** The age of the oldest of those for an active webhook; 0 if there is none. */
  oldestPendingSeconds: number;
}

export async function webhookBacklog(database: Database): Promise<WebhookBacklog> {
  const [backlog] = await database.rows<WebhookBacklog>(`
    SELECT (SELECT count(*)::int FROM webhooks WHERE paused_reason IS NULL) AS active,
      (SELECT count(*)::int FROM webhooks WHERE paused_reason IS NOT NULL) AS paused,
      count(*)::int AS pending,
      coalesce(extract(epoch FROM now() - min(d.created_at) FILTER (WHERE paused_reason IS NULL)), 0)::float8
        AS "oldestPendingSeconds"
    FROM webhook_deliveries d JOIN webhooks ON serial = webhook_serial WHERE next_attempt_at IS NOT NULL`);
  return backlog!;
}
