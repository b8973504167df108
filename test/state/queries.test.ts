import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, ACCOUNT_FLAGS, AssetContract, Chain, op, poolId } from '../../src/simulator/index.ts';
import { hexId, muxedAddress } from '../../src/stellar/address.ts';
import { MAX_INT64 } from '../../src/stellar/amount.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { statementsOf } from '../support/metrics.ts';

const [alice, bob, carol, dave, issuer] = ['alice', 'bob', 'carol', 'dave', 'issuer'].map(account) as [
  string,
  string,
  string,
  string,
  string,
];
const [USD, USD1, BIG, XLM] = [`USD:${issuer}`, `USD1:${issuer}`, `BIG:${issuer}`, 'native'];
const pool = poolId(USD, XLM);
const chain = new Chain();
chain.fund([alice, bob, dave, issuer], '1000');
chain.run(issuer, op.setOptions({ setFlags: ACCOUNT_FLAGS.authRevocable }));
chain.issue(USD, [alice, bob, dave], '100');
chain.issue(USD1, [bob], 1n);
chain.issue(BIG, [bob, dave], MAX_INT64);
chain.run(issuer, op.allowTrust(dave, USD, 0));
chain.run(
  alice,
  op.manageData('a\0\xff', Buffer.from([0, 255])),
  op.setOptions({ homeDomain: 'x\0y', signer: { key: bob, weight: 3 } }),
);
chain.run(bob, ...op.sponsoring(carol, op.createAccount(carol, '0'), op.from(carol, op.changeTrust(USD))));
chain.run(dave, op.setOptions({ masterWeight: 0, signer: { key: bob, weight: 1 } }));
const ask = { selling: USD, buying: XLM, amount: '10' };
const offers = chain.run(alice, ...[2, 3, 4].map((price) => op.manageSellOffer({ ...ask, price }))).offerIds;
chain.run(bob, op.manageBuyOffer({ selling: XLM, buying: USD, amount: '4', price: 2 }));
chain.run(alice, op.manageSellOffer({ ...ask, price: 5, offerId: offers[1] }));
chain.run(alice, op.manageSellOffer({ ...ask, amount: 0n, price: 5, offerId: offers[1] }));
chain.run(bob, op.manageBuyOffer({ selling: XLM, buying: USD, amount: '7', price: 4 }));
chain.run(bob, op.changeTrust([USD, XLM]), op.liquidityPoolDeposit([USD, XLM], ['20', '80']));
const predicate = { type: 'claimPredicateBeforeAbsoluteTime', value: MAX_INT64 } as const;
const [gift] = chain.run(
  bob,
  op.createClaimableBalance(USD, '5', [{ destination: alice, predicate }, carol]),
).balanceIds;
const gifts = chain.run(
  dave,
  ...[1, 2, 3].map(() => op.createClaimableBalance(XLM, '1', [alice])),
).balanceIds;
chain.run(issuer, op.deployAssetContract(USD));
chain.run(issuer, op.invoke(new AssetContract(chain.network, USD).mint(chain.contractId(alice, 'any'), '3')));

let sextant: ServedChain;
beforeAll(async () => void (sextant = await serveChain(chain)));
afterAll(() => sextant.stop());

const one = async (query: string) => Object.values<Loose>(await sextant.query(`{ ${query} }`))[0];
const codeOf = async (query: string) => (await sextant.request(`{ ${query} }`)).errors?.[0].extensions.code;

/** Reads a list two at a time, in both orders. */
async function ids(list: string, filter: string) {
  const read = async (order: string) => {
    const nodes = await sextant.all(`query ($after: String) {
      ${list}(filter: { ${filter} }, first: 2, after: $after, order: ${order}) { nodes { id } pageInfo { hasNextPage endCursor } }
    }`);
    return nodes.map(({ id }) => id);
  };
  const ascending = await read('ASC');
  expect(await read('DESC')).toEqual(ascending.toReversed());
  return ascending;
}

