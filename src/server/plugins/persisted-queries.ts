import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { ServerPlugin } from '../context.ts';
import { badRequest, clientError } from '../errors.ts';
import { isJsonObject } from './inputs.ts';

/** Apollo's automatic persisted queries: a client sends a hash, and the text only once it is asked to. */
export function usePersistedQueries(): ServerPlugin {
  const texts = new LRUCache<string, string>({
    max: 10_000,
    maxSize: 10_000_000,
    sizeCalculation: (text) => text.length,
  });
  return {
    onParams({ params, setParams }) {
      const persisted: unknown = params.extensions?.persistedQuery ?? null;
      if (persisted === null) return;
      if (!isJsonObject(persisted) || persisted.version !== 1 || typeof persisted.sha256Hash !== 'string')
        throw badRequest('"persistedQuery" must be { "version": 1, "sha256Hash": "…" }.');
      const digest = persisted.sha256Hash.toLowerCase();
      const { query } = params;
      if (query) {
        if (typeof query !== 'string' || hash('sha256', query) !== digest)
          throw badRequest('"sha256Hash" is not the hash of the query.');
        texts.set(digest, query);
        return;
      }
      const text = texts.get(digest);
      // Clients look for this very message, in a reply of status 200.
      if (!text) throw clientError('PERSISTED_QUERY_NOT_FOUND', 'PersistedQueryNotFound');
      setParams({ ...params, query: text });
    },
  };
}
