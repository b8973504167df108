// How core rounds a trade since protocol 10. The maker sells at `price`, in units bought for each unit sold.
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { Price } from '../../stellar/xdr.ts';

export type Rounding = 'offer' | 'strictSend' | 'strictReceive';

/** The most that one side will send and receive. */
export interface Limits {
  send: bigint;
  receive: bigint;
}

/** From the maker's side. */
export interface Fill {
  sold: bigint;
  bought: bigint;
  /** The maker's offer is the larger one, and the rounding favours it. */
  makerStays: boolean;
}

const UNLIMITED: Limits = { send: MAX_INT64, receive: MAX_INT64 };

export function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function divideUp(a: bigint, b: bigint): bigint {
  return (a + b - 1n) / b;
}

function roundedFill(price: Price, maker: Limits, taker: Limits, rounding: Rounding): Fill {
  const [n, d] = [BigInt(price.n), BigInt(price.d)];
  const makerValue = min(maker.send * n, maker.receive * d);
  const takerValue = min(taker.send * d, taker.receive * n);
  const makerStays = makerValue > takerValue;
  const value = min(makerValue, takerValue);
  if (makerStays && rounding === 'strictSend')
    return { sold: value / n, bought: min(taker.send, maker.receive), makerStays };
  if (n > d || (makerStays && rounding === 'strictReceive')) {
    const sold = value / n;
    return { sold, bought: makerStays ? divideUp(sold * n, d) : (sold * n) / d, makerStays };
  }
  const bought = value / d;
  return { sold: makerStays ? (bought * d) / n : divideUp(bought * d, n), bought, makerStays };
}

/** Between two offers, a trade that rounding would move more than 1% off its price exchanges nothing. */
export function fill(price: Price, maker: Limits, taker: Limits, rounding: Rounding): Fill {
  const result = roundedFill(price, maker, taker, rounding);
  if (rounding === 'strictSend') return result;
  const value = result.sold * BigInt(price.n);
  const error = 100n * (value - result.bought * BigInt(price.d));
  const offPrice = rounding === 'offer' && (error > value || -error > value);
  return offPrice || result.sold === 0n || result.bought === 0n
    ? { ...result, sold: 0n, bought: 0n }
    : result;
}

/** The largest amount within the limits that a taker could take whole. */
export function restingAmount(price: Price, maker: Limits): bigint {
  return fill(price, maker, UNLIMITED, 'offer').sold;
}

export function liabilitiesOf(price: Price, maker: Limits): Fill {
  return roundedFill(price, maker, UNLIMITED, 'offer');
}
