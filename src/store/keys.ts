import { createHash, randomBytes } from 'node:crypto';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Database } from './database.ts';

export interface KeySummary {
  name: string;
  createdAt: Date;
  webhooks: number;
}

/** A token is 192 random bits, so a fast hash is as good as a slow one. */
export function hashToken(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** Returns the token, which cannot be had again. */
export async function createKey(database: Database, name: string): Promise<string> {
  if (!/^\P{C}{1,100}$/u.test(name))
    throw new OperatorError("A key's name must be 1 to 100 printable characters.");
  const token = `sxt_${randomBytes(24).toString('hex')}`;
  const created = await database.rows(
    'INSERT INTO api_keys (id, name, token_hash) VALUES ($1, $2, $3) ON CONFLICT (name) DO NOTHING RETURNING id',
    [`key_${randomBytes(12).toString('hex')}`, name, hashToken(token)],
  );
  if (created.length === 0)
    throw new OperatorError(`There is already a key named "${name}". Revoke it, or choose another name.`);
  return token;
}

export function listKeys(database: Database): Promise<KeySummary[]> {
  return database.rows<KeySummary>(`
    SELECT name, created_at AS "createdAt", (SELECT count(*)::int FROM webhooks WHERE key_id = k.id) AS webhooks
    FROM api_keys k ORDER BY created_at`);
}

/** Deletes a key and its webhooks, and returns how many of those there were. */
export async function revokeKey(database: Database, name: string): Promise<number> {
  const [revoked] = await database.rows<{ webhooks: number }>(
    'DELETE FROM api_keys k WHERE name = $1 RETURNING (SELECT count(*)::int FROM webhooks WHERE key_id = k.id) AS webhooks',
    [name],
  );
  if (!revoked) throw new OperatorError(`There is no key named "${name}". See \`sextant keys list\`.`);
  return revoked.webhooks;
}
