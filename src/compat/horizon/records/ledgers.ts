import type { LedgerRow } from '../../../normalize/rows/ledger-row.ts';
import { toid } from '../../../stellar/toid.ts';
import { asBuffer } from '../../../stellar/xdr.ts';
import { formatTime } from '../../times.ts';
import type { PagedRecord } from '../pages.ts';
import { type Fields, listLinks } from './values.ts';

export function ledgerRecord(base: string, row: LedgerRow): PagedRecord & Fields {
  return {
    _links: listLinks(`${base}/ledgers/${row.sequence}`, 'transactions', 'operations', 'payments', 'effects'),
    id: row.hash,
    paging_token: String(toid(row.sequence)),
    hash: row.hash,
    prev_hash: row.prevHash,
    sequence: row.sequence,
    successful_transaction_count: row.successfulTransactionCount,
    failed_transaction_count: row.failedTransactionCount,
    operation_count: row.operationCount,
    tx_set_operation_count: row.txSetOperationCount,
    closed_at: formatTime(row.closedAt),
    total_coins: row.totalCoins.toFixed(7),
    fee_pool: row.feePool.toFixed(7),
    base_fee_in_stroops: Number(row.baseFee),
    base_reserve_in_stroops: Number(row.baseReserve),
    max_tx_set_size: Number(row.maxTxSetSize),
    protocol_version: row.protocolVersion,
    header_xdr: asBuffer(row.header).toString('base64'),
  };
}
