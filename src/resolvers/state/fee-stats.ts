import { LRUCache } from 'lru-cache';
import { lumensGained } from '../../normalize/entry-change.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import { latestLedger } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import { historyUnavailable } from '../availability.ts';
import { loadLedger } from '../ledgers.ts';
import type { Session } from '../session.ts';
import { transactionsOfLedger } from '../transactions.ts';

/** Horizon's window. */
const WINDOW_LEDGERS = 5;

/** Stellar RPC's windows. */
const INCLUSION_LEDGERS = { classic: 10, soroban: 50 };

export type Lane = keyof typeof INCLUSION_LEDGERS;

/** Stroops for each operation of each transaction, ascending. Never empty. */
export type Fees = BigInt64Array;

export interface FeeStats {
  lastLedger: number;
  lastLedgerBaseFee: number;
  /** Hundredths. */
  capacityUsage: bigint;
  feeCharged: Fees;
  maxFee: Fees;
}

export interface InclusionFees {
  fees: Fees;
  transactionCount: number;
  ledgerCount: number;
}

interface LedgerFees extends Record<Lane, bigint[]> {
  baseFee: number;
  capacity: number;
  operations: number;
  feeCharged: bigint[];
  maxFee: bigint[];
}

/** Reads each ledger's fees once for all the requests of a process. */
export class FeeWindow {
  readonly #session: Session;
  readonly #ledgers: LRUCache<number, LedgerFees>;

  constructor(session: Session) {
    this.#session = session;
    this.#ledgers = new LRUCache({
      max: 2 * INCLUSION_LEDGERS.soroban,
      ignoreFetchAbort: true,
      fetchMethod: (sequence) => feesOfLedger(session, sequence),
    });
  }

  /** Null while no ledger is indexed. */
  async stats(): Promise<FeeStats | null> {
    const lastLedger = latestLedger(this.#session.reader.head);
    if (lastLedger === null) return null;
    const { head } = this.#session.reader;
    if (!holding(head.whole, lastLedger)) throw historyUnavailable(head, lastLedger, head.whole);
    const window = Array.from({ length: WINDOW_LEDGERS }, (_, age) => this.#ledgers.fetch(lastLedger - age));
    const ledgers = (await Promise.all(window)).filter((fees) => fees !== undefined);
    const { baseFee } = ledgers[0]!;
    const sum = (name: 'capacity' | 'operations'): bigint =>
      BigInt(ledgers.reduce((total, ledger) => total + ledger[name], 0));
    const sorted = (name: 'feeCharged' | 'maxFee'): Fees =>
      sortedFees(
        ledgers.flatMap((ledger) => ledger[name]),
        baseFee,
      );
    const capacity = sum('capacity');
    return {
      lastLedger,
      lastLedgerBaseFee: baseFee,
      capacityUsage: capacity && (200n * sum('operations') + capacity) / (2n * capacity),
      feeCharged: sorted('feeCharged'),
      maxFee: sorted('maxFee'),
    };
  }

  async inclusionFees({ lastLedger, lastLedgerBaseFee }: FeeStats, lane: Lane): Promise<InclusionFees> {
    const ledgers: bigint[][] = [];
    // One at a time: only the first request finds them unread, and it must not take every connection.
    for (let age = 0; age < Math.min(INCLUSION_LEDGERS[lane], lastLedger); age++) {
      const ledger = await this.#ledgers.fetch(lastLedger - age);
      if (!ledger) break;
      ledgers.push(ledger[lane]);
    }
    const fees = ledgers.flat();
    return {
      fees: sortedFees(fees, lastLedgerBaseFee),
      transactionCount: fees.length,
      ledgerCount: ledgers.length,
    };
  }
}

function sortedFees(fees: bigint[], baseFee: number): Fees {
  return BigInt64Array.from(fees.length > 0 ? fees : [BigInt(baseFee)]).sort();
}

/** Where meta does not say what resources cost, the charge before any refund has all of the declared resource fee. */
function sorobanInclusionFee({ feeCharged, feeChanges, meta, sorobanData }: Transaction): bigint {
  const charged = meta.resourceFees;
  const fee = charged
    ? feeCharged - charged.totalNonRefundableResourceFeeCharged - charged.totalRefundableResourceFeeCharged
    : -lumensGained(feeChanges) - sorobanData!.resourceFee;
  return fee > 0n ? fee : 0n;
}

async function feesOfLedger(session: Session, sequence: number): Promise<LedgerFees | undefined> {
  const ledger = await loadLedger(session, sequence);
  if (!ledger || !holding(session.reader.head.whole, sequence)) return undefined;
  const { baseFee, maxTxSetSize } = ledger.header.value;
  const fees: LedgerFees = {
    baseFee,
    capacity: maxTxSetSize,
    operations: 0,
    feeCharged: [],
    maxFee: [],
    classic: [],
    soroban: [],
  };
  for await (const transactions of transactionsOfLedger(session, sequence)) {
    for (const transaction of transactions) {
      const { inner, feeBump, feeCharged, maxFee } = transaction;
      const operations = inner.tx.operations.length;
      // A fee bump pays for one operation more.
      const paidFor = BigInt(Math.max(operations + (feeBump ? 1 : 0), 1));
      fees.operations += operations;
      fees.feeCharged.push(feeCharged / paidFor);
      fees.maxFee.push(maxFee / paidFor);
      // RPC does not count a fee bump's own operation.
      if (transaction.sorobanData) fees.soroban.push(sorobanInclusionFee(transaction));
      else fees.classic.push(feeCharged / BigInt(Math.max(operations, 1)));
    }
  }
  return fees;
}

/** The least fee that at least this share of the transactions did not exceed. */
export function percentile(fees: Fees, percent: number): bigint {
  return fees[Math.max(Math.ceil((fees.length * percent) / 100) - 1, 0)]!;
}

/** The commonest fee, and the least of those that are as common. */
export function mode(fees: Fees): bigint {
  let best = 0;
  let length = 1;
  for (let end = 1; end < fees.length; end++) {
    if (fees[end] !== fees[end - length]) continue;
    best = end;
    length++;
  }
  return fees[best]!;
}
