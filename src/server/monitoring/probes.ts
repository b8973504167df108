// `/health`, `/ready` and `/metrics`, which a process that only ingests can serve too.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../store/database.ts';
import { listen, type ListenAddress, originOf } from '../listen.ts';
import { METRICS_TYPE } from './metrics.ts';
import { readProgress, whyNotReady } from './progress.ts';
import { jsonReply, type Page } from '../pages/page.ts';

export interface ProbeOptions {
  database: Database;
  /** Without it, a ledger of any age will do. */
  maxLagSeconds?: number;
  metricsText: () => Promise<string>;
}

const READY_PATIENCE_MS = 3000;
const UNREACHABLE = { ready: false, reason: 'The database cannot be reached.' };

/** Calls that overlap share one run, so that a flood of probes costs the database little. */
function shared<T>(work: () => Promise<T>): () => Promise<T> {
  let running: Promise<T> | null = null;
  return () => (running ??= work().finally(() => (running = null)));
}

export function probePages({ database, maxLagSeconds, metricsText }: ProbeOptions): Map<string, Page> {
  const metrics = shared(metricsText);
  const readiness = shared(() =>
    readProgress(database).then(
      (progress) => {
        const reason = whyNotReady(progress, maxLagSeconds);
        const waiting = progress.head.ingestionWait ?? undefined;
        return { ready: reason === null, reason, latestLedger: progress.latestLedger, waiting };
      },
      () => UNREACHABLE,
    ),
  );
  return new Map<string, Page>([
    ['/health', () => jsonReply(200, { alive: true })],
    [
      '/ready',
      async () => {
        const answer = await Promise.race([
          readiness(),
          sleep(READY_PATIENCE_MS, UNREACHABLE, { ref: false }),
        ]);
        return jsonReply(answer.ready ? 200 : 503, answer);
      },
    ],
    [
      '/metrics',
      async () => ({ status: 200, headers: { 'content-type': METRICS_TYPE }, body: await metrics() }),
    ],
  ]);
}

/** A server of the probes alone. */
export async function serveProbes(
  options: ProbeOptions,
  address: ListenAddress,
): Promise<{ origin: string; close(): void }> {
  const pages = probePages(options);
  const http = createServer((request, response) => {
    const page = pages.get(request.url!.split('?', 1)[0]!);
    if (!page) return void response.writeHead(404).end();
    Promise.resolve(page(() => null)).then(
      ({ status, headers, body }) => response.writeHead(status, headers).end(body),
      () => response.destroy(),
    );
  });
  const port = await listen(http, address, '--metrics-port');
  return { origin: originOf({ ...address, port }), close: () => http.close().closeAllConnections() };
}
