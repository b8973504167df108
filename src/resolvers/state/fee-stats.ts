import { LRUCache } from 'lru-cache';
import { latestLedger } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import { historyUnavailable } from '../availability.ts';
import { loadLedger } from '../ledgers.ts';
import type { Session } from '../session.ts';
import { transactionsOfLedger } from '../transactions.ts';

/** Horizon's window. */
const WINDOW_LEDGERS = 5;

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

interface LedgerFees {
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
      max: 4 * WINDOW_LEDGERS,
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
    const sorted = (name: 'feeCharged' | 'maxFee'): Fees => {
      const fees = ledgers.flatMap((ledger) => ledger[name]);
      return BigInt64Array.from(fees.length > 0 ? fees : [BigInt(baseFee)]).sort();
    };
    const capacity = sum('capacity');
    return {
      lastLedger,
      lastLedgerBaseFee: baseFee,
      capacityUsage: capacity && (200n * sum('operations') + capacity) / (2n * capacity),
      feeCharged: sorted('feeCharged'),
      maxFee: sorted('maxFee'),
    };
  }
}

async function feesOfLedger(session: Session, sequence: number): Promise<LedgerFees | undefined> {
  const ledger = await loadLedger(session, sequence);
  if (!ledger || !holding(session.reader.head.whole, sequence)) return undefined;
  const { baseFee, maxTxSetSize } = ledger.header.value;
  const fees: LedgerFees = { baseFee, capacity: maxTxSetSize, operations: 0, feeCharged: [], maxFee: [] };
  for await (const transactions of transactionsOfLedger(session, sequence)) {
    for (const { inner, feeBump, feeCharged, maxFee } of transactions) {
      const operations = inner.tx.operations.length;
      // A fee bump pays for one operation more.
      const paidFor = BigInt(Math.max(operations + (feeBump ? 1 : 0), 1));
      fees.operations += operations;
      fees.feeCharged.push(feeCharged / paidFor);
      fees.maxFee.push(maxFee / paidFor);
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
