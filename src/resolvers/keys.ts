import type { Database } from '../store/database.ts';
import { hashToken } from '../store/keys.ts';

export interface ApiKey {
  id: string;
  name: string;
}

const BY_HASH = { name: 'api-key', text: 'SELECT id, name FROM api_keys WHERE token_hash = $1' };

/** The key that a bearer token belongs to; null if there is none, or it was revoked. */
export async function findApiKey(database: Database, token: string): Promise<ApiKey | null> {
  return (await database.rows<ApiKey>(BY_HASH, [hashToken(token)]))[0] ?? null;
}
