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

/** The reply is read to its end and not kept: the load shares its cores with what it measures. */
function send(client: Client, { path, body }: Request) {
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  let status = 0;
  let start: string | undefined;
  client.dispatch(
    body
      ? { path, body, method: 'POST', headers: { 'content-type': 'application/json' } }
      : { path, method: 'GET' },
    {
      onRequestStart() {},
      onResponseStart: (_, statusCode) => void (status = statusCode),
      onResponseData: (_, chunk) => void (start ??= chunk.toString('utf8', 0, 500)),
      // Sextant puts errors before data.
      onResponseEnd: () =>
        status === 200 && !start?.startsWith('{"errors"')
          ? resolve()
          : reject(new Error(`${path}: ${status} ${start}`)),
      onResponseError: (_, error) => reject(error),
    },
  );
  return promise;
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
        const before = performance.now();
        await send(client, requests[sent++ % requests.length]!);
        latencies.push(performance.now() - before);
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
