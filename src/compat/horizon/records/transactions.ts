import { memoText } from '../../../normalize/rows/stored-text.ts';
import { feePayerOf, type TransactionRow } from '../../../normalize/rows/transaction-row.ts';
import type { Transaction } from '../../../normalize/transaction.ts';
import { preconditionsOf } from '../../../schema/history/preconditions.ts';
import { signaturesOf } from '../../../schema/history/transaction-parts.ts';
import { MAX_INT64 } from '../../../stellar/amount.ts';
import { formatTime } from '../../times.ts';
import type { PagedRecord } from '../pages.ts';
import { type Fields, muxedFields, pagedLink, partyFields } from './values.ts';

/** Clients read a bound as a signed 64-bit number. */
function timeBound(seconds: bigint): string {
  return String(seconds > MAX_INT64 ? MAX_INT64 : seconds);
}

function preconditions(body: Transaction): object | undefined {
  const conditions = preconditionsOf(body);
  if (!conditions) return undefined;
  const {
    timeBounds: time,
    ledgerBounds: ledgers,
    minSeqNum,
    minSeqAge,
    minSeqLedgerGap,
    extraSigners,
  } = conditions;
  return {
    timebounds: time
      ? { min_time: timeBound(time.minTime), max_time: time.maxTime ? timeBound(time.maxTime) : undefined }
      : undefined,
    ledgerbounds: ledgers
      ? { min_ledger: ledgers.minLedger, max_ledger: ledgers.maxLedger || undefined }
      : undefined,
    min_account_sequence: minSeqNum?.toString(),
    min_account_sequence_age: minSeqAge ? String(minSeqAge) : undefined,
    min_account_sequence_ledger_gap: minSeqLedgerGap || undefined,
    extra_signers: extraSigners?.length ? extraSigners : undefined,
  };
}

function signatures(envelope: Parameters<typeof signaturesOf>[0]): string[] {
  return signaturesOf(envelope).map((signature) => signature.toString('base64'));
}

/** A fee bump that was asked for by its inner `hash` goes by that, and has the inner signatures. */
export function transactionRecord(
  base: string,
  row: TransactionRow,
  body: Transaction,
  hash: string = row.hash,
): PagedRecord & Fields {
  const { parts, inner, feeBump } = body;
  const self = { href: `${base}/transactions/${hash}` };
  const token = String(row.id);
  const memo = memoText(row) ?? undefined;
  return {
    _links: {
      self,
      account: { href: `${base}/accounts/${row.sourceAccount}` },
      ledger: { href: `${base}/ledgers/${row.ledgerSequence}` },
      operations: pagedLink(`${self.href}/operations`),
      effects: pagedLink(`${self.href}/effects`),
      precedes: { href: `${base}/transactions?order=asc&cursor=${token}` },
      succeeds: { href: `${base}/transactions?order=desc&cursor=${token}` },
      transaction: self,
    },
    id: hash,
    paging_token: token,
    successful: row.successful,
    hash,
    ledger: row.ledgerSequence,
    created_at: formatTime(row.closedAt),
    source_account: row.sourceAccount,
    ...muxedFields('account', row.sourceMuxed),
    source_account_sequence: String(row.sourceSequence),
    ...partyFields('fee_account', feePayerOf(row)),
    fee_charged: String(row.feeCharged),
    max_fee: String(row.maxFee),
    operation_count: row.operationCount,
    envelope_xdr: parts.envelope.toString(),
    result_xdr: parts.result.toString(),
    result_meta_xdr: parts.meta.toString(),
    fee_meta_xdr: parts.feeChanges.toString(),
    memo_type: row.memoType.toLowerCase(),
    memo,
    memo_bytes:
      row.memoType === 'TEXT'
        ? Buffer.from(row.memoBytes ?? Buffer.from(memo!)).toString('base64')
        : undefined,
    signatures: signatures(feeBump && hash === row.hash ? feeBump : inner),
    preconditions: preconditions(body),
    fee_bump_transaction: feeBump ? { hash: row.hash, signatures: signatures(feeBump) } : undefined,
    inner_transaction: feeBump
      ? { hash: body.innerHash, signatures: signatures(inner), max_fee: String(inner.tx.fee) }
      : undefined,
  };
}
