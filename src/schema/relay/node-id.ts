// A `nodeId` is `TYPE:ID`. That is Apollo's key for the same object, and Relay's in `src/client` where only `id` is selected.
import { getTypeBrand } from '@pothos/core';
import { RequestError } from '../../runtime/request-error.ts';

export function formatNodeId(typename: string, id: string | number | bigint): string {
  return `${typename}:${id}`;
}

export function notANodeId(): RequestError {
  return new RequestError(
    'BAD_USER_INPUT',
    'This is not a `nodeId`. Pass the `nodeId` field of an earlier answer, not its `id`.',
  );
}

export function parseNodeId(nodeId: string): { typename: string; id: string } {
  const [, typename, id] = /^(\w+):(.+)$/.exec(nodeId.trim()) ?? [];
  if (!typename || !id) throw notANodeId();
  return { typename, id };
}

/** The Relay plugin marks what it loads with its type, but cannot mark a handle, which is a string. */
export function nodeTypeOf(value: unknown): string {
  if (typeof value !== 'string') return getTypeBrand(value) as string;
  if (value === 'native' || value.includes(':')) return 'Asset';
  return value.startsWith('C') ? 'Contract' : 'Account';
}