describe('accounts', () => {
  test('state has signers, data, reserves and what can be spent, NUL and all', async () => {
    const { state } = await one(`account(id: "${muxedAddress(alice, 1n)}") { state {
      id homeDomain subentryCount minimumBalance signers { key weight } data { name nameBytes value }
      balances { asset { id } balance spendable sellingLiabilities buyingLiabilities isAuthorized }
      asOf { ledger coverage scope }
    } }`);
    expect(state).toEqual({
      id: alice,
      homeDomain: 'x\0y',
      subentryCount: 4,
      minimumBalance: '3.0000000',
      signers: [
        { key: bob, weight: 3 },
        { key: alice, weight: 1 },
      ],
      data: [{ name: 'a\0\ufffd', nameBytes: 'YQD/', value: 'AP8=' }],
      balances: [
        {
          asset: { id: USD },
          balance: '89.0000000',
          spendable: '80.0000000',
          sellingLiabilities: '9.0000000',
          buyingLiabilities: '0.0000000',
          isAuthorized: true,
        },
        {
          asset: { id: XLM },
          balance: '1023.9999300',
          spendable: '1020.9999300',
          sellingLiabilities: '0.0000000',
          buyingLiabilities: '36.0000000',
          isAuthorized: null,
        },
      ],
      asOf: { ledger: chain.sequence, coverage: 'PARTIAL', scope: 'ALL' },
    });
  });

  test('a sponsored account needs no reserve, and a frozen trustline cannot be spent', async () => {
    expect(
      await one(`account(id: "${carol}") { state { minimumBalance numSponsored sponsor { id } } }`),
    ).toEqual({
      state: { minimumBalance: '0.0000000', numSponsored: 3, sponsor: { id: bob } },
    });
    expect(await one(`account(id: "${dave}") { balance(asset: "${USD}") { balance spendable } }`)).toEqual({
      balance: { balance: '100.0000000', spendable: '0.0000000' },
    });
    expect(await one(`account(id: "${account('nobody')}") { state { id } balance { balance } }`)).toEqual({
      state: null,
      balance: null,
    });
  });

  test('each filter, and filters together', async () => {
    expect(await ids('accounts', `ids: ["${bob}", "${alice}", "${account('nobody')}"]`)).toEqual(
      [alice, bob].sort(),
    );
    expect(await ids('accounts', 'ids: []')).toEqual([]);
    expect(await ids('accounts', `signer: "${bob}"`)).toEqual([alice, bob, dave].sort());
    expect(await ids('accounts', `signer: "${dave}"`)).toEqual([]);
    expect(await ids('accounts', `sponsor: "${bob}"`)).toEqual([carol]);
    expect(await ids('accounts', `asset: "${USD}"`)).toEqual([alice, bob, carol, dave].sort());
    expect(await ids('accounts', `liquidityPoolId: "${hexId(pool)}"`)).toEqual([bob]);
    expect(await ids('accounts', `asset: "${BIG}", signer: "${bob}"`)).toEqual([bob, dave].sort());
    expect(await ids('accounts', 'asset: "native"')).toHaveLength(6);
  });
});

describe('assets', () => {
  test('statistics count every place where an asset is held, past 64 bits', async () => {
    const kinds = '{ authorized authorizedToMaintainLiabilities unauthorized }';
    const stats = `stats { accounts ${kinds} balances ${kinds} numClaimableBalances claimableBalancesAmount numLiquidityPools
      liquidityPoolsAmount numContracts contractsAmount contractLive flags { authRevocable } }`;
    expect((await one(`asset(id: "${USD}") { ${stats} }`)).stats).toEqual({
      accounts: { authorized: 3, authorizedToMaintainLiabilities: 0, unauthorized: 1 },
      balances: {
        authorized: '175.0000000',
        authorizedToMaintainLiabilities: '0.0000000',
        unauthorized: '100.0000000',
      },
      numClaimableBalances: 1,
      claimableBalancesAmount: '5.0000000',
      numLiquidityPools: 1,
      liquidityPoolsAmount: '20.0000000',
      numContracts: 1,
      contractsAmount: '3.0000000',
      contractLive: true,
      flags: { authRevocable: true },
    });
    expect((await one(`asset(id: "${BIG}") { ${stats} }`)).stats.balances.authorized).toBe(
      '1844674407370.9551614',
    );
    expect((await one(`asset(id: "NONE:${issuer}") { ${stats} }`)).stats).toBeNull();
  });

  test('they are listed by code and issuer, and their holders by balance', async () => {
    expect(await ids('assets', `issuer: "${issuer}"`)).toEqual([BIG, USD1, USD]);
    expect(await ids('assets', 'code: "USD"')).toEqual([USD]);
    const holders = await sextant.all(
      `query ($after: String) { asset(id: "${USD}") { holders(first: 3, after: $after) {
        nodes { account { id } } pageInfo { hasNextPage endCursor } } } }`,
      {},
      ({ asset }) => asset.holders,
    );
    expect(holders.map((holder) => holder.account.id)).toEqual([dave, alice, bob, carol]);
  });
});

