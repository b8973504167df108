import type { RawLedger } from '../sources/source.ts';
import { type Address, unmuxed } from '../stellar/address.ts';
import { type AssetId, assetIssuer, NATIVE } from '../stellar/asset.ts';
import { Network, sha256 } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';
import { holdingKey } from './classic/holdings.ts';
import { encodeApplied, type AppliedTransaction, signatureOf } from './envelope.ts';
import { BucketLists, ZERO_HASH } from './ledger/bucket-list.ts';
import type { Rules } from './ledger/context.ts';
import { type Key, keys, newAccount } from './ledger/entries.ts';
import { encodeEntry, NO_EXT } from './ledger/entry-xdr.ts';
import { type Change, type Header, LedgerState } from './ledger/state.ts';
import { encodeLedger, type LedgerRecord, transactionSet } from './meta.ts';
import { account, type Amount, contractId, rootAccount, SIMULATED_PASSPHRASE } from './names.ts';
import { op, type Operation } from './operations.ts';
import { type Outcome, outcomeOf } from './outcome.ts';
import { evictExpired } from './soroban/storage.ts';
import { Transaction, type TransactionRequest } from './transaction.ts';

export interface ChainOptions {
  passphrase?: string;
  /** Decides the versions of the meta and, from 30, of the header. 28 by default. */
  protocol?: number;
  /** CAP-67 events for classic operations and fees. On by default from protocol 23. */
  classicEvents?: boolean;
  /** The first ledger to close, 2 by default. The one before it holds only the root account. */
  firstLedger?: number;
  /** In Unix seconds. */
  firstCloseTime?: number;
  /** Whether to keep closed ledgers in `ledgers`, and the buckets that `writeArchive` needs. On by default. */
  history?: boolean;
}

export interface CloseOptions {
  /** Unix seconds, five after the last close by default. Protocol 30 keeps the milliseconds of a fraction. */
  closeTime?: number;
  /** The fee of an operation in this ledger, as under surge pricing. */
  baseFee?: number;
  /** Evicts every expired contract entry. */
  evict?: boolean;
  upgrade?: Partial<Pick<Header, keyof typeof UPGRADES>>;
}

export interface ClosedLedger extends RawLedger {
  hash: string;
  closeTime: number;
  /** In the order submitted, which is the order applied. */
  transactions: Outcome[];
}

export const DEFAULT_CLOSE_TIME = Date.UTC(2026, 0, 1) / 1000;
export const MAX_OPERATIONS = 100;
const TOTAL_COINS = 10n ** 18n;
const VALIDATOR = account('validator');
const UPGRADES = {
  ledgerVersion: 'ledgerUpgradeVersion',
  baseFee: 'ledgerUpgradeBaseFee',
  maxTxSetSize: 'ledgerUpgradeMaxTxSetSize',
  baseReserve: 'ledgerUpgradeBaseReserve',
} as const;

/** A network of one validator: submit transactions, then close a ledger. */
export class Chain implements Rules {
  readonly network: Network;
  readonly classicEvents: boolean;
  readonly root: Address;
  readonly state: LedgerState;
  readonly ledgers: ClosedLedger[] = [];
  readonly buckets: BucketLists | null;
  readonly genesis: xdr.LedgerHeaderHistoryEntry;
  #hash = ZERO_HASH;
  #nextCloseTime: number;
  #pending: Transaction[] = [];
  readonly #pendingSequences = new Map<Address, bigint>();

  constructor({ protocol = 28, firstLedger = 2, history = true, ...options }: ChainOptions = {}) {
    this.network = new Network(options.passphrase ?? SIMULATED_PASSPHRASE);
    this.classicEvents = options.classicEvents ?? protocol >= 23;
    this.root = rootAccount(this.network);
    this.buckets = history ? new BucketLists() : null;
    this.#nextCloseTime = options.firstCloseTime ?? DEFAULT_CLOSE_TIME;
    this.state = new LedgerState({
      ledgerSeq: firstLedger - 1,
      ledgerVersion: protocol,
      closeTime: 0n,
      baseFee: 100,
      baseReserve: 5_000_000,
      maxTxSetSize: 1000,
      totalCoins: TOTAL_COINS,
      feePool: 0n,
      inflationSeq: 0,
      idPool: 0n,
    });
    const changes = this.state.track(() => this.state.put(newAccount(this.root, TOTAL_COINS, 0n)));
    const value = {
      txSetHash: ZERO_HASH,
      closeTime: 0n,
      upgrades: [],
      ext: { type: 'stellarValueBasic' as const },
    };
    this.genesis = this.#link(value, ZERO_HASH, changes);
  }

  /** The last closed ledger. */
  get sequence(): number {
    return this.state.header.ledgerSeq;
  }

  /** In stroops; zero without an account or trustline. A pool's address stands for its shares. */
  balance(holder: Address, asset: AssetId = NATIVE): bigint {
    return this.state.get(holdingKey(holder, asset))?.balance ?? 0n;
  }

  /** The live state, as XDR. */
  entries(): xdr.Encoded<xdr.LedgerEntry>[] {
    return this.state.all().map(encodeEntry);
  }

  contractId(deployer: Address, salt?: string): Address {
    return contractId(this.network, deployer, salt);
  }

