// Any filter, direction and page size gives each matching record once, from the index and from a stream alike.
// The oracle filters the whole list by its own fields, and shares no code with the product.
import * as fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Chain, Traffic } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { statementsOf } from '../support/metrics.ts';

type Facts = Record<string, (node: Loose) => unknown[]>;

/** For each list: what to select, and for each field of its filter the values that a record has. */
const LISTS: Record<string, { type: string; selection: string; everything?: object; facts: Facts }> = {
  ledgers: { type: 'Ledger', selection: 'ledgerSequence: sequence time: closedAt', facts: {} },
  transactions: {
    type: 'Transaction',
    selection:
      'ledgerSequence time: createdAt hash successful participants memo operations(first: 100) { nodes { type } }',
    everything: { outcome: 'ANY' },
    facts: {
      addresses: (node) => node.participants,
      types: (node) => node.operations.nodes.map(({ type }: Loose) => type),
      memos: (node) => [node.memo],
      hashes: (node) => [node.hash],
    },
  },
  operations: {
    type: 'Operation',
    selection:
      'ledgerSequence time: createdAt type transactionHash successful: transactionSuccessful participants transaction { memo }',
    everything: { outcome: 'ANY' },
    facts: {
      addresses: (node) => node.participants,
      types: (node) => [node.type],
      memos: (node) => [node.transaction.memo],
      transactionHashes: (node) => [node.transactionHash],
    },
  },
  effects: {
    type: 'Effect',
    selection: 'ledgerSequence time: createdAt type transactionHash account { id } accountMuxed',
    facts: {
      addresses: (node) => [node.account.id, node.accountMuxed],
      types: (node) => [node.type],
      transactionHashes: (node) => [node.transactionHash],
    },
  },
  trades: {
    type: 'Trade',
    selection: `ledgerSequence time: ledgerCloseTime tradeType baseAccount { id } counterAccount { id } baseAsset { id }
      counterAsset { id } baseOfferId counterOfferId baseLiquidityPoolId`,
    facts: {
      addresses: (node) => [node.baseAccount?.id, node.counterAccount?.id],
      types: (node) => [node.tradeType],
      assets: (node) => [node.baseAsset.id, node.counterAsset.id],
      offerIds: (node) => [node.baseOfferId, node.counterOfferId],
      liquidityPoolIds: (node) => [node.baseLiquidityPoolId],
    },
  },
  events: {
    type: 'Event',
    selection:
      'ledgerSequence time: ledgerClosedAt type contractId transactionHash topics { type xdr value }',
    facts: {
      contracts: (node) => [node.contractId],
      addresses: (node) => [
        node.contractId,
        ...node.topics.filter(({ type }: Loose) => type === 'address').map(({ value }: Loose) => value),
      ],
      transactionHashes: (node) => [node.transactionHash],
    },
  },
  transfers: {
    type: 'Transfer',
    selection: 'ledgerSequence time: createdAt kind from to units token { id } asset { id } transactionHash',
    everything: { includeFees: true },
    facts: {
      addresses: (node) => [node.from, node.to],
      from: (node) => [node.from],
      to: (node) => [node.to],
      tokens: (node) => [node.token.id],
      assets: (node) => [node.asset?.id],
      kinds: (node) => [node.kind],
      transactionHashes: (node) => [node.transactionHash],
    },
  },
};

function fits(pattern: unknown[], topics: Loose[]) {
  const exact = pattern.at(-1) === '**' ? pattern.slice(0, -1) : pattern;
  if (exact === pattern ? topics.length !== exact.length : topics.length < exact.length) return false;
  return exact.every(
    (segment, i) => segment === '*' || segment === topics[i].xdr || segment === topics[i].value,
  );
}

