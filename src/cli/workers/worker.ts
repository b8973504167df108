// The entry of a worker. `node:cluster` ends it as soon as its primary has gone, however that died.
import { once } from 'node:events';
import { messageOf } from '../../runtime/operator-error.ts';
import { processMetrics } from '../../server/metrics.ts';
import { Database } from '../../store/database.ts';
import { type Front, startFront } from '../front.ts';
import { openGateway, type OpenGateway } from '../gateway.ts';
import { createLog } from '../log.ts';
import { openTracing } from '../monitoring.ts';
import { networkOf } from '../network.ts';
import { shutdownSignal } from '../shutdown.ts';
import { openRpc } from '../sources.ts';
import { openChannel, type PrimaryCalls, type WorkerCalls } from './channel.ts';

/** A client can pass its rate limit by what it sends to the other workers in this time. */
const SHARE_MS = 100;

// The primary makes no call before we have started.
let opened: OpenGateway;
let front: Front;
const primary = openChannel<PrimaryCalls, WorkerCalls>(process as Required<NodeJS.Process>, {
  snapshots: () => Promise.all([front.metrics.snapshot(), processMetrics()]),
  absorb: (spending) => front.rateLimits?.absorb(spending),
  useRpc: (rpcUrl) => void (opened.gateway.rpc ??= openRpc({ ...options, rpcUrl }, network, log)),
});

const signal = shutdownSignal();
const { databaseUrl, passphrase, options } = await primary.call('settings');
const log = createLog(options);
const network = networkOf(passphrase);
const installation = { database: new Database({ url: databaseUrl, log }), databaseUrl, network, log, signal };
const tracing = await openTracing(options);
try {
  opened = await openGateway(installation, options);
  front = await startFront(installation, options, {
    ...opened,
    tracing,
    metricsText: () => primary.call('metricsText'),
  });
} catch (error) {
  await primary.call('started', messageOf(error));
  process.exit(1);
}

function shareSpending(): void {
  const spending = front.rateLimits?.takeSpending() ?? [];
  if (spending.length > 0) primary.call('share', spending).catch(() => {});
}
shareSpending();
if (front.rateLimits) setInterval(shareSpending, SHARE_MS);
await primary.call('started', null);

if (!signal.aborted) await once(signal, 'abort');
await front.close();
await Promise.all([tracing?.close(), opened.close(), installation.database.close()]);
process.exit(0);
