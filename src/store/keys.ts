import { createHash, randomBytes } from 'node:crypto';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Database } from './database.ts';

export interface KeySummary {
  name: string;
  createdAt: Date;
  webhooks: number;
}

/** A token is 192 random bits, so a fast hash is as good as a slow one. */
export function hashToken(token: string): Buffer<ArrayBuffer> {
  return createHash('sha256').update(token).digest();
}

/** Returns the token, which cannot be had again. */
export async function createKey(database: Database, name: string): Promise<string> {
  if (!/^\P{C}{1,100}$/u.test(name))
    throw new OperatorError("A key's name must be 1 to 100 printable characters.");
  const token = `sxt_${randomBytes(24).toString('hex')}`;
  const { apiKey } = await database.prisma();
  const data = { id: `key_${randomBytes(12).toString('hex')}`, name, tokenHash: hashToken(token) };
  if ((await apiKey.createMany({ data, skipDuplicates: true })).count === 0)
    throw new OperatorError(`There is already a key named "${name}". Revoke it, or choose another name.`);
  return token;
}

const SUMMARY = { name: true, createdAt: true, _count: { select: { webhooks: true } } } as const;

export async function listKeys(database: Database): Promise<KeySummary[]> {
  const { apiKey } = await database.prisma();
  const keys = await apiKey.findMany({ select: SUMMARY, orderBy: { createdAt: 'asc' } });
  return keys.map(({ _count: { webhooks }, ...key }) => ({ ...key, webhooks }));
}

/** Deletes a key and its webhooks, and returns how many of those there were. */
export async function revokeKey(database: Database, name: string): Promise<number> {
  const { apiKey, webhook } = await database.prisma();
  const webhooks = await webhook.count({ where: { key: { name } } });
  if ((await apiKey.deleteMany({ where: { name } })).count === 0)
    throw new OperatorError(`There is no key named "${name}". See \`sextant keys list\`.`);
  return webhooks;
}
