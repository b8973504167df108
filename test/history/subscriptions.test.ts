import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { formatAmount } from '../../src/stellar/amount.ts';
import { toid } from '../../src/stellar/toid.ts';
import { graphql } from '../generated/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { statementsOf } from '../support/metrics.ts';
import { ingestLedgers, startSextant } from '../support/sextant.ts';

const PAYMENTS = graphql(`
  subscription Payments($to: Address!, $after: String) {
    transactions(filter: { addresses: [$to] }, after: $after) {
      cursor
      nodes {
        hash
      }
    }
  }
`);

const alice = account('alice');
const chain = new Chain({ firstLedger: 100 });
let sextant: ServedChain;

function newAccount(name: string) {
  return {
    to: account(name),
    create: () => ({ hash: chain.run(alice, op.createAccount(account(name), '10')).hash }),
  };
}
const pay = (to: string) => ({ hash: chain.run(alice, op.payment(to, 'native', '1')).hash });

beforeAll(async () => {
  chain.fund([alice]);
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

// `serve` and `ingest` are separate processes throughout.
describe.each(['ws', 'sse'] as const)('over %s', (transport) => {
  test('a replay goes live with no gap and no repeat, and resumes from any batch', async () => {
    const { to, create } = newAccount(`replay ${transport}`);
    const past = [create(), ...Array.from({ length: 6 }, () => pay(to))];
    await sextant.catchUp();
    const stream = sextant.subscribe(PAYMENTS, { to, after: '0' }, transport);
    expect((await stream.next()).nodes).toEqual([]);
    const replayed = await stream.take(past.length);
    expect(replayed.nodes).toEqual(past);

    const live = [pay(to), pay(to)];
    await sextant.catchUp();
    expect((await stream.take(2)).nodes).toEqual(live);
    stream.close();

    const resumed = sextant.subscribe(PAYMENTS, { to, after: replayed.cursor }, transport);
    expect((await resumed.take(2)).nodes).toEqual(live);
    resumed.close();
  });

  test('a subscriber that drops before its first match misses nothing, even on a new server', async () => {
    const { to, create } = newAccount(`dropped ${transport}`);
    const stream = sextant.subscribe(PAYMENTS, { to }, transport);
    const { cursor, nodes } = await stream.next();
    expect(nodes).toEqual([]);
    stream.close();

    const missed = [create(), pay(to)];
    await sextant.catchUp();
    const restarted = await startSextant(['serve', '--database-url', sextant.databaseUrl]);
    try {
      expect((await restarted.subscribe(PAYMENTS, { to, after: cursor }, transport).take(2)).nodes).toEqual(
        missed,
      );
    } finally {
      await restarted.stop();
    }
  });

  test('a cursor from before the oldest ledger is refused, naming that ledger', async () => {
    const stream = sextant.subscribe(PAYMENTS, { to: alice, after: String(toid(50, 1)) }, transport);
    const { errors } = await stream.next().catch((error: Loose) => error);
    expect(errors[0].extensions).toMatchObject({ code: 'HISTORY_UNAVAILABLE', oldestLedger: 100 });
  });
});

test('without a cursor, every list starts after what is already there', async () => {
  const lists = ['ledgers', 'transactions', 'operations', 'effects', 'events', 'transfers'];
  const streams = lists.map((list) => sextant.subscribe(`subscription { ${list} { cursor nodes { id } } }`));
  await Promise.all(streams.map((stream) => stream.next()));
  pay(chain.root);
  await sextant.catchUp();
  for (const [i, list] of lists.entries()) {
    const { nodes } = (
      await sextant.query(
        `{ ${list}(order: ASC, filter: { fromLedger: ${chain.sequence} }) { nodes { id } } }`,
      )
    )[list];
    expect(nodes).not.toEqual([]);
    expect((await streams[i]!.take(nodes.length)).nodes).toEqual(nodes);
    streams[i]!.close();
  }
});

test('a ledger with more matches than a batch holds arrives whole, and resumes from its middle', async () => {
  const after = String(toid(chain.sequence + 1));
  const operations = Array.from({ length: 90 }, () => op.payment(chain.root, 'native', '1'));
  for (let i = 0; i < 5; i++) chain.submit({ source: alice, operations });
  chain.close();
  await sextant.catchUp();
  const OPERATIONS = 'subscription ($after: String) { operations(after: $after) { cursor nodes { id } } }';
  const stream = sextant.subscribe(OPERATIONS, { after });
  const first = await stream.take(1);
  stream.close();
  const rest = await sextant.subscribe(OPERATIONS, { after: first.cursor }).take(250);
  expect(first.nodes).toHaveLength(200);
  expect([...first.nodes, ...rest.nodes].map(({ id }) => id)).toEqual(
    [1, 2, 3, 4, 5].flatMap((transaction) =>
      operations.map((_, i) => String(toid(chain.sequence, transaction, i + 1))),
    ),
  );
});

test('a ledger too large to hold in memory arrives whole, through reads that its subscribers share', async () => {
  const receivers = Array.from({ length: 100 }, (_, i) => account(`receiver ${i}`));
  chain.run(alice, ...receivers.map((id) => op.createAccount(id, '10')));
  await sextant.catchUp();
  const transfers = (filter: object) =>
    sextant.subscribe(
      'subscription ($filter: TransferFilter) { transfers(filter: $filter) { cursor nodes { to units } } }',
      { filter },
    );
  const own = receivers.map((id) => transfers({ addresses: [id], assets: ['native'], minUnits: '1001' }));
  const everything = transfers({});
  await Promise.all([everything, ...own].map((stream) => stream.next()));

  const paid = Array.from({ length: 2600 }, (_, i) => ({ to: receivers[i % 100]!, units: String(i + 1) }));
  for (const { to, units } of paid)
    chain.submit({ source: alice, operations: [op.payment(to, 'native', formatAmount(BigInt(units)))] });
  chain.close();
  const before = await statementsOf(sextant);
  await sextant.catchUp();
  expect((await everything.take(paid.length)).nodes).toEqual(paid);
  for (const [i, stream] of own.entries())
    expect((await stream.take(16)).nodes).toEqual(paid.slice(1000).filter(({ to }) => to === receivers[i]));
  expect((await statementsOf(sextant)) - before).toBeLessThan(own.length);

  chain.run(alice, op.payment(receivers[0]!, 'native', '1'));
  await sextant.catchUp();
  for (const stream of [everything, own[0]!])
    expect((await stream.take(1)).nodes).toEqual([{ to: receivers[0], units: '10000000' }]);
  for (const stream of [everything, ...own]) stream.close();
});

test('a stream with an end in time completes there', async () => {
  const toTime = new Date(chain.ledgers[2]!.closeTime * 1000).toISOString();
  const stream = sextant.subscribe(
    `subscription { ledgers(after: "0", filter: { toTime: "${toTime}" }) { cursor nodes { sequence } } }`,
  );
  expect((await stream.take(2)).nodes).toEqual([{ sequence: 100 }, { sequence: 101 }]);
  await expect(stream.take(1)).rejects.toThrow('The subscription ended');
});

test('a stream stops at a gap in history rather than pass over it, and status lists the ranges', async () => {
  const stream = sextant.subscribe(PAYMENTS, { to: alice });
  await stream.next();
  const head = chain.sequence;
  pay(chain.root);
  pay(chain.root);
  await ingestLedgers(sextant.databaseUrl, chain.network.passphrase, chain.ledgers.slice(-1));
  const { errors } = await stream.take(1).catch((error: Loose) => error);
  expect(errors[0].extensions).toMatchObject({ code: 'HISTORY_UNAVAILABLE', resumesAt: head + 2 });
  expect((await sextant.query('{ status { ranges { from to } } }')).status.ranges).toEqual([
    { from: 100, to: head },
    { from: head + 2, to: head + 2 },
  ]);
});
