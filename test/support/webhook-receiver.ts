import type { ServerResponse } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { expect, vi } from 'vitest';
import { graphqlClient, type Loose } from './graphql-client.ts';
import { LoopbackServer, type ReceivedRequest } from './loopback-server.ts';
import { runSextant } from './sextant.ts';

const PATIENTLY = { timeout: 40_000 };

/** Accepts every delivery, unless `faults` or `outage` say otherwise. `requests` has the refused ones too. */
export class WebhookReceiver extends LoopbackServer {
  /** Those that were answered with 200, repeats included. */
  readonly accepted: ReceivedRequest[] = [];

  protected answer(request: ReceivedRequest, response: ServerResponse): void {
    this.accepted.push(request);
    response.end();
  }

  /** The accepted bodies, each `webhook-id` once, as a careful receiver takes them. A repeat must not differ. */
  get bodies(): Loose[] {
    const byId = new Map<unknown, string>();
    for (const { headers, body } of this.accepted) {
      expect(body.toString()).toBe(byId.get(headers['webhook-id']) ?? body.toString());
      byId.set(headers['webhook-id'], body.toString());
    }
    return Array.from(byId.values(), (body) => JSON.parse(body));
  }

  get nodes(): Loose[] {
    return this.bodies.flatMap(({ data }) => data.nodes);
  }

  async untilNodes(count: number): Promise<Loose[]> {
    await vi.waitFor(() => expect(this.nodes.length).toBeGreaterThanOrEqual(count), PATIENTLY);
    return this.nodes;
  }

  async untilRequests(count: number): Promise<ReceivedRequest[]> {
    await vi.waitFor(() => expect(this.requests.length).toBeGreaterThanOrEqual(count), PATIENTLY);
    return this.requests;
  }
}

export function startWebhookReceiver(): Promise<WebhookReceiver> {
  return new WebhookReceiver().start();
}

/** Throws unless the Standard Webhooks library accepts the request. */
export function verifySignature(secret: string, { body, headers }: ReceivedRequest): void {
  new Webhook(secret).verify(body.toString(), headers as Record<string, string>);
}

/** The database must already know its network. */
export async function createApiKey(databaseUrl: string, name = 'test'): Promise<string> {
  const { code, stdout, stderr } = await runSextant(['keys', 'create', name, '--database-url', databaseUrl]);
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}

export const CREATE_WEBHOOK = `
  mutation (
    $url: String!, $on: WebhookTrigger!, $after: String, $selection: String, $format: WebhookFormat,
    $batchSize: Int, $maxAttempts: Int
  ) {
    createWebhook(
      url: $url, on: $on, after: $after, selection: $selection, format: $format,
      batchSize: $batchSize, maxAttempts: $maxAttempts
    ) { id secret }
  }`;

/** A GraphQL client with an API key. `create` takes the arguments of `createWebhook`. */
export function webhookClient(url: string, key: string) {
  const client = graphqlClient(url, { authorization: `Bearer ${key}` });
  return {
    ...client,
    async create(args: Record<string, unknown>): Promise<{ id: string; secret: string }> {
      return (await client.query(CREATE_WEBHOOK, args)).createWebhook;
    },
    async read(id: string, fields: string): Promise<Loose> {
      return (await client.query(`query ($id: ID!) { webhook(id: $id) { ${fields} } }`, { id })).webhook;
    },
  };
}
