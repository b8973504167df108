import { decimalOf } from '../../models/decimal.ts';
import type { TransferKind, Transfer as TransferModel } from '../../models/generated/client.ts';
import { type Address, ifMuxed, unmuxed } from '../../stellar/address.ts';
import { assetIssuer } from '../../stellar/asset.ts';
import { LAST_OPERATION } from '../../stellar/toid.ts';
import { stagedKey } from '../position.ts';
import type { Transfer } from '../transfer.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';
import { memoColumns } from './stored-text.ts';

export interface TransferRow extends TransferModel, HistoryRow {}

const KINDS: Record<Transfer['kind'], TransferKind> = {
  transfer: 'TRANSFER',
  mint: 'MINT',
  burn: 'BURN',
  clawback: 'CLAWBACK',
  fee: 'FEE',
  refund: 'REFUND',
};

const NO_MEMO = { type: 'memoNone' } as const;

export function transferRow(transfer: Transfer): TransferRow {
  const { transaction, operation, from, to } = transfer;
  const { sequence } = transaction.ledger;
  const step = operation ? operation.index + 1 : LAST_OPERATION;
  const { toid, index } = stagedKey(sequence, transfer.stage, transaction.parts.index, step, transfer.index);
  // As in CAP-67. The taker chooses the memo, and the owner of an offer must not take it for a customer's.
  const { memo, memoBytes } = memoColumns(transfer.cause === 'TRADE' ? NO_MEMO : transaction.inner.tx.memo);
  return {
    transactionId: transaction.id,
    toid,
    index,
    operationId: operation?.id ?? null,
    ledgerSequence: sequence,
    closedAt: closeTimeOf(transaction),
    kind: KINDS[transfer.kind],
    cause: transfer.cause,
    deposit: transfer.deposit,
    from: from && unmuxed(from),
    fromMuxed: ifMuxed(from),
    to: to && unmuxed(to),
    toMuxed: ifMuxed(to),
    issuerMuxed: ifMuxed(transfer.issuer),
    asset: transfer.asset,
    token: transfer.token,
    units: decimalOf(transfer.units),
    memo,
    memoBytes,
    [DERIVED_FROM]: transaction,
  };
}

/** The issuer that made or received a deposit, for which the row is a mint or a burn. */
export function paidIssuer({ deposit, from, to, asset }: TransferRow): Address | null {
  return deposit && (from === null || to === null) ? assetIssuer(asset!) : null;
}
