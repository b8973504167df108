import { LRUCache } from 'lru-cache';
import type { Operation } from '../../normalize/transaction.ts';
import { ASSET_CONTRACT_SPEC } from '../../soroban/asset-spec.ts';
import type { DeclaredSpec } from '../../soroban/declared-events.ts';
import { executableIn, hashOfDataKey, instanceKey, tagKey } from '../../soroban/executables.ts';
import type { Spec } from '../../soroban/spec.ts';
import { describeWasm, type WasmDescription } from '../../soroban/wasm.ts';
import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { RevealedEntry } from '../../store/contracts/revealed-entries.ts';
import { type Head, rangeHolding } from '../../store/head.ts';
import { currentHead } from '../availability.ts';
import { batched, type Reader, Session } from '../session.ts';
import {
  ASSET_CODE,
  type Code,
  CodeHistory,
  executablesIn,
  loadCodeChanges,
  type Timeline,
} from './code-history.ts';
import { type CodeEntry, type DataEntry, loadCode, loadExecutableEntry, unknownLifetime } from './entries.ts';
import { EntryFetcher, type FetcherOptions } from './entry-fetcher.ts';

export interface Wasm extends WasmDescription {
  hash: string;
  size: number;
}

/** Counted in bytes of Wasm, of which the spec is a part. */
const CACHED_WASM_BYTES = 32 * 2 ** 20;
/** So that what RPC failed to give is asked for again even while no ledger arrives. */
const CACHED_MS = 5000;

/** What a serving process knows of contracts' code, from the database or else from RPC. All requests share it. */
export class Catalog {
  /** The operator's events. */
  readonly declared: readonly DeclaredSpec[];
  readonly #session: Session;
  readonly #fetcher: EntryFetcher;
  readonly #wasms = new LRUCache<string, Wasm>({
    maxSize: CACHED_WASM_BYTES,
    sizeCalculation: ({ size }) => size + 1000,
  });
  readonly #histories = new LRUCache<Address, { head: Head; history: Promise<CodeHistory> }>({
    max: 5000,
    ttl: CACHED_MS,
  });
  readonly #describe = batched<string, Wasm | null>((_, hashes) =>
    Promise.all(hashes.map((hash) => this.#readWasm(hash))),
  );
  readonly #loadCurrent = batched<Address, CodeHistory>(async (session, contracts) => {
    const head = await currentHead(session);
    return Promise.all(contracts.map((contract) => this.#readHistory(contract, head)));
  });

  constructor(options: FetcherOptions & { feed: Reader; declaredSpecs?: readonly DeclaredSpec[] }) {
    this.declared = options.declaredSpecs ?? [];
    this.#session = new Session(options.feed, options.signal);
    this.#fetcher = new EntryFetcher(options);
  }

  /** As the database has it at this moment. */
  current(contract: Address): Promise<CodeHistory> {
    return this.#loadCurrent(this.#session, contract);
  }

  /** As of the head that the process last saw, so that all its subscribers share one read a ledger. */
  recent(contract: Address): Promise<CodeHistory> {
    const { head } = this.#session.reader;
    const cached = this.#histories.get(contract);
    if (cached?.head === head) return cached.history;
    const history = this.#readHistory(contract, head);
    this.#histories.set(contract, { head, history });
    history.catch(() => this.#histories.delete(contract));
    return history;
  }

  /** One that takes in an indexed ledger. */
  covering(contract: Address, ledger: number): Promise<CodeHistory> {
    return rangeHolding(this.#session.reader.head, ledger) ? this.recent(contract) : this.current(contract);
  }

  async code(hash: string): Promise<CodeEntry | null> {
    const known = await loadCode(this.#session, hash);
    if (known) return known;
    const fetched = await this.#fetch({ type: 'contractCode', value: { hash } });
    if (fetched?.data.type !== 'contractCode') return null;
    return { ...unknownLifetime(fetched.lastModified), code: fetched.data.value.code };
  }

  async wasm(hash: string): Promise<Wasm | null> {
    return this.#wasms.get(hash) ?? this.#describe(this.#session, hash);
  }

  async spec(code: Code | null | undefined): Promise<Spec | null> {
    if (!code) return null;
    return code === ASSET_CODE ? ASSET_CONTRACT_SPEC : ((await this.wasm(code))?.spec ?? null);
  }

  /** The spec that a contract had when an operation called it, or without an operation the one that it has now. */
  async specOf(contract: Address, operation: Operation | null): Promise<Spec | null> {
    if (this.#isPlainlyAsset(contract, operation)) return ASSET_CONTRACT_SPEC;
    if (!operation) return this.spec((await this.current(contract)).currentCode);
    const history = await this.covering(contract, operation.transaction.ledger.sequence);
    return this.spec(history.codesIn(operation)[0]);
  }

  /** These need no instance, which a partial index seldom has: an asset's is hardly ever written. */
  #isPlainlyAsset(contract: Address, operation: Operation | null): boolean {
    const moved = operation?.tokenEvents.some(({ token, asset }) => token === contract && asset !== null);
    return moved || contract === this.#session.network.assetContract(NATIVE);
  }

  async #readWasm(hash: string): Promise<Wasm | null> {
    const entry = await this.code(hash);
    if (!entry) return null;
    const wasm = { hash, size: entry.code.length, ...describeWasm(entry.code) };
    this.#wasms.set(hash, wasm);
    return wasm;
  }

  async #readHistory(contract: Address, head: Head): Promise<CodeHistory> {
    const own = await this.#readTimeline(instanceKey(contract));
    const keys = executablesIn(own).flatMap(({ type, value }) =>
      type === 'contractExecutableExternalRef' ? tagKey(value) : [],
    );
    const distinct = new Map(keys.map((key) => [hashOfDataKey(key), key]));
    const tags = await Promise.all(
      Array.from(distinct, async ([hash, key]) => [hash, await this.#readTimeline(key)] as const),
    );
    return new CodeHistory(head, own, new Map(tags));
  }

  /** The entry is read first: an upgrade committed between the two reads is then among the changes. */
  async #readTimeline(key: xdr.LedgerKeyContractData): Promise<Timeline> {
    const entry = (await loadExecutableEntry(this.#session, key)) ?? (await this.#fetchData(key));
    const changes = await loadCodeChanges(this.#session, hashOfDataKey(key));
    return { changes, entry, latest: entry ? executableIn(entry.data) : (changes.at(-1)?.after ?? null) };
  }

  async #fetchData(value: xdr.LedgerKeyContractData): Promise<DataEntry | null> {
    const fetched = await this.#fetch({ type: 'contractData', value });
    return fetched?.data.type === 'contractData'
      ? { ...unknownLifetime(fetched.lastModified), data: fetched.data.value }
      : null;
  }

  /** Nothing predates a complete state. */
  async #fetch(key: xdr.LedgerKey): Promise<RevealedEntry | null> {
    const { stateScope, stateCoverage } = this.#session.reader.head;
    return stateScope === 'all' && stateCoverage === 'COMPLETE' ? null : this.#fetcher.fetch(key);
  }
}
