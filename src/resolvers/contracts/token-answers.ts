import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { RequestError } from '../../runtime/request-error.ts';
import { integerOf } from '../../soroban/token-entries.ts';
import type { RpcClient } from '../../sources/rpc-client.ts';
import type { Address } from '../../stellar/address.ts';
import { textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Reader, Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import { readContract } from './simulation.ts';

interface Options {
  feed: Reader;
  readonly rpc: RpcClient | null;
  signal: AbortSignal;
}

/** For a name or decimals, and for what any ledger may change. */
const REMEMBERED_MS = { lasting: 600_000, changing: 5000 };
/** A query waits this long at most. A later answer still serves the next one. */
const WAIT_MS = 3000;
const PAUSE_AFTER_FAILURE_MS = 30_000;

/** What tokens' own functions return, simulated by RPC. All requests share it. Null stands for no answer. */
export class TokenAnswers {
  readonly catalog: Catalog;
  readonly #options: Options;
  readonly #session: Session;
  readonly #answers = new LRUCache<string, { value: Promise<xdr.ScVal | null> }>({ max: 20_000 });
  readonly #confirmed = new LRUCache<Address, true>({ max: 5000, ttl: REMEMBERED_MS.lasting });
  readonly #checks = new LRUCache<Address, Promise<boolean>>({ max: 5000, ttl: REMEMBERED_MS.changing });
  #pausedUntil = 0;

  constructor(options: Options, catalog: Catalog) {
    this.catalog = catalog;
    this.#options = options;
    this.#session = new Session(options.feed, options.signal);
  }

  async text(
    contract: Address,
    name: 'name' | 'symbol' | 'token_uri',
    ...args: string[]
  ): Promise<string | null> {
    const answer = await this.#ask(contract, name, args, REMEMBERED_MS.lasting);
    return answer?.type === 'scvString' || answer?.type === 'scvSymbol' ? textOf(answer.value) : null;
  }

  async decimals(contract: Address): Promise<number | null> {
    const answer = await this.#ask(contract, 'decimals', [], REMEMBERED_MS.lasting);
    return answer?.type === 'scvU32' ? answer.value : null;
  }

  async balance(contract: Address, holder: Address): Promise<bigint | null> {
    return integerOf((await this.#ask(contract, 'balance', [holder], REMEMBERED_MS.changing)) ?? undefined);
  }

  async owner(contract: Address, tokenId: bigint): Promise<Address | null> {
    const answer = await this.#ask(contract, 'owner_of', [String(tokenId)], REMEMBERED_MS.changing);
    return answer?.type === 'scvAddress' ? answer.value : null;
  }

  /** One holder stands for all of a token's, so that a page of holders costs one call. */
  async contradicts({
    token,
    holder,
    units,
  }: {
    token: Address;
    holder: Address;
    units: bigint;
  }): Promise<boolean> {
    if (this.#confirmed.has(token)) return false;
    const earlier = this.#checks.get(token);
    if (earlier) return earlier;
    const check = this.balance(token, holder).then((reported) => {
      // Zero is zero at any rate.
      if (reported === units && units > 0n) this.#confirmed.set(token, true);
      return reported !== null && reported !== units;
    });
    if (units > 0n) this.#checks.set(token, check);
    return check;
  }

  #ask(contract: Address, name: string, args: string[], ttl: number): Promise<xdr.ScVal | null> | null {
    const key = [contract, name, ...args].join();
    const earlier = this.#answers.get(key);
    if (earlier) return earlier.value;
    const { rpc } = this.#options;
    if (!rpc || performance.now() < this.#pausedUntil) return null;
    const asking = readContract({ rpc, session: this.#session }, this.catalog, {
      contract,
      name,
      args,
      source: null,
    })
      .then(({ returnValue }) => returnValue)
      .catch((error: unknown) => {
        // Any other refusal is this contract's own, as when it has no such function.
        if (!(error instanceof RequestError) || error.extensions.code === 'RPC_UNAVAILABLE')
          this.#pausedUntil = performance.now() + PAUSE_AFTER_FAILURE_MS;
        return null;
      });
    const answer = { value: Promise.race([asking, sleep(WAIT_MS, null, { ref: false })]) };
    this.#answers.set(key, answer, { ttl });
    void asking.then((value) => {
      answer.value = asking;
      if (value === null) this.#answers.set(key, answer, { ttl: REMEMBERED_MS.changing });
    });
    return answer.value;
  }
}
