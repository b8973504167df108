import { Session } from '../resolvers/session.ts';
import type { DeclaredSpec } from '../soroban/declared-events.ts';
import type { RpcClient } from '../sources/rpc-client.ts';
import type { Database } from '../store/database.ts';
import type { PrismaClient } from '../models/generated/client.ts';
import type { Feed } from '../subscriptions/feed.ts';

export const DEFAULT_MAX_COST = 250_000;

export interface AnswerLimits {
  maxCost: number;
  maxRows: number;
  maxAnswerBytes: number;
}

/** What a serving process has for the whole of its life. */
export interface Gateway {
  /** Its database serves reads, and may be a replica. */
  feed: Feed;
  /** For writes, and for reads that must see them. */
  primary: Database;
  /** For simulating and submitting, and for contract code that predates the index. */
  rpc: RpcClient | null;
  /** The events that a config declares. */
  declaredSpecs?: readonly DeclaredSpec[];
  /** Whether webhooks may call private, loopback and link-local addresses. */
  allowPrivateWebhooks: boolean;
  /** The `limit` for `checkCost`, if the operator has set one. */
  maxCost?: number;
  /** What an answer to a user's selection may hold. */
  limits?: AnswerLimits;
  /** Aborts when the process shuts down. */
  signal: AbortSignal;
}

export interface Context {
  gateway: Gateway;
  session: Session;
  /** On the connections for reads. */
  prisma: PrismaClient;
  /** The request's bearer token, unchecked. */
  apiKey: string | null;
}

export function createContext(gateway: Gateway, signal: AbortSignal, apiKey: string | null = null): Context {
  return { gateway, session: new Session(gateway.feed, signal), prisma: gateway.feed.prisma, apiKey };
}

/** Something that a gateway makes on first use and keeps. */
export function perGateway<T>(create: (gateway: Gateway) => T): (gateway: Gateway) => T {
  const made = new WeakMap<Gateway, T>();
  return (gateway) => {
    if (!made.has(gateway)) made.set(gateway, create(gateway));
    return made.get(gateway)!;
  };
}
