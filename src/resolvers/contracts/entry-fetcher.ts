import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../../runtime/operator-error.ts';
import { hashOfKey } from '../../soroban/executables.ts';
import type { RpcClient } from '../../sources/rpc-client.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { keepRevealed, type RevealedEntry } from '../../store/contracts/revealed-entries.ts';
import type { Database } from '../../store/database.ts';
import { replyList, replyXdr } from './rpc-replies.ts';

export interface FetcherOptions {
  primary: Database;
  /** Read at each use: a gateway can get its RPC after it has started. */
  readonly rpc: RpcClient | null;
  signal: AbortSignal;
}

/** RPC's limit for one getLedgerEntries. */
const MOST_KEYS = 200;
/** A query waits this long for a name at most. */
const TIMEOUT_MS = 3000;
const PAUSE_AFTER_FAILURE_MS = 30_000;
const MISS_REMEMBERED_MS = 600_000;
/** Long enough for a replica to receive what was kept. */
const FIND_REMEMBERED_MS = 60_000;

/** Gets code and instances that predate the index from RPC, and keeps them. It never throws. */
export class EntryFetcher {
  readonly #options: FetcherOptions;
  readonly #asked = new LRUCache<string, Promise<RevealedEntry | null>>({
    max: 20_000,
    ttl: MISS_REMEMBERED_MS,
    ttlAutopurge: true,
  });
  readonly #loader = new DataLoader((keys: readonly xdr.LedgerKey[]) => this.#fetchAll(keys), {
    cache: false,
    maxBatchSize: MOST_KEYS,
  });
  #pausedUntil = 0;

  constructor(options: FetcherOptions) {
    this.#options = options;
  }

  async fetch(key: xdr.LedgerKey): Promise<RevealedEntry | null> {
    const hash = hashOfKey(key);
    const earlier = this.#asked.get(hash);
    if (earlier) return earlier;
    if (!this.#options.rpc || performance.now() < this.#pausedUntil) return null;
    const asking = this.#loader.load(key).then(
      (entry) => {
        if (entry) this.#asked.set(hash, asking, { ttl: FIND_REMEMBERED_MS });
        return entry;
      },
      () => {
        this.#asked.delete(hash);
        return null;
      },
    ) as Promise<RevealedEntry | null>;
    this.#asked.set(hash, asking);
    return asking;
  }

  async #fetchAll(keys: readonly xdr.LedgerKey[]): Promise<(RevealedEntry | null)[]> {
    const { rpc, primary, signal } = this.#options;
    const params = { keys: keys.map((key) => xdr.encode(xdr.LedgerKey, key).toString('base64')) };
    const options = { signal, attempts: rpc!.serverCount, timeoutMs: TIMEOUT_MS, parse: parseEntries };
    const sent = await rpc!.call('getLedgerEntries', params, options).catch((error: unknown) => {
      this.#pausedUntil = performance.now() + PAUSE_AFTER_FAILURE_MS;
      if (!signal.aborted) primary.log.warn(`Cannot fetch contract code from RPC: ${messageOf(error)}`);
      throw error;
    });
    const entries = keys.map((key) => sent.get(hashOfKey(key)) ?? null);
    await keepRevealed(
      primary.pool,
      entries.filter((entry) => entry !== null),
    ).catch((error: unknown) =>
      primary.log.warn(`Cannot keep the contract code fetched from RPC: ${messageOf(error)}`),
    );
    return entries;
  }
}

/** By the key that each entry really has, whatever the reply says. Code that is not its hash's is left out. */
function parseEntries(result: Record<string, unknown>): Map<string, RevealedEntry> {
  const entries = new Map<string, RevealedEntry>();
  for (const item of replyList(result, 'entries') as Record<string, unknown>[]) {
    const data = replyXdr(xdr.LedgerEntryData, item?.xdr, 'an entry');
    const genuine =
      data.type === 'contractCode' && sha256(data.value.code).toString('hex') === data.value.hash;
    if (genuine || data.type === 'contractData')
      entries.set(hashOfKey(data), { lastModified: Number(item.lastModifiedLedgerSeq) | 0, data });
  }
  return entries;
}
