import type { ApiRoute } from '../server/api-route.ts';
import { horizonApi } from './horizon/api.ts';
import { rpcApi } from './rpc/api.ts';

/** The protocols that existing SDKs speak, by the first segment of their paths. */
export const COMPAT_ROUTES = new Map<string, ApiRoute>([
  ['/horizon', horizonApi],
  ['/rpc', rpcApi],
]);