describe('offers, pools and claimable balances', () => {
  test("Horizon's filters", async () => {
    const open = [String(offers[2])];
    expect(await ids('offers', `seller: "${alice}", selling: "${USD}", buying: "XLM"`)).toEqual(open);
    expect(await ids('offers', `buying: "${USD}"`)).toEqual([]);
    for (const filter of [`reserves: ["${USD}"]`, `reserves: ["${USD}", "XLM"]`, `account: "${bob}"`])
      expect(await ids('liquidityPools', filter)).toEqual([hexId(pool)]);
    for (const filter of [
      `reserves: ["${USD}", "${BIG}"]`,
      `reserves: ["${USD}", "XLM", "${BIG}"]`,
      `account: "${alice}"`,
    ])
      expect(await ids('liquidityPools', filter)).toEqual([]);
    const later = gifts.map(hexId).sort();
    expect(await ids('claimableBalances', `claimant: "${alice}"`)).toEqual([hexId(gift!), ...later]);
    expect(await ids('claimableBalances', `claimant: "${alice}", asset: "native"`)).toEqual(later);
    expect(await ids('claimableBalances', `sponsor: "${bob}"`)).toEqual([hexId(gift!)]);
    const shared = await one(
      `account(id: "${alice}") { claimableBalances(filter: { claimant: "${carol}" }) { nodes { address } } }`,
    );
    expect(shared.claimableBalances.nodes).toEqual([{ address: gift }]);
  });

  test('a predicate may end at 2^63 - 1', async () => {
    const { claimants } = await one(
      `claimableBalance(id: "${hexId(gift!)}") { claimants { predicate { absBefore absBeforeEpoch } } }`,
    );
    expect(claimants[0].predicate).toEqual({ absBefore: null, absBeforeEpoch: '9223372036854775807' });
  });

  test("an offer's life outlasts it", async () => {
    const life = async (id: bigint | undefined) =>
      (await one(`offerChanges(offerId: ${id}, order: ASC) { nodes { type amount } }`)).nodes.map(
        ({ type, amount }: Loose) => `${type} ${Number(amount)}`,
      );
    expect(await life(offers[0])).toEqual(['CREATED 10', 'PARTIALLY_FILLED 6', 'FILLED 0']);
    expect(await life(offers[1])).toEqual(['CREATED 10', 'CHANGED 10', 'CANCELLED 0']);
    expect(await one(`offer(id: ${offers[0]}) { id }`)).toBeNull();
  });

  test('relations lead to history and back', async () => {
    const offer = await one(`offer(id: ${offers[2]}) {
      trades { nodes { baseOffer { amount } counterOffer { id } baseLiquidityPool { id } } }
      changes(last: 1) { nodes { operation { ... on ManageSellOfferOperation { restingOffer { id } offer { id } } } } }
    }`);
    expect(offer.trades.nodes).toEqual([
      { baseOffer: { amount: '9.0000000' }, counterOffer: null, baseLiquidityPool: null },
    ]);
    expect(offer.changes.nodes).toEqual([
      { operation: { restingOffer: { id: String(offers[2]) }, offer: null } },
    ]);
    const { operations, holders } = await one(`liquidityPool(id: "${pool}") {
      holders { nodes { balance } }
      operations(first: 1) { nodes { ... on LiquidityPoolDepositOperation { liquidityPool { totalShares } } } }
    }`);
    expect([operations.nodes, holders.nodes]).toEqual([
      [{ liquidityPool: { totalShares: '40.0000000' } }],
      [{ balance: '40.0000000' }],
    ]);
    const balance = await one(`claimableBalance(id: "${gift}") {
      operations { nodes { ... on CreateClaimableBalanceOperation { claimableBalance { address } } } }
    }`);
    expect(balance.operations.nodes).toEqual([{ claimableBalance: { address: gift } }]);
  });
});

