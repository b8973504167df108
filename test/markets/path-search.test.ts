import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { MarketChange } from '../../src/markets/entries.ts';
import { QuoteRequestError, type SearchOptions } from '../../src/markets/quotes.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { MAX_INT64 } from '../../src/stellar/amount.ts';
import type { Payment } from '../support/quote-oracle.ts';
import { ALICE, ASSETS, graphOf, marketChanges, offer, oracleOf, pool } from './sample-markets.ts';

/** Quotes from A to Z, each confirmed by the oracle. */
function confirmed(
  kind: Payment['kind'],
  changes: MarketChange[],
  amount: bigint,
  options: SearchOptions = {},
) {
  const graph = graphOf(changes);
  const { quotes } =
    kind === 'send'
      ? graph.strictSend({ sourceAsset: 'A', sourceAmount: amount, destinationAssets: ['Z'], ...options })
      : graph.strictReceive({
          destinationAsset: 'Z',
          destinationAmount: amount,
          sourceAssets: ['A'],
          ...options,
        });
  const evaluate = oracleOf(changes);
  for (const { path, hops } of quotes) {
    expect(evaluate({ kind, assets: ['A', ...path, 'Z'], amount, sender: options.sender })).toMatchObject({
      hops,
    });
  }
  return quotes;
}

const gets = (changes: MarketChange[], amount: bigint, options?: SearchOptions) =>
  confirmed('send', changes, amount, options)[0]?.destinationAmount;
const costs = (changes: MarketChange[], amount: bigint, options?: SearchOptions) =>
  confirmed('receive', changes, amount, options)[0]?.sourceAmount;

function* simplePaths(path: string[], end: string, hopsLeft: number): Generator<string[]> {
  if (path.at(-1) === end) yield path;
  else if (hopsLeft > 0) {
    for (const next of ASSETS)
      if (!path.includes(next)) yield* simplePaths([...path, next], end, hopsLeft - 1);
  }
}

test.each(['send', 'receive'] as const)(
  'strict %s finds the routes that brute force ranks first',
  async (kind) => {
    const options = fc.record({
      maxHops: fc.integer({ min: 1, max: 5 }),
      pathsPerAsset: fc.constantFrom(1, 5),
      sender: fc.constantFrom(undefined, ALICE),
    });
    let compared = 0;
    await fc.assert(
      fc.property(marketChanges, fc.subarray(ASSETS), options, ({ changes, amount }, assets, options) => {
        const graph = graphOf(changes);
        const evaluate = oracleOf(changes);
        const { quotes, exhaustive } =
          kind === 'send'
            ? graph.strictSend({
                sourceAsset: 'A',
                sourceAmount: amount,
                destinationAssets: assets,
                ...options,
              })
            : graph.strictReceive({
                destinationAsset: 'A',
                destinationAmount: amount,
                sourceAssets: assets,
                ...options,
              });
        const apply = (assets: string[]) => evaluate({ kind, assets, amount, sender: options.sender });
        const rank = (
          quote: (typeof quotes)[number] | Extract<ReturnType<typeof apply>, { honoured: true }>,
        ) => ({
          loss: quote.sourceAmount - quote.destinationAmount,
          hops: quote.hops.length,
        });

        const expected = assets.flatMap((asset) =>
          [...simplePaths(['A'], asset, options.maxHops)]
            .map((path) => apply(kind === 'send' ? path : path.toReversed()))
            .filter((verdict) => verdict.honoured)
            .map(rank)
            .sort((a, b) => Number(a.loss - b.loss) || a.hops - b.hops)
            .slice(0, options.pathsPerAsset),
        );
        expect(quotes.map(rank)).toEqual(expected);
        expect(exhaustive).toBe(true);
        for (const { sourceAsset, path, destinationAsset, ...amounts } of quotes) {
          const route =
            sourceAsset === destinationAsset ? [sourceAsset] : [sourceAsset, ...path, destinationAsset];
          expect(apply(route)).toEqual({ honoured: true, ...amounts });
        }
        compared += quotes.length;
      }),
      { seed: 7, numRuns: 500 },
    );
    expect(compared).toBeGreaterThan(1000);
  },
);