function matches(list: string, filter: Loose, node: Loose) {
  const outcome = filter.outcome ?? 'SUCCESSFUL';
  const isFee = node.kind === 'FEE' || node.kind === 'REFUND';
  return (
    Object.entries(LISTS[list]!.facts).every(
      ([name, valuesOf]) => !filter[name] || valuesOf(node).some((value) => filter[name].includes(value)),
    ) &&
    node.ledgerSequence >= (filter.fromLedger ?? 0) &&
    node.ledgerSequence <= (filter.toLedger ?? Infinity) &&
    node.time >= (filter.fromTime ?? '') &&
    node.time < (filter.toTime ?? 'z') &&
    (!('successful' in node) || outcome === 'ANY' || node.successful === (outcome === 'SUCCESSFUL')) &&
    (!isFee || Boolean(filter.kinds ?? filter.includeFees)) &&
    (!filter.minUnits || BigInt(node.units) >= BigInt(filter.minUnits)) &&
    (!filter.topics || filter.topics.some((pattern: unknown[]) => fits(pattern, node.topics)))
  );
}

/** Filters built mostly from one record's own values, so that they match something. */
function filters(list: string, nodes: Loose[]): fc.Arbitrary<Loose> {
  const anyNode = fc.constantFrom(...nodes);
  const sometimes = <T>(value: fc.Arbitrary<T>) =>
    fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, value);
  const pattern = (node: Loose) =>
    fc
      .tuple(
        fc.tuple(
          ...node.topics.map(({ xdr, type, value }: Loose) =>
            fc.constantFrom('*', xdr, type === 'symbol' || type === 'address' ? value : xdr),
          ),
        ),
        fc.nat(6),
      )
      .map(([segments, cut]) => (cut <= segments.length ? [...segments.slice(0, cut), '**'] : segments));
  return fc.tuple(anyNode, fc.array(anyNode, { maxLength: 2 })).chain(([node, others]) => {
    const lists = Object.entries(LISTS[list]!.facts).map(([name, valuesOf]) => {
      const values = [node, ...others].flatMap(valuesOf).filter(Boolean);
      return [name, sometimes(fc.subarray(values, { minLength: Math.min(1, values.length) }))];
    });
    return fc.record({
      ...Object.fromEntries(lists),
      fromLedger: sometimes(fc.integer({ min: 1, max: node.ledgerSequence })),
      toLedger: sometimes(fc.integer({ min: node.ledgerSequence, max: chain.sequence })),
      fromTime: sometimes(fc.constant(node.time)),
      toTime: sometimes(anyNode.map(({ time }) => time)),
      ...('successful' in node && { outcome: sometimes(fc.constantFrom('ANY', 'FAILED', 'SUCCESSFUL')) }),
      ...(list === 'transfers' && {
        includeFees: fc.boolean(),
        minUnits: sometimes(fc.constant(node.units)),
      }),
      ...(list === 'events' && {
        topics: fc.option(fc.tuple(...[node, ...others].map(pattern)), { nil: undefined, freq: 3 }),
      }),
    });
  });
}

const chain = new Chain();
let sextant: ServedChain;

beforeAll(async () => {
  const traffic = new Traffic(chain, { seed: 7 });
  while (chain.sequence < 34) traffic.close();
  sextant = await serveChain(chain, {
    ingest: ['--partition-ledgers', '8'],
    serve: ['--partition-ledgers', '8'],
  });
});
afterAll(() => sextant.stop());

