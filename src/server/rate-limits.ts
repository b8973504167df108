import { LRUCache } from 'lru-cache';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { findApiKey } from '../resolvers/keys.ts';
import type { Database } from '../store/database.ts';
import type { Caller } from './callers.ts';
import { clientError, Refusal } from './errors.ts';
import type { Limits } from './limits.ts';

/** Requests counted against each account. */
export type Spending = [account: string, requests: number][];

const WINDOW_SECONDS = 60;
/** A revoked key keeps its allowance this long at most. */
const KEY_TTL_MS = 30_000;
/** An operation counts as one more request for each so many units of its cost. */
const COST_OF_A_REQUEST = 5000;

/** Counts requests by the minute, against a valid key or else the caller's address. */
export class RateLimits {
  readonly #database: Database;
  readonly #byAddress: RateLimiterMemory;
  readonly #byKey: RateLimiterMemory;
  /** The account of each token that was tried: empty if it is no key. */
  readonly #keys = new LRUCache<string, Promise<string>>({
    max: 10_000,
    maxSize: 1_000_000,
    sizeCalculation: (_, token) => token.length,
    ttl: KEY_TTL_MS,
  });
  #unshared: Map<string, number> | null = null;

  constructor({ rateLimit, keyRateLimit }: Limits, database: Database) {
    this.#database = database;
    this.#byAddress = new RateLimiterMemory({ points: rateLimit, duration: WINDOW_SECONDS });
    this.#byKey = new RateLimiterMemory({ points: keyRateLimit || Infinity, duration: WINDOW_SECONDS });
  }

  /** Counts a request, and returns the account that paid for it. */
  async admit(caller: Caller): Promise<string> {
    const account = (caller.apiKey && (await this.#accountOfKey(caller.apiKey, caller))) || caller.address;
    await this.#consume(account);
    return account;
  }

  charge(account: string, cost: number): void {
    const requests = Math.floor(cost / COST_OF_A_REQUEST);
    if (requests === 0) return;
    this.#note(account, requests);
    this.absorb([[account, requests]]);
  }

  /** What was counted here since the last call, for the other workers to absorb. */
  takeSpending(): Spending {
    const spending = [...(this.#unshared ?? [])];
    this.#unshared = new Map();
    return spending;
  }

  absorb(spending: Spending): void {
    for (const [account, requests] of spending) void this.#limiterOf(account).penalty(account, requests);
  }

  async #accountOfKey(token: string, { address }: Caller): Promise<string> {
    if (!this.#keys.has(token)) {
      // Look-ups have an allowance of their own: guessing is limited, and a key works from a busy address.
      await this.#consume(`look-ups ${address}`);
      const account = findApiKey(this.#database, token).then(
        (key) => (key ? `key ${key.id}` : ''),
        () => (this.#keys.delete(token), ''),
      );
      this.#keys.set(token, account);
    }
    return (await this.#keys.get(token)) ?? '';
  }

  async #consume(account: string): Promise<void> {
    const limiter = this.#limiterOf(account);
    try {
      await limiter.consume(account);
    } catch (outcome) {
      if (!(outcome instanceof RateLimiterRes)) throw outcome;
      const retryAfter = Math.max(1, Math.ceil(outcome.msBeforeNext / 1000));
      const message = `The limit is ${limiter.points} requests a minute. Try again in ${retryAfter} s.`;
      throw new Refusal([clientError('RATE_LIMITED', message, { limit: limiter.points, retryAfter })], 429);
    }
    this.#note(account, 1);
  }

  #note(account: string, requests: number): void {
    this.#unshared?.set(account, (this.#unshared.get(account) ?? 0) + requests);
  }

  #limiterOf(account: string): RateLimiterMemory {
    return account.startsWith('key ') ? this.#byKey : this.#byAddress;
  }
}
