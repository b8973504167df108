import { amountOf } from '../../models/decimal.ts';
import type { Operation as OperationModel, OperationType } from '../../models/generated/client.ts';
import { ifMuxed, unmuxed } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { operationResultCode } from '../result-codes.ts';
import type { Operation } from '../transaction.ts';
import type { OperationDetails } from './operation-details.ts';
import { ownFieldsOf } from './operation-fields.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';
import { memoColumns } from './stored-text.ts';

export interface OperationRow extends OperationModel, HistoryRow {}

/** A row whose type is known, and so its details. */
export type OperationRowOf<Type extends OperationType> = {
  [Each in Type]: OperationRow & { type: Each; details: OperationDetails[Each] };
}[Type];

export function operationRow(operation: Operation): OperationRow {
  const { transaction, source } = operation;
  const own = ownFieldsOf(operation);
  const result = transaction.operationResults[operation.index];
  const { memo, memoBytes } = memoColumns(transaction.inner.tx.memo);
  const destination = own.destination ?? null;
  return {
    id: operation.id,
    transactionId: transaction.id,
    ledgerSequence: transaction.ledger.sequence,
    closedAt: closeTimeOf(transaction),
    type: own.type,
    successful: transaction.successful,
    resultCode: result ? operationResultCode(result) : null,
    sourceAccount: unmuxed(source),
    sourceMuxed: ifMuxed(source),
    destination: destination && unmuxed(destination),
    destinationMuxed: ifMuxed(destination),
    asset: own.asset ?? null,
    amount: own.amount === undefined ? null : amountOf(own.amount),
    sourceAsset: own.sourceAsset ?? null,
    sourceAmount: own.sourceAmount === undefined ? null : amountOf(own.sourceAmount),
    sellingAsset: own.sellingAsset ?? null,
    buyingAsset: own.buyingAsset ?? null,
    sponsor: operation.sponsor,
    memo,
    memoBytes,
    participants: operation.participants,
    details: own.details,
    [DERIVED_FROM]: transaction,
  };
}

/** The assets in whose history an operation appears. */
export function operationAssets(given: OperationRow): AssetId[] {
  const row = given as OperationRowOf<OperationType>;
  const assets = [row.asset, row.sourceAsset, row.sellingAsset, row.buyingAsset];
  if (row.type === 'PATH_PAYMENT_STRICT_RECEIVE' || row.type === 'PATH_PAYMENT_STRICT_SEND')
    assets.push(...row.details.path);
  else if (row.type === 'CHANGE_TRUST') assets.push(...(row.details.poolAssets ?? []));
  else if (row.type === 'LIQUIDITY_POOL_DEPOSIT') assets.push(...row.details.reservesMax.map(assetOf));
  else if (row.type === 'LIQUIDITY_POOL_WITHDRAW') assets.push(...row.details.reservesMin.map(assetOf));
  else if (row.type === 'INVOKE_HOST_FUNCTION')
    assets.push(...(row.details.assetBalanceChanges?.map(assetOf) ?? []));
  return assets.filter((asset) => asset !== null);
}

function assetOf({ asset }: { asset: AssetId | null }): AssetId | null {
  return asset;
}
