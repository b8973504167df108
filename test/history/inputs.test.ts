// Inputs as people have them, and the answers that depend on the time.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, AssetContract, Chain, op } from '../../src/simulator/index.ts';
import { hexId } from '../../src/stellar/address.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';

const [alice, bob, issuer] = [account('alice'), account('bob'), account('issuer')];
const USD = `USD:${issuer}`;
/** 2027-01-15T08:00:00Z. */
const START = 1_800_000_000;
const chain = new Chain({ firstLedger: 100, firstCloseTime: START });
chain.fund([alice, bob, issuer]);
chain.issue(USD, [alice, bob], '100');
chain.closeUntil(115);
const unlock = { type: 'claimPredicateBeforeAbsoluteTime', value: BigInt(START + 9000) } as const;
const claimants = [
  { destination: alice, predicate: { type: 'claimPredicateBeforeRelativeTime', value: 600n } },
  { destination: bob, predicate: { type: 'claimPredicateNot', value: unlock } },
] as const;
const balance = chain.run(alice, op.createClaimableBalance(USD, '10.5', [...claimants])).balanceIds[0]!;
chain.run(alice, op.deployAssetContract(USD));
chain
  .submit({ source: alice, fee: 900, operations: [op.payment(bob, USD, '1'), op.payment(bob, USD, '2')] })
  .close({ baseFee: 300 });
chain.run(alice, op.invoke(new AssetContract(chain.network, USD).transfer(alice, bob, '3')));

let sextant: RunningSextant;
let databaseUrl: string;
/** Ledgers 105 and 106 are missing. */
beforeAll(async () => {
  databaseUrl = await createDatabase();
  for (const part of [
    chain.ledgers.filter(({ sequence }) => sequence < 105),
    chain.ledgers.filter(({ sequence }) => sequence > 106),
  ])
    await ingestLedgers(databaseUrl, chain.network.passphrase, part);
  sextant = await startSextant(['serve', '--database-url', databaseUrl]);
});
afterAll(() => sextant?.stop());

const transfers = (filter: object) =>
  sextant.request(
    'query ($filter: TransferFilter) { transfers(filter: $filter, first: 200) { nodes { id } } }',
    { filter },
  );

test.for<[object, object]>([
  ...[`USD:${issuer.toLowerCase()}`, `USD-${issuer}-1`].map((asset): [object, object] => [
    { assets: [asset] },
    { assets: [USD] },
  ]),
  [{ to: [hexId(balance).slice(8)] }, { to: [balance] }],
])('%j means %j', async ([given, meant]) => {
  const expected = await transfers(meant);
  expect(expected.data.transfers.nodes).not.toEqual([]);
  expect(await transfers(given)).toEqual(expected);
});

test('a claimable balance is found by its bare id, and says who can claim it when', async () => {
  const id = hexId(balance).slice(8);
  const { claimableBalance } = await sextant.query(`{ claimableBalance(id: "${id}") {
    claimable byBob: claimable(by: "${bob}") claimableBy { id } between: claimable(at: ${START + 8999}) later: claimableBy(at: ${START + 9000}) { id } } }`);
  expect(claimableBalance).toEqual({
    claimable: true,
    byBob: false,
    claimableBy: [{ id: alice }],
    between: false,
    later: [{ id: bob }],
  });
  expect((await sextant.request(`{ account(id: "${id}") { id } }`)).errors[0].message).toBe(
    'The id of a liquidity pool or a claimable balance is not the address of an account.',
  );
});

test('inclusion fees leave resource fees out', async () => {
  const figures = '{ min max transactionCount ledgerCount }';
  const { feeStats } = await sextant.query(
    `{ feeStats { feeCharged { max } inclusionFee ${figures} sorobanInclusionFee ${figures} } }`,
  );
  expect(Number(feeStats.feeCharged.max)).toBeGreaterThan(300);
  expect(feeStats.inclusionFee).toEqual({ min: '100', max: '300', transactionCount: 2, ledgerCount: 10 });
  expect(feeStats.sorobanInclusionFee).toEqual({
    min: '100',
    max: '100',
    transactionCount: 2,
    ledgerCount: chain.sequence - 106,
  });
});
