import { DEFAULT_MAX_COST } from '../schema/context.ts';

/** Each is named after its flag, and explained there. Times are in seconds. */
export const DEFAULT_LIMITS = {
  maxBodyBytes: 1_048_576,
  maxTokens: 10_000,
  maxDepth: 20,
  maxAliases: 200,
  maxListLength: 1000,
  maxCost: DEFAULT_MAX_COST,
  maxRows: 50_000,
  maxAnswerBytes: 33_554_432,
  requestTimeout: 30,
  statementTimeout: 10,
  rateLimit: 3000,
  keyRateLimit: 30_000,
  maxSockets: 20_000,
  maxSocketsPerAddress: 200,
  maxSubscriptionsPerSocket: 200,
  slowClientTimeout: 30,
};

export type Limits = typeof DEFAULT_LIMITS;
