// Activity, tokens' display, search and counts, on one chain that has every kind of operation.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, Chain, op, poolId, Token, TOKEN_WASM, tokenDeployment } from '../../src/simulator/index.ts';
import { hexId, muxedAddress } from '../../src/stellar/address.ts';
import { everyOperation } from '../simulator/every-operation.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const [ann, ben, maker, mint, patron] = ['ann', 'ben', 'maker', 'mint', 'patron'].map(account) as [
  string,
  string,
  string,
  string,
  string,
];
const GEM = `GEM:${mint}`;
const muxed = muxedAddress(ben, 7n);

const chain = new Chain();
everyOperation(chain);
chain.fund([ann, ben, maker, mint, patron]);
chain.issue(GEM, [ann, ben, maker], '1000');
chain.run(ann, op.uploadWasm(TOKEN_WASM));
chain.run(
  ann,
  op.deploy(ann, {
    ...tokenDeployment({ name: 'Points', symbol: 'PTS', decimals: 2, admin: ann }),
    salt: 'points',
  }),
);
const points = new Token(chain.contractId(ann, 'points'));
chain.run(ann, op.invoke(points.mint(ann, 1000n)));

const route = { sendAsset: 'native', destAsset: GEM, sendAmount: '10' };
const one = (transaction: Parameters<Chain['submit']>[0]) =>
  chain.submit(transaction).close().transactions[0]!;
const offered = chain.run(
  maker,
  op.manageSellOffer({ selling: GEM, buying: 'native', amount: '100', price: 2 }),
);
const done = {
  offered,
  paid: chain.run(ann, op.payment(muxed, GEM, '5')),
  swapped: chain.run(ann, op.pathPaymentStrictSend({ ...route, destination: ann })),
  routed: chain.run(ann, op.pathPaymentStrictSend({ ...route, destination: ben })),
  failed: one({ source: ann, operations: [op.payment(ben, GEM, '99999')] }),
  bumped: one({ source: ann, feeBump: { source: patron }, operations: [op.payment(ben, GEM, '1')] }),
  issued: chain.run(mint, op.payment(ann, GEM, '1')),
  pooled: chain.run(
    maker,
    op.changeTrust(['native', GEM]),
    op.liquidityPoolDeposit(['native', GEM], ['20', '10']),
  ),
  pointed: chain.run(ann, op.invoke(points.transfer(ann, ben, 250n))),
  mixed: chain.run(ann, op.payment(ben, GEM, '1'), op.from(ben, op.payment(ann, 'native', '2'))),
};
for (let i = 0; i < 11; i++) chain.run(patron, ...Array.from({ length: 100 }, () => op.bumpSequence(0n)));

