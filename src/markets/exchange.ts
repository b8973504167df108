// One hop of a path payment, to the stroop as stellar-core's OfferExchange.cpp applies it in protocol 27 and 28.
import { MAX_INT64 } from '../stellar/amount.ts';
import { BASIS_POINTS } from './entries.ts';
import type { OfferTable, Seller } from './offer-table.ts';
import type { Edge } from './topology.ts';

/** Offers and pools that one operation may cross, over all its hops. */
export const MAX_CROSSINGS = 1000;

const WHOLE = BigInt(BASIS_POINTS);

/** What stays the same over the hops of one payment. */
export interface Taker {
  readonly table: OfferTable;
  /** Whether the amount paid is fixed, or else the amount received. */
  readonly strictSend: boolean;
  readonly sender: Seller | undefined;
  /** Offers looked at so far: the measure of a search's work. */
  offersRead: number;
}

export interface Exchange {
  paid: bigint;
  received: bigint;
  viaPool: boolean;
  crossings: number;
}

interface BookAttempt extends Exchange {
  filled: boolean;
}

/**
 * Null where the operation would fail. Core tries the book first and keeps it only if it fills at a strictly
 * better price. So the pool also takes over when the book reaches the sender's own offer, and the offers
 * tried in vain still count against the limit.
 */
export function exchange(taker: Taker, edge: Edge, amount: bigint, crossingsLeft: number): Exchange | null {
  const book = crossBook(taker, edge, amount, crossingsLeft);
  const pool = taker.strictSend ? sendToPool(edge, amount) : receiveFromPool(edge, amount);
  if (pool && !(book.filled && pool.paid * book.received > pool.received * book.paid)) {
    pool.crossings += book.crossings;
    return pool.crossings <= crossingsLeft ? pool : null;
  }
  const fixed = taker.strictSend ? book.paid : book.received;
  return book.filled && fixed === amount && book.received > 0n ? book : null;
}

function crossBook(taker: Taker, edge: Edge, amount: bigint, crossingsLeft: number): BookAttempt {
  const { table, strictSend, sender } = taker;
  const maxPaid = strictSend ? amount : MAX_INT64;
  const maxReceived = strictSend ? MAX_INT64 : amount;
  let canPay = maxPaid;
  let canReceive = maxReceived;
  let crossings = 0;
  let filled = false;

  for (const row of edge.offers) {
    taker.offersRead++;
    const lot = table.lot(row);
    if (lot === 0n) continue;
    if (crossings === crossingsLeft || table.isSoldBy(row, sender)) break;
    crossings++;
    const cost = table.lotCost(row);
    if (canPay > cost && canReceive > lot) {
      canPay -= cost;
      canReceive -= lot;
      continue;
    }

    const n = BigInt(table.priceN(row));
    const d = BigInt(table.priceD(row));
    const affordable = (canPay * d) / n;
    const taken = affordable < canReceive ? affordable : canReceive;
    if (taken >= lot) {
      canPay -= cost;
      canReceive -= lot;
    } else {
      // The offer stays, so rounding favours it: a strict send gives up all that is left.
      canPay = strictSend ? 0n : canPay - (taken * n + d - 1n) / d;
      canReceive -= taken;
    }
    filled = true;
    break;
  }
  return { paid: maxPaid - canPay, received: maxReceived - canReceive, viaPool: false, crossings, filled };
}

function sendToPool({ pool, reserveIn, reserveOut }: Edge, paid: bigint): Exchange | null {
  if (!pool || reserveIn === 0n || paid > MAX_INT64 - reserveIn) return null;
  const afterFee = (WHOLE - BigInt(pool.fee)) * paid;
  const received = (afterFee * reserveOut) / (WHOLE * reserveIn + afterFee);
  return received > 0n ? { paid, received, viaPool: true, crossings: 1 } : null;
}

function receiveFromPool({ pool, reserveIn, reserveOut }: Edge, received: bigint): Exchange | null {
  if (!pool || reserveIn === 0n || received >= reserveOut) return null;
  const divisor = (reserveOut - received) * (WHOLE - BigInt(pool.fee));
  const paid = (WHOLE * reserveIn * received + divisor - 1n) / divisor;
  return paid <= MAX_INT64 - reserveIn ? { paid, received, viaPool: true, crossings: 1 } : null;
}
