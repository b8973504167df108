import { Client } from 'undici';
import { quantile } from './setting.ts';

export interface Request {
  path: string;
  body?: string;
}

export function graphqlRequest(query: string, variables: object): Request {
  return { path: '/graphql', body: JSON.stringify({ query, variables }) };
}

export interface LoadOptions {
  connections: number;
  /** Goes round the requests for this long; without it, sends each once. */
  seconds?: number;
}

/** Each connection sends its next request once the last is answered. Any refusal ends the benchmark. */
export async function load(url: string, requests: Request[], { connections, seconds }: LoadOptions) {
  const started = performance.now();
  const latencies: number[] = [];
  let sent = 0;
  const more = () => (seconds ? performance.now() - started < 1000 * seconds : sent < requests.length);
  await Promise.all(
    Array.from({ length: connections }, async () => {
      const client = new Client(new URL(url).origin);
      while (more()) {
        const { path, body } = requests[sent++ % requests.length]!;
        const before = performance.now();
        const reply = await client.request(
          body
            ? { path, body, method: 'POST', headers: { 'content-type': 'application/json' } }
            : { path, method: 'GET' },
        );
        const bytes = Buffer.from(await reply.body.arrayBuffer());
        latencies.push(performance.now() - before);
        if (reply.statusCode !== 200 || bytes.includes('"errors":'))
          throw new Error(`${path}: ${reply.statusCode} ${bytes.toString().slice(0, 500)}`);
      }
      await client.close();
    }),
  );
  return {
    rate: (1000 * latencies.length) / (performance.now() - started),
    mean: latencies.reduce((sum, latency) => sum + latency) / latencies.length,
    median: quantile(latencies, 0.5),
    p99: quantile(latencies, 0.99),
  };
}
