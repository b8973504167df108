import type { TransferCause } from '../models/generated/client.ts';
import { unmuxed } from '../stellar/address.ts';
import { assetIssuer, NATIVE } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { classicMovements } from './classic-movements.ts';
import { markDeposits, restoreIssuers } from './deposits.ts';
import { type EntryChange, lumensGained } from './entry-change.ts';
import { Stage, type TransactionStage } from './position.ts';
import type { TokenEvent } from './token-event.ts';
import type { Operation, Transaction } from './transaction.ts';
import type { Transfer } from './transfer.ts';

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
      cause: 'FEE',
      issuer: null,
      deposit: false,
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
  const last = movements.findLast((movement) => !isCorrection(operation, movement));
  const transfers = movements.map(({ kind, token, asset, from, to, units }, i): Transfer => ({
    kind,
    cause: isCorrection(operation, movements[i]!) ? 'CORRECTION' : causeOf(operation, movements[i] === last),
    issuer: null,
    deposit: false,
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
  restoreIssuers(operation, transfers);
  markDeposits(operation, transfers);
  return transfers;
}

/** Only inflation is meant to make lumens, and nothing to destroy them. */
function isCorrection({ body }: Operation, { kind, asset }: TokenEvent): boolean {
  return (
    asset === NATIVE && kind !== 'transfer' && body.type !== 'inflation' && body.type !== 'invokeHostFunction'
  );
}

/** A path payment's trades come first, and what it delivers last. */
function causeOf({ body: { type } }: Operation, isLast: boolean): TransferCause {
  switch (type) {
    case 'payment':
      return 'PAYMENT';
    case 'pathPaymentStrictReceive':
    case 'pathPaymentStrictSend':
      return isLast ? 'PAYMENT' : 'TRADE';
    case 'manageSellOffer':
    case 'manageBuyOffer':
    case 'createPassiveSellOffer':
      return 'TRADE';
    case 'createAccount':
      return 'ACCOUNT_CREATION';
    case 'accountMerge':
      return 'MERGE';
    case 'liquidityPoolDeposit':
    case 'liquidityPoolWithdraw':
    case 'allowTrust':
    case 'setTrustLineFlags':
      return 'POOL';
    case 'createClaimableBalance':
    case 'claimClaimableBalance':
      return 'CLAIMABLE_BALANCE';
    case 'clawback':
    case 'clawbackClaimableBalance':
      return 'CLAWBACK';
    case 'inflation':
      return 'INFLATION';
    case 'invokeHostFunction':
      return 'CONTRACT';
    // These move nothing.
    case 'setOptions':
    case 'changeTrust':
    case 'manageData':
    case 'bumpSequence':
    case 'beginSponsoringFutureReserves':
    case 'endSponsoringFutureReserves':
    case 'revokeSponsorship':
    case 'extendFootprintTtl':
    case 'restoreFootprint':
      return 'CORRECTION';
    default:
      return type satisfies never;
  }
}

/** A classic event does not tell a muxed id from a memo and never names a muxed sender; the operation does. */
function restoreMuxedAddresses({ source, body }: Operation, transfers: Transfer[]): void {
  for (const transfer of transfers) transfer.to &&= unmuxed(transfer.to);
  const payment = transfers.findLast(({ cause }) => cause !== 'CORRECTION');
  if (!payment) return;
  const { type, value } = body;
  const sender = type === 'clawback' ? value.from : source;
  const paysDestination =
    type === 'payment' || type === 'pathPaymentStrictReceive' || type === 'pathPaymentStrictSend';
  const receiver = paysDestination ? value.destination : type === 'accountMerge' ? value : null;
  if (payment.from === unmuxed(sender)) payment.from = sender;
  if (receiver !== null && payment.to === unmuxed(receiver)) payment.to = receiver;
  if (payment.cause === 'PAYMENT' && payment.kind !== 'transfer')
    payment.issuer = payment.kind === 'mint' ? sender : receiver;
}

/** An issuer holds none of its asset: what it sends is minted, and what it receives is burned. */
function applyIssuerRule(transfer: Transfer): void {
  if (transfer.kind !== 'transfer' || transfer.asset === null || transfer.asset === NATIVE) return;
  const issuer = assetIssuer(transfer.asset);
  const minted = unmuxed(transfer.from!) === issuer;
  if (minted === (unmuxed(transfer.to!) === issuer)) return;
  transfer.kind = minted ? 'mint' : 'burn';
  if (transfer.cause === 'PAYMENT' || transfer.cause === 'CONTRACT')
    transfer.issuer = transfer[minted ? 'from' : 'to'];
  transfer[minted ? 'from' : 'to'] = null;
}
