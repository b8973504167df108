import { LRUCache } from 'lru-cache';
import { type ApiKey, findApiKey } from '../resolvers/keys.ts';
import type { Database } from '../store/database.ts';

/** A revoked key is honoured this long at most. */
const KEY_TTL_MS = 30_000;

/** Remembers which tokens are keys, and which are not. */
export class ApiKeys {
  readonly #database: Database;
  readonly #tried = new LRUCache<string, Promise<ApiKey | null>>({
    max: 10_000,
    maxSize: 1_000_000,
    sizeCalculation: (_, token) => token.length,
    ttl: KEY_TTL_MS,
  });

  constructor(database: Database) {
    this.#database = database;
  }

  knows(token: string): boolean {
    return this.#tried.has(token);
  }

  find(token: string): Promise<ApiKey | null> {
    let key = this.#tried.get(token);
    if (!key) {
      this.#tried.set(token, (key = findApiKey(this.#database, token)));
      key.catch(() => this.#tried.delete(token));
    }
    return key;
  }
}
