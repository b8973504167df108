import type { TransferCause } from '../models/generated/client.ts';
import type { Address } from '../stellar/address.ts';
import type { TransactionStage } from './position.ts';
import type { TokenEvent } from './token-event.ts';
import type { Operation, Transaction } from './transaction.ts';

export type TransferKind = TokenEvent['kind'] | 'fee' | 'refund';

/** One movement of value. `from` and `to` are muxed where a muxed address sent or received it. */
export interface Transfer extends Omit<TokenEvent, 'kind'> {
  kind: TransferKind;
  cause: TransferCause;
  /** Set where a mint or a burn is a payment by or to the asset's issuer: the issuer, muxed if it was. */
  issuer: Address | null;
  /** Whether its receiver may credit it. */
  deposit: boolean;
  transaction: Transaction;
  stage: TransactionStage;
  /** Null for a fee or a refund. */
  operation: Operation | null;
  /** Place in the operation, from 1. */
  index: number;
}
