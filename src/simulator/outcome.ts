import type { Address } from '../stellar/address.ts';
import { toid } from '../stellar/toid.ts';
import type * as xdr from '../stellar/xdr.ts';
import type { AppliedTransaction } from './envelope.ts';

/** What became of a transaction. */
export interface Outcome {
  /** Horizon's id; its operations follow from `id + 1n`. */
  id: bigint;
  ledger: number;
  hash: string;
  /** Null unless it is a fee bump. */
  innerHash: string | null;
  envelope: xdr.Encoded<xdr.TransactionEnvelope>;
  successful: boolean;
  /** For a fee bump, the inner transaction's. */
  code: xdr.InnerTransactionResultResult['type'];
  /** Such as `paymentUnderfunded`. */
  operationCodes: string[];
  results: xdr.OperationResult[];
  /** Net of any refund. */
  feeCharged: bigint;
  /** The offers and claimable balances that it created. */
  offerIds: bigint[];
  balanceIds: Address[];
  returnValue: xdr.ScVal | null;
}

export function outcomeOf(
  { transaction, result, envelope, innerHash, feeCharged }: AppliedTransaction,
  ledger: number,
  position: number,
): Outcome {
  const { successful, code, operations, trace } = transaction;
  const results = operations.map((operation) => operation.result);
  const changes = successful ? operations.flatMap((operation) => operation.changes!) : [];
  const created = changes.flatMap(({ before, after }) => (before ? [] : (after ?? [])));
  return {
    id: toid(ledger, position),
    ledger,
    hash: result.transactionHash,
    innerHash,
    envelope,
    successful,
    code,
    operationCodes: results.map(({ type, value }) => value?.value.type ?? type),
    results,
    feeCharged,
    offerIds: created.filter((entry) => entry.type === 'offer').map((offer) => offer.offerId),
    balanceIds: created.filter((entry) => entry.type === 'claimableBalance').map((entry) => entry.balanceId),
    returnValue: trace.returnValue,
  };
}
