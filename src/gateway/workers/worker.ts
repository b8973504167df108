import { once } from 'node:events';
import { messageOf } from '../../runtime/operator-error.ts';
import { processMetrics } from '../../server/monitoring/metrics.ts';
import { Database } from '../../store/database.ts';
import type { Environment } from '../environment.ts';
import { type HttpService, startHttpService } from '../http-service.ts';
import { openTracing } from '../monitoring.ts';
import { networkOf } from '../network.ts';
import { openGateway, type OpenGateway } from '../open-gateway.ts';
import { openRpc } from '../sources.ts';
import { openChannel, type PrimaryCalls, type WorkerCalls } from './channel.ts';

/** A client can pass its rate limit by what it sends to the other workers in this time. */
const SHARE_MS = 100;

/** Serves until the signal aborts. False if it could not start, in which case the primary has been told why. */
export async function runWorker(environment: Environment): Promise<boolean> {
  const { log, signal } = environment;
  // The primary makes no call before we have started.
  let opened: OpenGateway;
  let service: HttpService;
  const primary = openChannel<PrimaryCalls, WorkerCalls>(process as Required<NodeJS.Process>, {
    snapshots: () => Promise.all([service.metrics.snapshot(), processMetrics()]),
    absorb: (spending) => service.rateLimits?.absorb(spending),
    useRpc: (rpcUrl) => void (opened.gateway.rpc ??= openRpc({ ...options, rpcUrl }, network, log)),
  });

  const { databaseUrl, passphrase, options } = await primary.call('settings');
  const network = networkOf(passphrase, options);
  const installation = {
    ...environment,
    database: new Database({ url: databaseUrl, log }),
    databaseUrl,
    network,
  };
  const tracing = await openTracing(options);
  try {
    opened = await openGateway(installation, options);
    service = await startHttpService(installation, options, {
      ...opened,
      tracing,
      hasSiblings: true,
      metricsText: () => primary.call('metricsText'),
    });
  } catch (error) {
    await primary.call('started', messageOf(error));
    return false;
  }

  function shareSpending(): void {
    const spending = service.rateLimits?.takeSpending() ?? [];
    if (spending.length > 0) primary.call('share', spending).catch(() => {});
  }
  shareSpending();
  if (service.rateLimits) setInterval(shareSpending, SHARE_MS);
  await primary.call('started', null);

  if (!signal.aborted) await once(signal, 'abort');
  await service.close();
  await Promise.all([tracing?.close(), opened.close(), installation.database.close()]);
  return true;
}
