import * as fc from 'fast-check';
import type { MarketChange } from '../../src/markets/entries.ts';
import { MarketGraph } from '../../src/markets/market-graph.ts';
import { MAX_INT64 } from '../../src/stellar/amount.ts';
import { encodeStrkey } from '../../src/stellar/strkey.ts';
import { createQuoteOracle } from '../support/quote-oracle.ts';

export const ALICE = encodeStrkey('G', Buffer.alloc(32, 1));
export const BOB = encodeStrkey('G', Buffer.alloc(32, 2));
export const ASSETS = ['A', 'B', 'C', 'D', 'E', 'F'];

/** `pair` is what a taker pays, then what it gets: 'AB' sells B for A, at `n / d` of A for one B. */
export function offer(id: number, pair: string, amount: bigint, [n, d] = [1, 1], seller = BOB): MarketChange {
  const [buying, selling] = [pair[0]!, pair[1]!];
  return { type: 'offer', offer: { id: BigInt(id), seller, buying, selling, amount, price: { n, d } } };
}

export function pool(pair: string, reserveA: bigint, reserveB: bigint): MarketChange {
  return {
    type: 'pool',
    pool: { id: pair, assetA: pair[0]!, assetB: pair[1]!, reserveA, reserveB, fee: 30 },
  };
}

export function graphOf(changes: MarketChange[]) {
  const graph = new MarketGraph(0);
  graph.apply(1, changes);
  return graph;
}

/** The offers and pools that remain after the changes. */
export function finalState(changes: MarketChange[]) {
  const state = new Map<bigint | string, MarketChange>();
  for (const change of changes) {
    if (change.type === 'offer') state.set(change.offer.id, change);
    else if (change.type === 'pool') state.set(change.pool.id, change);
    else state.delete(change.id);
  }
  return [...state.values()];
}

export function oracleOf(changes: MarketChange[]) {
  const state = finalState(changes);
  return createQuoteOracle(
    state.flatMap((change) => (change.type === 'offer' ? [change.offer] : [])),
    state.flatMap((change) => (change.type === 'pool' ? [change.pool] : [])),
  );
}

const PAIRS = ASSETS.flatMap((a) => ASSETS.filter((b) => b !== a).map((b) => a + b));
const poolPair = fc.constantFrom(...PAIRS.filter((pair) => pair[0]! < pair[1]!));
const offerId = fc.integer({ min: 1, max: 80 });

/** Changes, with a payment's amount of the same magnitude. Prices are unrelated, so cycles can be profitable. */
export const marketChanges = fc
  .tuple(fc.constantFrom(12n, 1000n, 10n ** 10n, MAX_INT64), fc.constantFrom(2, 9, 1000, 2 ** 31 - 1))
  .chain(([maxAmount, maxTerm]) => {
    const amount = fc.bigInt(1n, maxAmount);
    const reserve = fc.bigInt(0n, maxAmount);
    const term = fc.integer({ min: 1, max: maxTerm });
    const seller = fc.constantFrom(ALICE, BOB, BOB, BOB);
    const offers = fc.tuple(offerId, fc.constantFrom(...PAIRS), amount, fc.tuple(term, term), seller);
    const change = fc.oneof(
      { weight: 12, arbitrary: offers.map((terms) => offer(...terms)) },
      { weight: 2, arbitrary: fc.tuple(poolPair, reserve, reserve).map((terms) => pool(...terms)) },
      offerId.map((id): MarketChange => ({ type: 'offerRemoved', id: BigInt(id) })),
      poolPair.map((id): MarketChange => ({ type: 'poolRemoved', id })),
    );
    return fc.record({
      changes: fc.array(change, { maxLength: 120, size: 'max' }),
      amount: fc.oneof(amount, fc.bigInt(1n, maxAmount / 10n)),
    });
  });