  /** Queues a transaction for the next ledger. Its source and fee source must exist already. */
  submit(request: TransactionRequest): this {
    const source = unmuxed(request.source);
    const last = this.#pendingSequences.get(source) ?? this.state.get(keys.account(source))?.seqNum ?? 0n;
    const transaction = new Transaction(request, last + 1n);
    const missing = [source, transaction.payer].find((id) => !this.state.get(keys.account(id)));
    if (missing)
      throw new Error(`Account ${missing} must be created in an earlier ledger than its transaction`);
    const limit = transaction.soroban ? 1 : MAX_OPERATIONS;
    if (request.operations.length > limit)
      throw new Error(`This transaction may hold ${limit} operations at most`);
    this.#pendingSequences.set(source, transaction.seqNum);
    this.#pending.push(transaction);
    return this;
  }

  close(options: CloseOptions = {}): ClosedLedger {
    const closeTime = options.closeTime ?? this.#nextCloseTime;
    const record = this.#apply(closeTime, options);
    const ledger = {
      sequence: this.sequence,
      bytes: encodeLedger(this, record),
      origin: 'the simulated network',
      hash: this.#hash,
      closeTime,
      transactions: record.transactions.map((applied, index) => outcomeOf(applied, this.sequence, index + 1)),
    };
    if (this.buckets) this.ledgers.push(ledger);
    return ledger;
  }

  /** Closes the same ledger as `close`, without the cost of writing its meta. */
  skip(options: CloseOptions = {}): void {
    this.#apply(options.closeTime ?? this.#nextCloseTime, options);
  }

  /** Closes ledgers, empty after the first, until `sequence` is closed. */
  closeUntil(sequence: number): void {
    while (this.sequence < sequence) this.close();
  }

  /** Submits one transaction and closes the ledger. It throws if the transaction fails. */
  run(source: Address, ...operations: Operation[]): Outcome {
    const outcome = this.submit({ source, operations }).close().transactions.at(-1)!;
    if (!outcome.successful)
      throw new Error(`The transaction failed: ${[outcome.code, ...outcome.operationCodes].join(', ')}`);
    return outcome;
  }

  /** Creates accounts, in one ledger. */
  fund(accounts: Address[], balance: Amount = '10000'): Outcome {
    return this.run(this.root, ...accounts.map((id) => op.createAccount(id, balance)));
  }

  /** Has each holder trust an asset and its issuer pay them, in one ledger. */
  issue(asset: AssetId, holders: Address[], amount: Amount = '10000'): Outcome {
    const operations = holders.flatMap((id) => [
      op.from(id, op.changeTrust(asset)),
      op.payment(id, asset, amount),
    ]);
    return this.run(assetIssuer(asset)!, ...operations);
  }

  #apply(closeTime: number, options: CloseOptions): LedgerRecord {
    const { state } = this;
    const { header } = state;
    const protocol = header.ledgerVersion;
    const baseFee = options.baseFee ?? header.baseFee;
    const closeTimeMs = BigInt(Math.round(closeTime * 1000));
    const pending = this.#pending;
    this.#pending = [];
    this.#pendingSequences.clear();

    let transactions: AppliedTransaction[] = [];
    let evicted: Key[] = [];
    const changes = state.track(() => {
      header.ledgerSeq++;
      header.closeTime = closeTimeMs / 1000n;
      for (const transaction of pending) transaction.chargeFee(state, baseFee);
      for (const transaction of pending) transaction.apply(state, this);
      for (const transaction of pending) transaction.refundAfterAll(state);
      transactions = pending.map((transaction) => encodeApplied(transaction, this.network, protocol));
      if (options.evict) evicted = evictExpired(state);
      Object.assign(header, options.upgrade);
    });
    this.#nextCloseTime = closeTime + 5;

    const upgrades = Object.entries(UPGRADES).flatMap(([field, type]) => {
      const value = options.upgrade?.[field as keyof typeof UPGRADES];
      return value === undefined ? [] : [{ type, value }];
    });
    const txSet = transactionSet(protocol, this.#hash, transactions, baseFee);
    const results = xdr.encode(xdr.TransactionResultSet, {
      results: transactions.map(({ result }) => result),
    });
    const value = {
      txSetHash: txSet.hash,
      closeTime: header.closeTime,
      upgrades: upgrades.map((upgrade) => xdr.encode(xdr.LedgerUpgrade, upgrade)),
      ext: signedValue(protocol, closeTimeMs),
    };
    const linked = this.#link(value, sha256(results).toString('hex'), changes);
    return { protocol, header: linked, txSet, transactions, upgrades, evicted };
  }

  #link(
    scpValue: xdr.StellarValue,
    txSetResultHash: string,
    changes: Change[],
  ): xdr.LedgerHeaderHistoryEntry {
    const fields = this.state.header;
    const header = xdr.Encoded.of(xdr.LedgerHeader, {
      ...fields,
      previousLedgerHash: this.#hash,
      scpValue,
      txSetResultHash,
      bucketListHash: this.buckets?.add(fields.ledgerSeq, fields.ledgerVersion, changes) ?? ZERO_HASH,
      skipList: [ZERO_HASH, ZERO_HASH, ZERO_HASH, ZERO_HASH],
      ext: NO_EXT,
    });
    this.#hash = sha256(header.bytes).toString('hex');
    return { hash: this.#hash, header, ext: NO_EXT };
  }
}

function signedValue(protocol: number, closeTimeMs: bigint): xdr.StellarValueExt {
  const lcValueSignature = { nodeId: VALIDATOR, signature: signatureOf(VALIDATOR).signature };
  if (protocol < 30) return { type: 'stellarValueSigned', value: lcValueSignature };
  return { type: 'stellarValueSignedMs', value: { closeTimeMs, lcValueSignature } };
}
