import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { MarketGraph } from '../../src/markets/market-graph.ts';
import { MAX_INT64 } from '../../src/stellar/amount.ts';
import { ALICE, ASSETS, finalState, graphOf, marketChanges, offer, pool } from './sample-markets.ts';

function answers(graph: MarketGraph, amount: bigint) {
  return ASSETS.map((asset) => [
    graph.size,
    ASSETS.map((other) => graph.orderBook(asset, other, 200)),
    graph.strictSend({ sourceAsset: asset, sourceAmount: amount, destinationAssets: ASSETS, maxHops: 4 }),
    graph.strictReceive({
      destinationAsset: asset,
      destinationAmount: amount,
      sourceAssets: ASSETS,
      sender: ALICE,
    }),
  ]);
}

test('ledger by ledger, the graph answers exactly as a fresh load does', async () => {
  await fc.assert(
    fc.asyncProperty(
      marketChanges,
      fc.integer({ min: 1, max: 9 }),
      async ({ changes, amount }, perLedger) => {
        const graph = new MarketGraph(0);
        for (let at = 0; at < changes.length; at += perLedger) {
          graph.apply(graph.ledger + 1, changes.slice(at, at + perLedger));
          graph.strictSend({ sourceAsset: 'B', sourceAmount: amount, destinationAssets: ['C'], maxHops: 5 });
        }
        const state = finalState(changes).reverse();
        const fresh = await MarketGraph.load(graph.ledger, [state.slice(0, 10), state.slice(10)]);
        expect(answers(graph, amount)).toEqual(answers(fresh, amount));
      },
    ),
    { seed: 11, numRuns: 150 },
  );
});

test('an asset goes with its last market, and a new one inherits nothing from it', () => {
  const graph = graphOf([offer(1, 'AB', 5n), offer(2, 'BA', 5n), pool('BC', 5n, 5n)]);
  graph.apply(2, [{ type: 'offerRemoved', id: 1n }]);
  expect(graph.size).toEqual({ assets: 3, offers: 1, pools: 1 });
  graph.apply(3, [{ type: 'offerRemoved', id: 2n }]);
  expect(graph.size).toEqual({ assets: 2, offers: 0, pools: 1 });
  graph.apply(4, [{ type: 'poolRemoved', id: 'BC' }]);
  expect(graph.size).toEqual({ assets: 0, offers: 0, pools: 0 });
  graph.apply(5, [offer(3, 'DE', 5n), offer(4, 'FD', 5n)]);
  const { quotes } = graph.strictSend({
    sourceAsset: 'F',
    sourceAmount: 5n,
    destinationAssets: ['A', 'B', 'E'],
  });
  expect(quotes).toMatchObject([{ path: ['D'], destinationAsset: 'E', destinationAmount: 5n }]);
});

test('revisions move only with the markets they stand for', () => {
  const graph = graphOf([offer(1, 'AB', 5n), pool('BC', 5n, 5n)]);
  const revisions = () => [graph.revision, graph.pairRevision('A', 'B'), graph.pairRevision('C', 'B')];
  expect(revisions()).toEqual([1, 1, 1]);
  graph.apply(2, [
    { type: 'offerRemoved', id: 9n },
    { type: 'poolRemoved', id: 'AB' },
  ]);
  expect([graph.ledger, ...revisions()]).toEqual([2, 1, 1, 1]);
  graph.apply(3, [offer(2, 'BA', 5n)]);
  expect(revisions()).toEqual([2, 2, 1]);
  graph.apply(4, [{ type: 'poolRemoved', id: 'BC' }]);
  expect(revisions()).toEqual([3, 2, 0]);
});

test('a ledger that is refused changes nothing', () => {
  const graph = graphOf([offer(1, 'AB', 5n)]);
  expect(() => graph.apply(2, [offer(2, 'CD', 5n), offer(3, 'AB', 5n, [1, 0])])).toThrow(/Offer 3/);
  expect(() => graph.apply(2, [offer(2, 'CD', 5n), pool('AB', -1n, 5n)])).toThrow(/Pool AB/);
  expect(() => graph.apply(0, [offer(2, 'CD', 5n)])).toThrow(/cannot go back/);
  expect([graph.ledger, graph.size]).toEqual([1, { assets: 2, offers: 1, pools: 0 }]);
});

test('an order book sums equal prices, inverts its bids and shows the pool', () => {
  const graph = graphOf([
    offer(1, 'BA', 7n, [4, 1]),
    offer(2, 'BA', MAX_INT64, [6, 4]),
    offer(3, 'BA', MAX_INT64, [3, 2]),
    offer(4, 'BA', 9n, [2, 1]),
    offer(5, 'AB', 30n, [2, 1]),
    offer(6, 'AB', 20n, [10, 8]),
    pool('AB', 100n, 120n),
  ]);
  expect(graph.orderBook('A', 'B', 2)).toEqual({
    ledger: 1,
    asks: [
      { price: { n: 3, d: 2 }, amount: 2n * MAX_INT64 },
      { price: { n: 2, d: 1 }, amount: 9n },
    ],
    bids: [
      { price: { n: 4, d: 5 }, amount: 20n },
      { price: { n: 1, d: 2 }, amount: 30n },
    ],
    pool: { id: 'AB', assetA: 'A', assetB: 'B', reserveA: 100n, reserveB: 120n, fee: 30 },
  });
  expect(graph.orderBook('A', 'C', 2)).toEqual({ ledger: 1, asks: [], bids: [], pool: null });
});
