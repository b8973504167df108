import type { LookupFunction } from 'node:net';
import { isPublicAddress } from '../runtime/public-address.ts';
import { type Resolve, resolveByDns, resolveBySystem } from './host-names.ts';

export const PRIVATE_TARGET = 'The target is a private, loopback or link-local address.';

export interface GuardOptions {
  allowPrivate: boolean;
  resolve?: Resolve;
}

/**
 * For a socket with `autoSelectFamily`. It connects to the very addresses that were checked, so a name cannot
 * change in between.
 */
export function guardedLookup({
  allowPrivate,
  resolve = allowPrivate ? resolveBySystem : resolveByDns,
}: GuardOptions): LookupFunction {
  return (hostname, _, callback) => {
    resolve(hostname).then(
      (addresses) => {
        const allowed = allowPrivate || addresses.every(({ address }) => isPublicAddress(address));
        callback(allowed ? null : new Error(PRIVATE_TARGET), addresses);
      },
      (error: Error) => callback(error, []),
    );
  };
}
