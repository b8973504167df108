// Inputs as people have them, and the answers that depend on the time.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, AssetContract, Chain, op } from '../../src/simulator/index.ts';
import { hexId } from '../../src/stellar/address.ts';
import { createDatabase } from '../support/postgres.ts';
import {
  ingestLedgers,
  ledgerFile,
  type RunningSextant,
  runSextant,
  startSextant,
} from '../support/sextant.ts';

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
  ...[
    '2027-01-15T10:01:00+0200',
    '2027-01-15 08:01:00+00',
    '2027-01-15 02:31:00 -0530',
    '2027-01-15 08:01 UTC',
    `${START + 60}`,
    START + 60,
  ].map((fromTime): [object, object] => [{ fromTime }, { fromTime: '2027-01-15T08:01:00Z' }]),
  ...[`USD:${issuer.toLowerCase()}`, `USD-${issuer}-1`].map((asset): [object, object] => [
    { assets: [asset] },
    { assets: [USD] },
  ]),
  [
    { minAmount: 10.5, from: [alice] },
    { minAmount: '10.5', from: [alice] },
  ],
  [{ minAmount: 1e-7 }, { minAmount: '0.0000001' }],
  [{ to: [hexId(balance).slice(8)] }, { to: [balance] }],
])('%j means %j', async ([given, meant]) => {
  const expected = await transfers(meant);
  expect(expected.data.transfers.nodes).not.toEqual([]);
  expect(await transfers(given)).toEqual(expected);
});

test.for([
  { fromTime: '2027-01-15 08:01:00' },
  { fromTime: START * 1000 },
  { fromTime: '20270115' },
  { fromTime: '2027-02-30 08:01+00' },
  { minAmount: 0.1 + 0.2 },
  { minAmount: 1e-8 },
  { minUnits: 1.5 },
])('%j is ambiguous or wrong', async (filter) => {
  expect((await transfers(filter)).errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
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
  const { activity } = await sextant.query(
    `{ activity(filter: { address: "${id}" }) { nodes { address } } }`,
  );
  expect(activity.nodes).toEqual([{ address: balance }]);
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

test('an export of a period that is not all there fails and says what is, unless it is --partial', async () => {
  const closeTime = async (sequence: number) =>
    (await sextant.query(`{ ledger(sequence: ${sequence}) { closedAt } }`)).ledger.closedAt;
  const [early, late] = [await closeTime(104), await closeTime(110)];
  const source = ['--source', ledgerFile(chain.ledgers), '--passphrase', chain.network.passphrase];
  const exported = (from: string[], ...flags: string[]) =>
    runSextant(['export', 'ledgers', '--select', 'sequence', ...from, ...flags]);
  const database = ['--database-url', databaseUrl];
  const month = ['--from-time', '2027-01-01', '--to-time', '2027-02-01'];

  for (const flags of [
    month,
    ['--from-time', '2027-02-01'],
    ['--from-time', late, '--to-time', '2027-02-01'],
    ['--to-time', `${Date.parse(early) / 1000 + 6}`],
  ])
    expect(await exported(database, ...flags)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(`to ${early}), ledgers 107 to`),
    });
  expect(await exported(source, ...month)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('begins at ledger'),
  });
  expect(await exported(source, '--from-time', late, '--to-time', '2027-02-01')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`ends at ledger ${chain.sequence}`),
  });

  for (const [from, missing] of [
    [database, 2],
    [source, 0],
  ] as const) {
    const { code, stdout } = await exported(from, ...month, '--partial');
    expect([code, stdout.trim().split('\n').length]).toEqual([0, chain.ledgers.length - missing]);
  }
});
