// A transaction and its operations, as everything else derives from them. `decoded-*.ts` implement them.
import type { TracedCall } from '../soroban/call-trace.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { ByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import type { EntryChange } from './entry-change.ts';
import type { LedgerContext } from './ledger.ts';
import type { NftEvent, TokenEvent } from './token-event.ts';

/** A transaction as it is stored. Operations, effects, trades, events and transfers derive from it. */
export interface TransactionParts {
  /** Place in apply order, from 1. */
  index: number;
  hash: string;
  envelope: xdr.Encoded<xdr.TransactionEnvelope>;
  result: xdr.Encoded<xdr.TransactionResult>;
  feeChanges: xdr.Encoded<xdr.LedgerEntryChanges>;
  meta: xdr.Encoded<xdr.TransactionMeta>;
  refundChanges: xdr.Encoded<xdr.LedgerEntryChanges>;
  /** How many events of the FEES and REFUNDS stages the transactions before this one have. */
  feeEventsBefore: number;
  refundEventsBefore: number;
  /** Set in a stored body, whose meta no longer tells of the calls. Null if the body has no trace. */
  storedTrace?: xdr.Encoded<TracedCall[]> | null;
}

interface OperationMeta {
  changes: xdr.Encoded<xdr.LedgerEntryChanges>;
  events?: xdr.ContractEvent[];
}

/** Every version of TransactionMeta in one shape. */
export interface Meta {
  changesBefore: xdr.Encoded<xdr.LedgerEntryChanges> | null;
  operations: readonly OperationMeta[];
  changesAfter: xdr.Encoded<xdr.LedgerEntryChanges> | null;
  events: readonly xdr.TransactionEvent[];
  returnValue: xdr.Encoded<xdr.ScVal> | null;
  resourceFees: xdr.SorobanTransactionMetaExtV1 | null;
  diagnostics: xdr.Encoded<xdr.DiagnosticEvents> | null;
}

export interface Transaction {
  readonly ledger: LedgerContext;
  readonly parts: TransactionParts;
  readonly id: bigint;
  readonly successful: boolean;
  /** The transaction proper: for a fee bump, the inner one. */
  readonly inner: xdr.TransactionV0Envelope | xdr.TransactionV1Envelope;
  readonly feeBump: xdr.FeeBumpTransactionEnvelope | null;
  readonly source: Address;
  readonly feePayer: Address;
  readonly maxFee: bigint;
  /** Net of any refund. */
  readonly feeCharged: bigint;
  readonly sorobanData: xdr.SorobanTransactionData | null;
  readonly innerResult: xdr.InnerTransactionResultPair | null;
  /** A fee bump's inner hash. */
  readonly innerHash: string | null;
  /** Empty where the transaction failed before its operations were tried. */
  readonly operationResults: xdr.OperationResult[];
  readonly meta: Meta;
  /** The calls that its envelope does not name. Null if that is unknown, and for a classic transaction. */
  readonly trace: TracedCall[] | null;
  readonly operations: Operation[];
  readonly feeChanges: EntryChange[];
  readonly changesBefore: EntryChange[];
  readonly changesAfter: EntryChange[];
  readonly refundChanges: EntryChange[];
  hasHash(hash: string): boolean;
  /** What its operations give, in order. A failed transaction's give nothing. */
  fromOperations<Item>(derive: (operation: Operation) => readonly Item[]): Item[];
}

/** An offer or a pool that an operation traded with. `sold` is what that side gave. */
export interface Claim {
  /** Place among the operation's claim atoms, from 0. */
  index: number;
  /** The offer's owner, or the pool. */
  maker: Address;
  offerId: bigint | null;
  assetSold: AssetId;
  amountSold: bigint;
  assetBought: AssetId;
  amountBought: bigint;
}

/** What an operation did to a pool. */
export interface PoolChange {
  /** As the operation left it or, if it removed the pool, found it. */
  pool: xdr.LiquidityPoolEntry;
  reserveA: bigint;
  reserveB: bigint;
  shares: bigint;
}

/** A call of a contract, at any depth. */
export interface Call {
  operation: Operation;
  /** Its place among the operation's calls, from 0. */
  index: number;
  depth: number;
  parent: Call | null;
  contract: Address;
  functionName: ByteString;
  /** Null for the transaction's own call, which its envelope and its meta tell of. */
  traced: TracedCall | null;
  /** False if it failed, or was undone because a call around it or the transaction failed. */
  successful: boolean;
}

export interface Operation {
  readonly transaction: Transaction;
  readonly id: bigint;
  /** Place in the transaction, from 0. */
  readonly index: number;
  /** Muxed where the envelope says so. */
  readonly source: Address;
  readonly body: xdr.OperationBody;
  /** Null in a failed transaction, whose results may show successes that were rolled back. */
  readonly result: xdr.OperationResultTr | null;
  readonly offerResult: xdr.ManageOfferSuccessResult | null;
  readonly pathResult: xdr.PathPaymentStrictSendResultSuccess | null;
  readonly changes: readonly EntryChange[];
  readonly events: readonly xdr.ContractEvent[];
  readonly tokenEvents: readonly TokenEvent[];
  readonly nftEvents: readonly NftEvent[];
  readonly participants: Address[];
  /** In the order in which they began. */
  readonly calls: readonly Call[];
  /** Includes offers that core cleared away with both amounts zero, for which CAP-67 has events too. */
  readonly claimAtoms: readonly Claim[];
  /** The atoms that are trades. */
  readonly claims: readonly Claim[];
  /** What a successful strict-receive payment cost, or 0. */
  readonly amountSent: bigint;
  /** What a successful merge moved, or 0. */
  readonly amountMerged: bigint;
  /** Who sponsors the entry or the signer that this operation made. */
  readonly sponsor: Address | null;
  /** For the operation that ends a sponsorship, the source of the one that began it. */
  readonly beginSponsor: Address | null;
  poolChange(pool: Address): PoolChange | null;
}
