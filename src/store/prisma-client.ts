import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { PrismaClient } from '../models/generated/client.ts';

/** Prisma's own limits of 2 and 5 seconds would come before the pool's and the server's, whose errors say more. */
const TRANSACTION_LIMITS = { maxWait: 86_400_000, timeout: 86_400_000 };

export function prismaClient(connections: pg.Pool | pg.PoolConfig): PrismaClient {
  return new PrismaClient({ adapter: new PrismaPg(connections), transactionOptions: TRANSACTION_LIMITS });
}