describe('rounding', () => {
  test('one stroop buys one where the price allows, and is never quoted as nothing', () => {
    expect(gets([offer(1, 'AZ', 100n)], 1n)).toBe(1n);
    expect(gets([offer(1, 'AZ', 100n, [3, 2])], 1n)).toBeUndefined();
    expect(costs([offer(1, 'AZ', 3000n, [1, 1000])], 1n)).toBe(1n);
  });

  test('a 3:1 pool swaps one stroop for one', () => {
    const changes = [pool('AZ', 1_000_000n, 3_000_000n)];
    expect(costs(changes, 1n)).toBe(1n);
    expect(gets(changes, 1n)).toBe(2n);
    expect(gets([pool('AZ', 3_000_000n, 1_000_000n)], 1n)).toBeUndefined();
  });

  test('an offer taken whole is paid rounded down, and one that stays rounded up', () => {
    expect(costs([offer(1, 'AZ', 101n, [3, 2])], 101n)).toBe(151n);
    expect(costs([offer(1, 'AZ', 102n, [3, 2])], 101n)).toBe(152n);
  });

  test('a remainder too small to buy anything goes to the next offer', () => {
    expect(gets([offer(1, 'AZ', 10n), offer(2, 'AZ', 10n, [5, 1])], 12n)).toBe(10n);
    expect(gets([offer(1, 'AZ', 10n)], 12n)).toBeUndefined();
  });

  test('a reserve may reach the int64 limit but not pass it', () => {
    const changes = [pool('AZ', MAX_INT64 - 1000n, MAX_INT64 - 1000n)];
    expect(gets(changes, 1000n)).toBe(996n);
    expect(gets(changes, 1001n)).toBeUndefined();
    expect(costs(changes, 996n)).toBe(999n);
    expect(costs(changes, 997n)).toBeUndefined();
  });

  test('a cost beyond int64 is no quote', () => {
    const changes = [offer(1, 'AZ', MAX_INT64 / 2n, [2, 1]), offer(2, 'AZ', 10n, [2, 1])];
    expect(costs(changes, MAX_INT64 / 2n)).toBe(MAX_INT64 - 1n);
    expect(costs(changes, MAX_INT64 / 2n + 1n)).toBeUndefined();
  });
});

describe('venues', () => {
  const deepPool = pool('AZ', 10n ** 12n, 10n ** 12n);
  const dust = (pair: string, count: number, firstId = 1) =>
    Array.from({ length: count }, (_, at) => offer(firstId + at, pair, 1n));

  test('the pool wins a tie', () => {
    const venue = (price: [number, number]) =>
      confirmed('send', [deepPool, offer(1, 'AZ', 9960n, price)], 1000n)[0]!.hops[0]!.poolId;
    expect(venue([1000, 996])).toBe('AZ');
    expect(venue([1000, 997])).toBeNull();
  });

  test("the sender's offer closes the book from there on", () => {
    const changes = [offer(1, 'AZ', 10n), offer(2, 'AZ', 10n, [1, 1], ALICE), offer(3, 'AZ', 100n)];
    for (const quote of [gets, costs]) {
      expect(quote(changes, 10n, { sender: ALICE })).toBe(10n);
      expect(quote(changes, 11n, { sender: ALICE })).toBeUndefined();
      expect(quote(changes, 11n)).toBe(11n);
    }
  });

  test("nothing is quoted when the only route is the sender's offer, muxed or not", () => {
    const changes = [offer(1, 'AZ', 100n, [1, 1], ALICE)];
    for (const sender of [ALICE, muxedAddress(ALICE, 5n)]) {
      expect([gets(changes, 5n, { sender }), costs(changes, 5n, { sender })]).toEqual([undefined, undefined]);
    }
  });

  test("the pool takes over from a better book that holds the sender's offer", () => {
    const changes = [deepPool, offer(1, 'AZ', 10_000n, [1, 2], ALICE)];
    expect(gets(changes, 1000n)).toBe(2000n);
    expect(gets(changes, 1000n, { sender: ALICE })).toBe(996n);
  });

  test('1,000 crossings are allowed over all hops', () => {
    expect(gets(dust('AZ', 1001), 1000n)).toBe(1000n);
    expect(gets(dust('AZ', 1001), 1001n)).toBeUndefined();
    const twoBooks = [...dust('AB', 501), ...dust('BZ', 501, 1000)];
    expect(costs(twoBooks, 500n)).toBe(500n);
    expect(costs(twoBooks, 501n)).toBeUndefined();
  });

  test('offers tried before the pool is chosen count too', () => {
    expect(gets([deepPool, ...dust('AZ', 999)], 2000n)).toBe(1993n);
    expect(gets([deepPool, ...dust('AZ', 1000)], 2000n)).toBeUndefined();
  });
});

