import type { Database } from '../store/database.ts';
import { hashToken } from '../store/keys.ts';

export interface ApiKey {
  id: string;
  name: string;
}

/** The key that a bearer token belongs to; null if there is none, or it was revoked. */
export async function findApiKey(database: Database, token: string): Promise<ApiKey | null> {
  const { apiKey } = await database.prisma();
  return apiKey.findFirst({ where: { tokenHash: hashToken(token) }, select: { id: true, name: true } });
}
