// What handlers are given: plain JSON, with the fields and the forms of the GraphQL types of the same names.

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** An account, an asset (`native` or `CODE:ISSUER`) or a contract. */
interface Handle {
  id: string;
}

/** A value of a smart contract. */
export interface ScVal {
  /** As SEP-51 names it, such as `symbol`, `address`, `i128` or `map`. */
  type: string;
  /** Plain JSON, with integers wider than 32 bits as strings and bytes as hex. */
  value: Json;
  /** In base64. */
  xdr: string;
}

/** GraphQL's `Event`. */
export interface ContractEvent {
  id: string;
  type: 'CONTRACT' | 'SYSTEM';
  ledgerSequence: number;
  ledgerClosedAt: string;
  transactionHash: string;
  contractId: string | null;
  topics: ScVal[];
  value: ScVal;
  /** Its name in its contract's spec, and its topics and data under the spec's names; null if those are unknown. */
  name: string | null;
  fields: { [name: string]: Json } | null;
}

export interface Transfer {
  id: string;
  kind: 'TRANSFER' | 'MINT' | 'BURN' | 'CLAWBACK' | 'FEE' | 'REFUND';
  cause:
    | 'PAYMENT'
    | 'ACCOUNT_CREATION'
    | 'MERGE'
    | 'TRADE'
    | 'POOL'
    | 'CLAIMABLE_BALANCE'
    | 'CLAWBACK'
    | 'INFLATION'
    | 'CONTRACT'
    | 'FEE'
    | 'CORRECTION';
  ledgerSequence: number;
  createdAt: string;
  transactionHash: string;
  /** Null for a mint or a refund. */
  from: string | null;
  fromMuxedId: string | null;
  /** Null for a burn, a clawback or a fee. */
  to: string | null;
  toMuxedId: string | null;
  /** Null unless the token is a classic asset. */
  asset: Handle | null;
  token: Handle;
  /** A whole number of the token's smallest units, for `BigInt()`. */
  units: string;
  /** With the token's decimal places; null if those are unknown. */
  amount: string | null;
  memo: string | null;
}

export interface StorageChange {
  id: string;
  kind: 'CREATED' | 'UPDATED' | 'REMOVED' | 'RESTORED' | 'EVICTED';
  ledgerSequence: number;
  createdAt: string;
  /** Null for an eviction. */
  transactionHash: string | null;
  contract: Handle;
  durability: 'PERSISTENT' | 'TEMPORARY';
  key: ScVal;
  /** Null unless the entry was updated or removed. */
  before: ScVal | null;
  /** Null if it was removed or evicted. */
  after: ScVal | null;
}

/** Fees are whole numbers of stroops, for `BigInt()`. */
export interface Transaction {
  id: string;
  hash: string;
  ledgerSequence: number;
  createdAt: string;
  successful: boolean;
  resultCode: string;
  sourceAccount: Handle;
  sourceAccountSequence: string;
  feeAccount: Handle;
  /** Net of any refund. */
  feeCharged: string;
  maxFee: string;
  operationCount: number;
  memoType: 'NONE' | 'TEXT' | 'ID' | 'HASH' | 'RETURN';
  memo: string | null;
  /** Null unless it is a fee bump. */
  innerTransaction: { hash: string } | null;
  /** What it declared; null for a classic transaction. */
  soroban: { instructions: string; diskReadBytes: string; writeBytes: string; resourceFee: string } | null;
}

export interface Ledger {
  id: string;
  sequence: number;
  hash: string;
  prevHash: string;
  closedAt: string;
  protocolVersion: number;
  successfulTransactionCount: number;
  failedTransactionCount: number;
  /** Of the successful transactions, and of all. */
  operationCount: number;
  txSetOperationCount: number;
  totalCoins: string;
  feePool: string;
  baseFeeInStroops: number;
  baseReserveInStroops: number;
  maxTxSetSize: number;
  /** Reads its transactions, the failed ones included, in apply order. */
  transactions(): Promise<Transaction[]>;
}