describe('search', () => {
  test('takes a poorer start when the better one brings too much for a thin book', () => {
    const changes = [
      offer(1, 'AB', 1000n, [1, 2]),
      offer(2, 'AC', 100n),
      offer(3, 'CB', 100n),
      offer(4, 'BZ', 15n),
    ];
    expect(confirmed('send', changes, 10n)).toMatchObject([{ path: ['C', 'B'], destinationAmount: 10n }]);
  });

  test('leaves out what the payer cannot afford', () => {
    const graph = graphOf([offer(1, 'AZ', 100n, [2, 1]), offer(2, 'BZ', 100n, [3, 1])]);
    const sources = (spendable: Record<string, bigint>) =>
      graph
        .strictReceive({
          destinationAsset: 'Z',
          destinationAmount: 10n,
          sourceAssets: ['Z', 'B', 'A', 'B', 'unknown'],
          spendable: new Map(Object.entries(spendable)),
        })
        .quotes.map((quote) => quote.sourceAsset);
    expect(sources({ A: 20n, Z: 10n })).toEqual(['Z', 'B', 'A']);
    expect(sources({ A: 19n, B: 30n, Z: 9n })).toEqual(['B']);
  });

  test('stops at its work limit, says so, and keeps the short routes', () => {
    // Each of the millions of routes through the clique brings too much for the last book.
    const clique = ['A', ...Array.from({ length: 60 }, (_, at) => String.fromCharCode(0x100 + at))];
    const pools = clique.flatMap((a, at) =>
      clique.slice(at + 1).map((b) => pool(a + b, 10n ** 12n, 10n ** 12n)),
    );
    const exits = clique.slice(1).map((asset, at) => offer(at + 2, `${asset}Z`, 500n));
    const graph = graphOf([...pools, ...exits, offer(1, 'AZ', 1000n, [10, 1])]);
    expect(
      graph.strictSend({ sourceAsset: 'A', sourceAmount: 1000n, destinationAssets: ['Z'], maxHops: 5 }),
    ).toMatchObject({ exhaustive: false, quotes: [{ path: [], destinationAmount: 100n }] });
  });

  test.each([
    [{ sourceAmount: 0n }, /amount/],
    [{ sourceAmount: MAX_INT64 + 1n }, /amount/],
    [{ maxHops: 0 }, /maxHops/],
    [{ maxHops: 6 }, /maxHops/],
    [{ pathsPerAsset: 1.5 }, /pathsPerAsset/],
    [{ destinationAssets: Array.from({ length: 1002 }, String) }, /1001 assets/],
  ])('refuses a request outside its limits (%#)', (wrong, message) => {
    const ask = () =>
      graphOf([]).strictSend({ sourceAsset: 'A', sourceAmount: 1n, destinationAssets: [], ...wrong });
    expect(ask).toThrow(QuoteRequestError);
    expect(ask).toThrow(message);
  });
});