describe.each(Object.keys(LISTS))('%s', (list) => {
  const { type, selection, everything = {} } = LISTS[list]!;
  const PAGE = `query ($filter: ${type}Filter, $order: Order, $first: Int, $after: String, $last: Int, $before: String) {
    page: ${list}(filter: $filter, order: $order, first: $first, after: $after, last: $last, before: $before) {
      edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
    }
  }`;
  const STREAM = `subscription ($filter: ${type}Filter, $after: String) { ${list}(filter: $filter, after: $after) { cursor nodes { id } } }`;
  let nodes: Loose[];
  const expectedIds = (filter: Loose) =>
    nodes.filter((node) => matches(list, filter, node)).map(({ id }) => id);

  beforeAll(async () => {
    nodes = await sextant.all(
      `query ($filter: ${type}Filter, $after: String) {
        ${list}(filter: $filter, first: 200, order: ASC, after: $after) { nodes { id ${selection} } pageInfo { hasNextPage endCursor } }
      }`,
      { filter: everything },
    );
    expect(nodes.length).toBeGreaterThan(30);
  });

  test('paging gives each match once, in order, and tells the truth about what follows', async () => {
    const walks = fc.tuple(
      filters(list, nodes),
      fc.constantFrom('ASC', 'DESC'),
      fc.boolean(),
      fc.integer({ min: 1, max: 6 }),
    );
    await fc.assert(
      fc.asyncProperty(walks, async ([filter, order, forwards, pages]) => {
        const expected = order === 'ASC' ? expectedIds(filter) : expectedIds(filter).reverse();
        const size = Math.min(200, Math.max(1, Math.ceil(expected.length / pages)));
        const seen: string[] = [];
        for (let cursor = null, more = true; more;) {
          const window: object = forwards ? { first: size, after: cursor } : { last: size, before: cursor };
          const { edges, pageInfo } = (await sextant.query(PAGE, { filter, order, ...window })).page;
          expect(forwards ? pageInfo.hasPreviousPage : pageInfo.hasNextPage).toBe(seen.length > 0);
          seen[forwards ? 'push' : 'unshift'](...edges.map(({ node }: Loose) => node.id));
          more = forwards ? pageInfo.hasNextPage : pageInfo.hasPreviousPage;
          expect(more).toBe(seen.length < expected.length);
          cursor = forwards ? pageInfo.endCursor : pageInfo.startCursor;
        }
        expect(seen).toEqual(expected);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test('any two records serve as cursors, whether or not they match', async () => {
    const place = fc.nat(nodes.length - 1);
    await fc.assert(
      fc.asyncProperty(filters(list, nodes), place, place, fc.boolean(), async (filter, a, b, ascending) => {
        const [low, high] = a < b ? [a, b] : [b, a];
        const matching = new Set(expectedIds(filter));
        const between = nodes
          .slice(low + 1, high)
          .map(({ id }) => id)
          .filter((id) => matching.has(id));
        const [after, before] = ascending ? [nodes[low].id, nodes[high].id] : [nodes[high].id, nodes[low].id];
        const { page } = await sextant.query(PAGE, {
          filter,
          order: ascending ? 'ASC' : 'DESC',
          first: 7,
          after,
          before,
        });
        expect(page.edges.map(({ cursor }: Loose) => cursor)).toEqual(
          (ascending ? between : between.reverse()).slice(0, 7),
        );
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  test('a stream, which matches the newest ledgers in memory, agrees with the index', async () => {
    const recent = nodes.filter(({ ledgerSequence }) => ledgerSequence > chain.sequence - 3);
    await fc.assert(
      fc.asyncProperty(filters(list, recent), fc.integer({ min: 1, max: 3 }), async (drawn, ledgers) => {
        const filter = { ...drawn, fromLedger: chain.sequence - ledgers + 1, toLedger: chain.sequence };
        const stream = sextant.subscribe(STREAM, { filter });
        const seen: string[] = [];
        const drain = async () => {
          for (;;) seen.push(...(await stream.next()).nodes.map(({ id }: Loose) => id));
        };
        await expect(drain()).rejects.toThrow('The subscription ended');
        expect(seen).toEqual(expectedIds(filter));
      }),
      { seed: 3, numRuns: 15 },
    );
  });
});

test('a pair turns each trade its way', async () => {
  const TRADES = `query ($pair: AssetPair) { trades(first: 5, filter: { pair: $pair }) {
    nodes { id baseAsset { id } counterAsset { id } baseAmount counterAmount baseIsSeller price { n d } }
  } }`;
  const [{ baseAsset, counterAsset }] = (await sextant.query(TRADES)).trades.nodes;
  const one = (await sextant.query(TRADES, { pair: { base: baseAsset.id, counter: counterAsset.id } })).trades
    .nodes;
  const other = (await sextant.query(TRADES, { pair: { base: counterAsset.id, counter: baseAsset.id } }))
    .trades.nodes;
  expect(one.map((trade: Loose) => trade.baseAsset)).toEqual(Array.from({ length: 5 }, () => baseAsset));
  expect(other).toEqual(
    one.map((trade: Loose) => ({
      id: trade.id,
      baseAsset: counterAsset,
      counterAsset: baseAsset,
      baseAmount: trade.counterAmount,
      counterAmount: trade.baseAmount,
      baseIsSeller: !trade.baseIsSeller,
      price: { n: trade.price.d, d: trade.price.n },
    })),
  );
});

test('a list under a parent is the root list narrowed to it, and both filters hold', async () => {
  const payment = (
    await sextant.query(
      '{ operations(first: 1, filter: { types: [PAYMENT] }) { nodes { ledgerSequence ... on PaymentOperation { from { id } to { id } asset { id } } } } }',
    )
  ).operations.nodes[0];
  const { account, asset, ledger, operations } = await sextant.query(
    `query ($from: Address!, $to: Address!, $asset: AssetId!, $ledger: Int!) {
      account(id: $from) { operations(first: 200, filter: { addresses: [$to] }) { nodes { id } } }
      operations(first: 200, filter: { addresses: [$from] }) { nodes { id participants } }
      asset(id: $asset) { operations(filter: { types: [PAYMENT] }) { nodes { ... on PaymentOperation { asset { id } } } } }
      ledger(sequence: $ledger) {
        operationCount all: operations(first: 200, filter: { fromLedger: 2 }) { nodes { id } }
        none: operations(filter: { toLedger: 3 }) { nodes { id } }
      }
    }`,
    { from: payment.from.id, to: payment.to.id, asset: payment.asset.id, ledger: payment.ledgerSequence },
  );
  const shared = operations.nodes.filter(({ participants }: Loose) => participants.includes(payment.to.id));
  expect(account.operations.nodes).toEqual(shared.map(({ id }: Loose) => ({ id })));
  expect(new Set(asset.operations.nodes.map((node: Loose) => node.asset.id))).toEqual(
    new Set([payment.asset.id]),
  );
  expect([ledger.all.nodes.length, ledger.none.nodes.length]).toEqual([ledger.operationCount, 0]);
});

// A search widens over partitions step by step, which takes statements of its own.
describe('in one partition', () => {
  let whole: ServedChain;
  beforeAll(async () => {
    whole = await serveChain(chain);
  });
  afterAll(() => whole.stop());

  // A page takes two statements, and each relation one more.
  test.each([
    [
      'operations(first: N) { nodes { id transaction { hash operations { nodes { id effects { nodes { id } } } } } } }',
      5,
    ],
    [
      'effects(first: N) { nodes { operation { id } ledger { hash } transaction { trades { nodes { id } } } } }',
      6,
    ],
    [
      'ledgers(first: N) { nodes { transactions(first: 3) { nodes { ledger { hash } events { nodes { id } } } } } }',
      6,
    ],
    ['transactions(first: N) { nodes { sourceAccount { transactions(first: 2) { nodes { id } } } } }', 5],
  ])('%s takes %i statements however long the page', async (query, statements) => {
    const count = () => statementsOf(whole);
    for (const size of [2, 25]) {
      // The gateway also polls the head, so the least of a few tries is the query's own.
      const tries: number[] = [];
      while (tries.length < 4) {
        const idle = -(await count()) + (await count());
        const before = await count();
        await whole.query(`{ ${query.replace('N', String(size))} }`);
        tries.push((await count()) - before - idle);
      }
      expect(tries.sort((a, b) => a - b)[1]).toBe(statements);
    }
  });
});
