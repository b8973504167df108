import { flag, wholeNumber } from './flags.ts';

export const MONITORING_FLAGS = [
  flag('--ready-max-lag <seconds>', 'fail /ready when the latest ledger is older than this', wholeNumber(1)),
  flag('--otlp-url <url>', 'an OpenTelemetry collector to send traces to, over HTTP'),
];

/** For a command that has no server of its own. */
export const INGEST_MONITORING_FLAGS = [
  flag('--metrics-port <number>', 'serve /metrics, /health and /ready on this port', wholeNumber(0, 65_535)),
  flag('--metrics-host <address>', 'the address to serve them on').default('127.0.0.1'),
  ...MONITORING_FLAGS,
];
