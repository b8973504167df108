// The entry of a worker. `node:cluster` ends it as soon as its primary has gone, however that died.
import { runWorker } from '../gateway/workers/worker.ts';
import { hideTypeStrippingWarning } from './config-file.ts';
import { processEnvironment } from './environment.ts';

hideTypeStrippingWarning();
const [logLevel = 'info', format] = process.argv.slice(2);
const served = await runWorker(
  processEnvironment({ logLevel, logFormat: format === 'json' ? 'json' : 'text' }),
);
process.exit(served ? 0 : 1);
