import { amountOf } from '../../models/decimal.ts';
import type { Ledger as LedgerModel } from '../../models/generated/client.ts';
import type { Ledger } from '../ledger.ts';

/** Without the columns that only Sextant reads. */
export type LedgerRow = Omit<LedgerModel, 'closeTime' | 'hashBytes' | 'closing'>;

export function ledgerRow(ledger: Ledger): LedgerRow {
  const header = ledger.header.value;
  return {
    sequence: ledger.sequence,
    hash: ledger.hash,
    prevHash: header.previousLedgerHash,
    closedAt: new Date(1000 * ledger.closedAt),
    protocolVersion: header.ledgerVersion,
    successfulTransactionCount: ledger.successfulTransactionCount,
    failedTransactionCount: ledger.failedTransactionCount,
    operationCount: ledger.operationCount,
    txSetOperationCount: ledger.txSetOperationCount,
    totalCoins: amountOf(header.totalCoins),
    feePool: amountOf(header.feePool),
    baseFee: BigInt(header.baseFee),
    baseReserve: BigInt(header.baseReserve),
    maxTxSetSize: BigInt(header.maxTxSetSize),
    header: new Uint8Array(ledger.header.bytes),
  };
}
