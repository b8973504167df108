import type { Address } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import type { Offer } from './entries.ts';
import { growBuffer } from '../runtime/grow-buffer.ts';

const ID = 0;
const AMOUNT = 8;
const LOT = 16;
const LOT_COST = 24;
const PRICE_N = 32;
const PRICE_D = 36;
const ROW_BYTES = 40;

/** One object for each account with offers, so that sellers are stored once and compared by identity. */
export interface Seller {
  readonly address: Address;
  offers: number;
}

/**
 * Offers as rows of one buffer: a third of the memory of objects, and nothing for the collector to trace.
 * An offer's lot is what a taker gets for consuming it whole, and its lot cost what that taker pays.
 */
export class OfferTable {
  #view = new DataView(new ArrayBuffer(64 * ROW_BYTES));
  readonly #sellerOfRow: (Seller | null)[] = [];
  readonly #sellers = new Map<Address, Seller>();
  readonly #freeRows: number[] = [];

  add(offer: Offer): number {
    const row = this.#freeRows.pop() ?? this.#sellerOfRow.length;
    const start = row * ROW_BYTES;
    if (start === this.#view.byteLength) {
      this.#view = new DataView(growBuffer(this.#view, Math.ceil(row * 1.5) * ROW_BYTES));
    }
    const { lot, cost } = wholeLot(offer);
    this.#view.setBigInt64(start + ID, offer.id, true);
    this.#view.setBigInt64(start + AMOUNT, offer.amount, true);
    this.#view.setBigInt64(start + LOT, lot, true);
    this.#view.setBigInt64(start + LOT_COST, cost, true);
    this.#view.setInt32(start + PRICE_N, offer.price.n, true);
    this.#view.setInt32(start + PRICE_D, offer.price.d, true);

    let seller = this.#sellers.get(offer.seller);
    if (!seller) this.#sellers.set(offer.seller, (seller = { address: offer.seller, offers: 0 }));
    seller.offers++;
    this.#sellerOfRow[row] = seller;
    return row;
  }

  remove(row: number): void {
    const seller = this.#sellerOfRow[row]!;
    if (--seller.offers === 0) this.#sellers.delete(seller.address);
    this.#sellerOfRow[row] = null;
    this.#freeRows.push(row);
  }

  findSeller(address: Address): Seller | undefined {
    return this.#sellers.get(address);
  }

  isSoldBy(row: number, seller: Seller | undefined): boolean {
    return seller !== undefined && this.#sellerOfRow[row] === seller;
  }

  amount(row: number): bigint {
    return this.#integer(row, AMOUNT);
  }

  lot(row: number): bigint {
    return this.#integer(row, LOT);
  }

  lotCost(row: number): bigint {
    return this.#integer(row, LOT_COST);
  }

  roughLot(row: number): number {
    return this.#float(row, LOT);
  }

  roughLotCost(row: number): number {
    return this.#float(row, LOT_COST);
  }

  priceN(row: number): number {
    return this.#view.getInt32(row * ROW_BYTES + PRICE_N, true);
  }

  priceD(row: number): number {
    return this.#view.getInt32(row * ROW_BYTES + PRICE_D, true);
  }

  roughPrice(row: number): number {
    return this.priceN(row) / this.priceD(row);
  }

  /** Core's order of crossing: by price as a double, then by id. */
  readonly compare = (a: number, b: number): number =>
    this.roughPrice(a) - this.roughPrice(b) || (this.#integer(a, ID) < this.#integer(b, ID) ? -1 : 1);

  #integer(row: number, field: number): bigint {
    return this.#view.getBigInt64(row * ROW_BYTES + field, true);
  }

  #float(row: number, field: number): number {
    const start = row * ROW_BYTES + field;
    return this.#view.getUint32(start + 4, true) * 2 ** 32 + this.#view.getUint32(start, true);
  }
}

/**
 * Core's `adjustOffer`. Rounding favours the taker of a whole offer, and an offer on which it would do so
 * by more than 1% has no lot. Only state from before protocol 10 holds such offers: that upgrade erased them.
 */
function wholeLot({ amount, price }: Offer): { lot: bigint; cost: bigint } {
  const n = BigInt(price.n);
  const d = BigInt(price.d);
  let lot = amount;
  let cost = (lot * n) / d;
  if (cost >= MAX_INT64 && n > d) {
    lot = (MAX_INT64 * d) / n;
    cost = (lot * n) / d;
  }
  if (n <= d) lot = (cost * d + n - 1n) / n;
  return 100n * (lot * n - cost * d) <= lot * n ? { lot, cost } : { lot: 0n, cost: 0n };
}
