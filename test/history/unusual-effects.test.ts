import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, ACCOUNT_FLAGS, Chain, op, type Outcome } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const [alice, bob, issuer] = [account('alice'), account('bob'), account('issuer')];
const [USD, EUR] = [`USD:${issuer}`, `EUR:${issuer}`];
const chain = new Chain();
let sextant: ServedChain;
let revocation: Outcome;
let options: Outcome;

beforeAll(async () => {
  chain.fund([alice, bob, issuer]);
  chain.run(issuer, op.setOptions({ setFlags: ACCOUNT_FLAGS.authRevocable }));
  for (const asset of [USD, EUR]) chain.issue(asset, [alice], '1000');
  chain.run(alice, op.changeTrust([USD, 'native']), op.liquidityPoolDeposit([USD, 'native'], ['1', '2']));
  chain.run(alice, op.changeTrust([USD, EUR]), op.liquidityPoolDeposit([USD, EUR], ['3', '4']));
  revocation = chain.run(issuer, op.allowTrust(alice, USD, 0));
  const most = 2 ** 32 - 1;
  options = chain.run(alice, op.setOptions({ highThreshold: most, signer: { key: bob, weight: most } }));
  sextant = await serveChain(chain);
});
afterAll(() => sextant.stop());

async function effectsOf({ hash }: Outcome, selection: string): Promise<Loose[]> {
  const { transaction } = await sextant.query(
    `{ transaction(hash: "${hash}") { effects(order: ASC) { nodes { type ${selection} } } } }`,
  );
  return transaction.effects.nodes;
}

test("a revocation in two pools tells of both, and leaves Horizon's effects their ids", async () => {
  const effects = await effectsOf(
    revocation,
    `... on LiquidityPoolRevokedEffect { reservesRevoked { claimableBalanceId amount } }
     ... on ClaimableBalanceCreatedEffect { claimableBalanceId: balanceId amount }`,
  );
  const times = (count: number, ...types: string[]) => Array.from({ length: count }, () => types).flat();
  expect(effects.map(({ type }) => type)).toEqual([
    'TRUSTLINE_DEAUTHORIZED',
    'TRUSTLINE_FLAGS_UPDATED',
    ...times(4, 'CLAIMABLE_BALANCE_CREATED', 'CLAIMABLE_BALANCE_CLAIMANT_CREATED'),
    'LIQUIDITY_POOL_REVOKED',
    ...times(4, 'CLAIMABLE_BALANCE_SPONSORSHIP_CREATED'),
    ...times(2, 'LIQUIDITY_POOL_REMOVED'),
    'LIQUIDITY_POOL_REVOKED',
  ]);
  const balances = (records: Loose[]) =>
    records.map(({ amount, claimableBalanceId }) => `${amount} ${claimableBalanceId}`).sort();
  expect(balances(effects.flatMap(({ reservesRevoked = [] }) => reservesRevoked))).toEqual(
    balances(effects.filter(({ amount }) => amount)),
  );
});

test('a weight beyond an Int, as early protocols allowed, is capped and fails no page', async () => {
  const selection =
    '... on AccountThresholdsUpdatedEffect { highThreshold } ... on SignerCreatedEffect { weight }';
  expect(await effectsOf(options, selection)).toMatchObject([
    { highThreshold: 2 ** 31 - 1 },
    { weight: 2 ** 31 - 1 },
  ]);
});
