import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import type { ApiKeys } from './api-keys.ts';
import type { Caller } from './callers.ts';
import { clientError } from './errors.ts';
import type { Limits } from './limits.ts';

/** Requests counted against each account. */
export type Spending = [account: string, requests: number][];

const WINDOW_SECONDS = 60;

/** Counts requests by the minute, against a valid key or else the caller's address. */
export class RateLimits {
  readonly #keys: ApiKeys;
  readonly #byAddress: RateLimiterMemory;
  readonly #byKey: RateLimiterMemory;
  #unshared: Map<string, number> | null = null;

  constructor({ rateLimit, keyRateLimit }: Limits, keys: ApiKeys) {
    this.#keys = keys;
    this.#byAddress = new RateLimiterMemory({ points: rateLimit, duration: WINDOW_SECONDS });
    this.#byKey = new RateLimiterMemory({ points: keyRateLimit || Infinity, duration: WINDOW_SECONDS });
  }

  /** Counts a request, and returns the account that paid for it. */
  async admit(caller: Pick<Caller, 'address' | 'apiKey'>): Promise<string> {
    const account =
      (caller.apiKey && (await this.#accountOfKey(caller.apiKey, caller.address))) || caller.address;
    await this.consume(account);
    return account;
  }

  /** Counts work that is already admitted. */
  charge(account: string, requests: number): void {
    if (requests === 0) return;
    this.#note(account, requests);
    this.absorb([[account, requests]]);
  }

  /** Milliseconds until the account may work again; 0 if it may now. */
  async waitMs(account: string): Promise<number> {
    const state = await this.#limiterOf(account).get(account);
    return state && state.remainingPoints <= 0 ? state.msBeforeNext : 0;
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

  async #accountOfKey(token: string, address: string): Promise<string> {
    // Look-ups have an allowance of their own: guessing is limited, and a key works from a busy address.
    if (!this.#keys.knows(token)) await this.consume(`look-ups ${address}`);
    const key = await this.#keys.find(token).catch(() => null);
    return key ? `key ${key.id}` : '';
  }

  /** Throws if the account has not so many requests left. */
  async consume(account: string, requests: number = 1): Promise<void> {
    const limiter = this.#limiterOf(account);
    try {
      await limiter.consume(account, requests);
    } catch (outcome) {
      if (!(outcome instanceof RateLimiterRes)) throw outcome;
      const retryAfter = Math.max(1, Math.ceil(outcome.msBeforeNext / 1000));
      const message = `The limit is ${limiter.points} requests a minute. Try again in ${retryAfter} s.`;
      throw clientError(
        'RATE_LIMITED',
        message,
        { limit: limiter.points, retryAfter },
        { status: 429, headers: { 'retry-after': String(retryAfter) } },
      );
    }
    this.#note(account, requests);
  }

  #note(account: string, requests: number): void {
    this.#unshared?.set(account, (this.#unshared.get(account) ?? 0) + requests);
  }

  #limiterOf(account: string): RateLimiterMemory {
    return account.startsWith('key ') ? this.#byKey : this.#byAddress;
  }
}
