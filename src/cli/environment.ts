import type { Environment } from '../gateway/environment.ts';
import type { CloudOptions } from '../sources/objects/open-store.ts';
import { createLog, type LogOptions } from './log.ts';
import { configureOutbound } from './outbound.ts';
import { Progress } from './progress.ts';
import { shutdownSignal } from './shutdown.ts';

/** The standard AWS variables. Without keys, S3 is read anonymously. */
function cloudOptions(): CloudOptions {
  const { env } = process;
  return {
    s3: {
      region: env.AWS_REGION ?? env.AWS_DEFAULT_REGION,
      endpoint: env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL,
      accessKeyId: env.AWS_ACCESS_KEY_ID,
      secretAccessKey: env.AWS_SECRET_ACCESS_KEY,
      sessionToken: env.AWS_SESSION_TOKEN,
    },
    gcsEndpoint: env.STORAGE_EMULATOR_HOST,
  };
}

export function processEnvironment(options: LogOptions): Environment {
  const log = createLog(options);
  configureOutbound(log);
  return {
    log,
    signal: shutdownSignal(),
    cloud: cloudOptions(),
    startProgress: (label, unit) => new Progress(log, label, unit),
  };
}
