import type { Address } from '../../stellar/address.ts';
import type { Network } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { Key } from './entries.ts';
import type { LedgerState } from './state.ts';

export interface Rules {
  network: Network;
  /** Whether classic operations and fees emit CAP-67 events. */
  classicEvents: boolean;
}

/** An event whose values are not encoded yet. */
export interface Event {
  contract: Address | null;
  type: xdr.ContractEventType;
  topics: xdr.ScVal[];
  data: xdr.ScVal;
}

/** What a Soroban operation leaves behind for its envelope and meta, even when it fails. */
export interface SorobanTrace {
  footprint: Map<string, { key: Key; written: boolean; restored: boolean }>;
  auth: xdr.SorobanAuthorizationEntry[];
  diagnostics: Event[];
  returnValue: xdr.ScVal | null;
}

/** What one operation is applied in. */
export interface Context extends Rules {
  state: LedgerState;
  /** The operation's source, without its muxed id. */
  source: Address;
  memo: xdr.Memo;
  operationId: xdr.HashIdPreimageOperationId;
  /** Open sponsorships: the sponsor of each sponsored account. */
  sponsors: Map<Address, Address>;
  events: Event[];
  trace: SorobanTrace;
}

export class OperationFailure extends Error {
  /** The result code without its operation's prefix: `Underfunded` for `paymentUnderfunded`. */
  readonly reason: string;

  constructor(reason: string) {
    super(reason);
    this.reason = reason;
  }
}

export function fail(reason: string): never {
  throw new OperationFailure(reason);
}

/** A core that backfills classic events writes protocol 23's meta and asset events for older ledgers too. */
export function hasUnifiedEvents(rules: Rules, protocol: number): boolean {
  return protocol >= 23 || rules.classicEvents;
}