test.each([
  ['offers(after: "x") { nodes { id } }', 'INVALID_CURSOR'],
  ['offers(after: "9223372036854775808") { nodes { id } }', 'INVALID_CURSOR'],
  ['claimableBalances(after: "5") { nodes { id } }', 'INVALID_CURSOR'],
  ['assets(filter: { code: "a\\u0000" }) { nodes { id } }', 'BAD_USER_INPUT'],
  ['accounts(filter: { signer: "" }) { nodes { id } }', 'BAD_USER_INPUT'],
  [`offers(filter: { seller: "${pool}" }) { nodes { id } }`, 'BAD_USER_INPUT'],
  [`claimableBalance(id: "${alice}") { id }`, 'BAD_USER_INPUT'],
  ['offer(id: "1e3") { id }', 'BAD_USER_INPUT'],
  ['offer(id: "9999999999999999999") { id }', undefined],
  ['asset(id: "native") { holders { nodes { balance } } }', 'BAD_USER_INPUT'],
])('%s gives %s', async (query, code) => {
  expect(await codeOf(query)).toBe(code);
});

describe('as ledgers close', () => {
  test('fee statistics are for each operation, over five ledgers', async () => {
    const pay = op.payment(alice, XLM, 1n);
    chain.closeUntil(chain.sequence + 5);
    chain
      .submit({ source: bob, operations: [pay, pay], fee: 1001 })
      .submit({ source: alice, operations: [pay], fee: 700 });
    chain.close({ baseFee: 300 });
    chain.submit({ source: bob, operations: Array.from({ length: 27 }, () => pay), fee: 2700 }).close();
    await sextant.catchUp();
    const spread = '{ min mode p30 p40 p70 max }';
    expect(
      await one(
        `feeStats { lastLedger lastLedgerBaseFee ledgerCapacityUsage feeCharged ${spread} maxFee ${spread} }`,
      ),
    ).toEqual({
      lastLedger: chain.sequence,
      lastLedgerBaseFee: '100',
      ledgerCapacityUsage: '0.01',
      feeCharged: { min: '100', mode: '300', p30: '100', p40: '300', p70: '300', max: '300' },
      maxFee: { min: '100', mode: '100', p30: '100', p40: '500', p70: '700', max: '700' },
    });
  });

  test('subscribers hear of their own account only, and share their reads', async () => {
    const erin = account('erin');
    const watch = (id: string) =>
      sextant.subscribe(`subscription { account(id: "${id}") { sequence balances { balance } } }`);
    const watchers = [watch(erin), ...Array.from({ length: 40 }, (_, i) => watch(account(`idle ${i}`)))];
    try {
      for (const watcher of watchers) expect(await watcher.next()).toBeNull();
      const [before, started] = [await statementsOf(sextant), Date.now()];
      chain.fund([erin], '50');
      await sextant.catchUp();
      const created = await watchers[0]!.next();
      expect(created.balances).toEqual([{ balance: '50.0000000' }]);
      // The head is polled once a second.
      expect((await statementsOf(sextant)) - before).toBeLessThan(20 + (Date.now() - started) / 1000);

      chain.run(bob, op.payment(alice, XLM, '1'));
      await sextant.catchUp();
      chain.submit({ source: erin, operations: [op.accountMerge(bob)] });
      chain.submit({ source: bob, operations: [op.createAccount(erin, '7')] }).close();
      await sextant.catchUp();
      expect(await watchers[0]!.next(), 'merged and created again in one ledger').toEqual({
        sequence: String(BigInt(chain.sequence) << 32n),
        balances: [{ balance: '7.0000000' }],
      });
    } finally {
      for (const watcher of watchers) watcher.close();
    }
  });

  test('a raised base reserve raises minimum balances, and an asset that nobody holds is unlisted', async () => {
    chain.run(bob, op.payment(issuer, USD1, 1n), op.changeTrust(USD1, 0n));
    chain.run(issuer, op.allowTrust(alice, USD, 0));
    chain.close({ upgrade: { baseReserve: 10_000_000 } });
    await sextant.catchUp();
    expect((await one(`account(id: "${alice}") { state { minimumBalance } }`)).state.minimumBalance).toBe(
      '5.0000000',
    );
    expect(await ids('assets', '')).toEqual([BIG, USD]);
    expect((await one(`offerChanges(offerId: ${offers[2]}, first: 1) { nodes { type } }`)).nodes).toEqual([
      { type: 'REMOVED' },
    ]);
  });
});