let sextant: ServedChain;
beforeAll(async () => {
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

const ROW = `id address kind successful counterparty fee transaction { hash }
  changes { token { id } asset { id } units amount display { symbol } }`;
const activityOf = (filter: object, order = 'ASC') =>
  sextant.all(
    `query ($filter: ActivityFilter, $after: String) { activity(filter: $filter, first: 40, order: ${order}, after: $after) {
      nodes { ${ROW} } pageInfo { hasNextPage endCursor } } }`,
    { filter },
  );

test("every account's rows are its part of all rows, one for each transaction, and sum to its balances", async () => {
  const all = await activityOf({});
  const { accounts } = await sextant.query('{ accounts(first: 200) { nodes { id } } }');
  // The root account's lumens came from no transaction.
  const root = all[0].address;
  expect(accounts.nodes.length).toBeGreaterThan(7);
  for (const { id } of accounts.nodes.filter(({ id }: Loose) => id !== root)) {
    const rows = await activityOf({ address: id }, 'DESC');
    expect(rows.toReversed()).toEqual(all.filter(({ address }) => address === id));
    expect(new Set(rows.map(({ transaction }) => transaction.hash)).size).toBe(rows.length);
    const changes = rows.flatMap((row) => row.changes).filter(({ asset }) => asset);
    for (const [asset, parts] of Map.groupBy(changes, (change) => change.asset.id))
      expect(
        parts.reduce((sum, { units }) => sum + BigInt(units), 0n),
        asset,
      ).toBe(chain.balance(id, asset) ?? 0n);
  }
});

const PATH_FEE = '-10.0000100 XLM';
test.for<[keyof typeof done, string, string | null, string | null, string[]]>([
  ['offered', maker, 'OFFER', null, ['-0.0000100 XLM']],
  ['paid', ann, 'SENT', muxed, ['-0.0000100 XLM', '-5.0000000 GEM']],
  ['paid', ben, 'RECEIVED', ann, ['5.0000000 GEM']],
  ['paid', muxed, 'RECEIVED', ann, ['5.0000000 GEM']],
  ['swapped', ann, 'SWAP', null, [PATH_FEE, '5.0000000 GEM']],
  ['swapped', maker, 'OFFER_FILLED', ann, ['10.0000000 XLM', '-5.0000000 GEM']],
  ['routed', ann, 'SENT', ben, [PATH_FEE]],
  ['failed', ann, 'FAILED', null, ['-0.0000100 XLM']],
  ['failed', ben, null, null, []],
  ['bumped', patron, 'FEE', null, ['-0.0000200 XLM']],
  ['bumped', ann, 'SENT', ben, ['-1.0000000 GEM']],
  ['issued', ann, 'RECEIVED', mint, ['1.0000000 GEM']],
  ['issued', mint, 'SENT', ann, ['-0.0000100 XLM']],
  ['pooled', maker, 'POOL_DEPOSIT', poolId('native', GEM), ['-20.0000200 XLM', '-10.0000000 GEM']],
  ['pointed', ben, 'RECEIVED', ann, ['2.50 PTS']],
  ['pointed', points.contract, 'CONTRACT_CALL', ann, []],
  ['mixed', ben, 'MIXED', ann, ['-2.0000000 XLM', '1.0000000 GEM']],
])('%s is for %s: %s', async ([name, address, kind, counterparty, changes]) => {
  const rows = await activityOf({ address, transactionHashes: [done[name].hash] });
  const shown = rows.map((row) => [
    row.kind,
    row.successful,
    row.counterparty,
    row.changes.map(({ amount, display }: Loose) => `${amount} ${display.symbol}`),
  ]);
  expect(shown).toEqual(kind ? [[kind, kind !== 'FAILED', counterparty, changes]] : []);
});

test('it is under accounts and contracts, leaves out failures if told, and streams', async () => {
  const ids = (nodes: Loose[]) => nodes.map(({ id }) => id);
  const rows = await activityOf({ address: ann });
  const data = await sextant.query(`{
    account(id: "${ann}") { activity(first: 200, order: ASC, filter: { outcome: SUCCESSFUL }) { nodes { id } } }
    contract(id: "${points.contract}") { activity { totalCount } }
    node(nodeId: "Activity:${rows[3].id}") { ... on Activity { ${ROW} } } }`);
  expect(ids(data.account.activity.nodes)).toEqual(ids(rows.filter(({ successful }) => successful)));
  expect([data.contract.activity.totalCount, data.node]).toEqual([3, rows[3]]);

  const before = await activityOf({ address: maker });
  const stream = sextant.subscribe(
    `subscription { activity(filter: { address: "${maker}" }, after: "0") { cursor nodes { ${ROW} } } }`,
  );
  expect((await stream.take(before.length)).nodes).toEqual(before);
  chain.run(ben, op.manageSellOffer({ selling: 'native', buying: GEM, amount: '2', price: [1, 2] }));
  await sextant.catchUp();
  expect((await stream.take(1)).nodes).toMatchObject([
    { kind: 'OFFER_FILLED', counterparty: ben, fee: '0.0000000' },
  ]);
  stream.close();
});

test('every token has a display, also where its contract was never deployed', async () => {
  const { transfers } = await sextant.query(`{ transfers(first: 200, filter: { includeFees: true }) { nodes {
    display { symbol name decimals } token { display { symbol name decimals } } } } }`);
  for (const { display, token } of transfers.nodes) expect(token.display).toEqual(display);
  expect(transfers.nodes.map(({ display }: Loose) => display)).toEqual(
    expect.arrayContaining([
      { symbol: 'XLM', name: 'Stellar Lumens', decimals: 7 },
      { symbol: 'GEM', name: 'GEM', decimals: 7 },
      { symbol: 'PTS', name: 'Points', decimals: 2 },
    ]),
  );
});

test('search finds what a text names', async () => {
  const find = async (text: string) =>
    (
      await sextant.query(`query ($text: String!) { search(text: $text) { ... on Node { nodeId } } }`, {
        text,
      })
    ).search.map(({ nodeId }: Loose) => nodeId);
  const { transaction } = await sextant.query(`{ transaction(hash: "${done.paid.hash}") {
    id nodeId ledger { id nodeId hash sequence } operations { nodes { id nodeId } } effects { nodes { id } } } }`);
  const { ledger, operations, effects } = transaction;
  const pool = poolId('native', GEM);
  const cases: [string, string[]][] = [
    [` 0x${done.paid.hash.toUpperCase()}\n`, [transaction.nodeId]],
    [transaction.id, [transaction.nodeId]],
    [ledger.hash, [ledger.nodeId]],
    [ledger.id, [ledger.nodeId]],
    [`#${ledger.sequence}`, [ledger.nodeId]],
    [operations.nodes[0].id, [operations.nodes[0].nodeId]],
    [effects.nodes[0].id, [operations.nodes[0].nodeId]],
    [`“${ann.toLowerCase()}\u200b”`, [`Account:${ann}`]],
    [muxed, [`Account:${muxed}`]],
    [points.contract, [`Contract:${points.contract}`]],
    [hexId(pool), [`LiquidityPool:${hexId(pool)}`]],
    ['ge', [`Asset:${GEM}`]],
    [`GEM-${mint}`, [`Asset:${GEM}`]],
    ['xlm', ['Asset:native']],
    ...['', "'; --", '\0', '9'.repeat(19), '2147483648', 'f'.repeat(64), ann.slice(1)].map(
      (text): [string, string[]] => [text, []],
    ),
  ];
  for (const [text, found] of cases) expect(await find(text), text).toEqual(found);
  expect(await find(String(offered.offerIds[0]))).toContain(`Offer:${offered.offerIds[0]}`);
  expect(await sextant.query(`{ ledgerByHash(hash: "${ledger.hash}") { sequence } }`)).toEqual({
    ledgerByHash: { sequence: ledger.sequence },
  });
});

test('a count covers all pages, and says when it stopped', async () => {
  const { ledgers } = await sextant.query('{ ledgers(first: 3) { pageInfo { endCursor } } }');
  const COUNT = '{ totalCount totalCountIsExact }';
  expect(
    await sextant.query(`{ ledgers(first: 1, after: "${ledgers.pageInfo.endCursor}") ${COUNT} operations ${COUNT}
      asset(id: "${GEM}") { holders(first: 0) ${COUNT} } }`),
  ).toEqual({
    ledgers: { totalCount: chain.ledgers.length, totalCountIsExact: true },
    operations: { totalCount: 1000, totalCountIsExact: false },
    asset: { holders: { totalCount: 3, totalCountIsExact: true } },
  });
});
