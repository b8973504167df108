import { decimalOf } from '../../models/decimal.ts';
import type { TransferKind, Transfer as TransferModel } from '../../models/generated/client.ts';
import { ifMuxed, unmuxed } from '../../stellar/address.ts';
import { LAST_OPERATION } from '../../stellar/toid.ts';
import { stagedKey } from '../position.ts';
import type { Transfer } from '../transfers.ts';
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

export function transferRow(transfer: Transfer): TransferRow {
  const { transaction, operation, from, to } = transfer;
  const { sequence } = transaction.ledger;
  const step = operation ? operation.index + 1 : LAST_OPERATION;
  const { toid, index } = stagedKey(sequence, transfer.stage, transaction.parts.index, step, transfer.index);
  const { memo, memoBytes } = memoColumns(transaction.inner.tx.memo);
  return {
    transactionId: transaction.id,
    toid,
    index,
    operationId: operation?.id ?? null,
    ledgerSequence: sequence,
    closedAt: closeTimeOf(transaction),
    kind: KINDS[transfer.kind],
    from: from && unmuxed(from),
    fromMuxed: ifMuxed(from),
    to: to && unmuxed(to),
    toMuxed: ifMuxed(to),
    asset: transfer.asset,
    token: transfer.token,
    units: decimalOf(transfer.units),
    memo,
    memoBytes,
    [DERIVED_FROM]: transaction,
  };
}
