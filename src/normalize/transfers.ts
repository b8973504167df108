import { type Address, unmuxed } from '../stellar/address.ts';
import { assetIssuer, NATIVE } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { classicMovements } from './classic-movements.ts';
import { type EntryChange, lumensGained } from './entry-change.ts';
import { Stage, type TransactionStage } from './position.ts';
import type { TokenEvent } from './token-event.ts';
import type { Operation, Transaction } from './transaction.ts';

export type TransferKind = TokenEvent['kind'] | 'fee' | 'refund';

/** One movement of value. `from` and `to` are muxed where a muxed address sent or received it. */
export interface Transfer extends Omit<TokenEvent, 'kind'> {
  kind: TransferKind;
  transaction: Transaction;
  stage: TransactionStage;
  /** Null for a fee or a refund. */
  operation: Operation | null;
  /** Place in the operation, from 1. */
  index: number;
}

export function transfersOf(transaction: Transaction, stage: TransactionStage): Transfer[] {
  if (stage === Stage.FEES) return feeTransfer(transaction, stage, transaction.feeChanges);
  if (stage === Stage.REFUNDS) return feeTransfer(transaction, stage, transaction.refundChanges);
  const transfers = transaction.fromOperations(operationTransfers);
  // Protocols 20 to 22 refund as part of the transaction.
  if (transaction.sorobanData) transfers.push(...feeTransfer(transaction, stage, transaction.changesAfter));
  return transfers;
}

function feeTransfer(transaction: Transaction, stage: TransactionStage, changes: EntryChange[]): Transfer[] {
  const gained = lumensGained(changes);
  if (gained === 0n) return [];
  const refund = gained > 0n;
  const { accountId: account } = changes.find((change) => change.is('account'))!.key.value
    .value as xdr.LedgerKeyAccount;
  const payer = unmuxed(transaction.feePayer) === account ? transaction.feePayer : account;
  return [
    {
      kind: refund ? 'refund' : 'fee',
      token: transaction.ledger.network.assetContract(NATIVE),
      asset: NATIVE,
      from: refund ? null : payer,
      to: refund ? payer : null,
      units: refund ? gained : -gained,
      transaction,
      stage,
      operation: null,
      index: 1,
    },
  ];
}

export function operationTransfers(operation: Operation): Transfer[] {
  const { transaction } = operation;
  if (!transaction.successful) return [];
  // Core emits all of an operation's CAP-67 events or none, so one of the two accounts is always whole.
  const fromEvents = operation.events.length > 0 || transaction.sorobanData !== null;
  const movements = fromEvents ? operation.tokenEvents : classicMovements(operation);
  const transfers = movements.map(({ kind, token, asset, from, to, units }, i): Transfer => ({
    kind,
    token,
    asset,
    from,
    to,
    units,
    transaction,
    stage: Stage.APPLY,
    operation,
    index: i + 1,
  }));
  if (transaction.sorobanData === null) restoreMuxedAddresses(operation, transfers);
  transfers.forEach(applyIssuerRule);
  return transfers;
}

/** A classic event does not tell a muxed id from a memo and never names a muxed sender; the operation does. */
function restoreMuxedAddresses({ source, body }: Operation, transfers: Transfer[]): void {
  for (const transfer of transfers) transfer.to &&= unmuxed(transfer.to);
  const payment = transfers.at(-1);
  if (!payment) return;
  const { type, value } = body;
  const sender = type === 'clawback' ? value.from : source;
  const paysDestination =
    type === 'payment' || type === 'pathPaymentStrictReceive' || type === 'pathPaymentStrictSend';
  const receiver: Address | null = paysDestination
    ? value.destination
    : type === 'accountMerge'
      ? value
      : null;
  if (payment.from === unmuxed(sender)) payment.from = sender;
  if (receiver !== null && payment.to === unmuxed(receiver)) payment.to = receiver;
}

/** An issuer holds none of its asset: what it sends is minted, and what it receives is burned. */
function applyIssuerRule(transfer: Transfer): void {
  if (transfer.kind !== 'transfer' || transfer.asset === null || transfer.asset === NATIVE) return;
  const issuer = assetIssuer(transfer.asset);
  const minted = unmuxed(transfer.from!) === issuer;
  if (minted === (unmuxed(transfer.to!) === issuer)) return;
  transfer.kind = minted ? 'mint' : 'burn';
  transfer[minted ? 'from' : 'to'] = null;
}
