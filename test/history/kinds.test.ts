// Every type of operation and effect, with exact values for those that the corpus lacks.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Chain, op } from '../../src/simulator/index.ts';
import { hexId, muxedAddress } from '../../src/stellar/address.ts';
import { selectAll } from '../conformance/fields.ts';
import { BEYOND_HORIZON } from '../conformance/history.ts';
import { alice, bob, carol, everyOperation, issuer, USD } from '../simulator/every-operation.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const chain = new Chain();
let sextant: ServedChain;
let operations: Loose[];
let effects: Loose[];

const ofType = (records: Loose[], type: string) => records.filter((record) => record.type === type);
const causedBy = ({ id }: Loose) => effects.filter((effect) => effect.id.startsWith(`${id}-`));

beforeAll(async () => {
  everyOperation(chain);
  chain.run(bob, op.changeTrust([USD, 'native']));
  chain.run(bob, op.changeTrust([USD, 'native'], 0n));
  sextant = await serveChain(chain);
  const read = (list: string, selection: string) =>
    sextant.all(
      `query ($after: String) { ${list}(first: 200, order: ASC, after: $after) { nodes ${selection} pageInfo { hasNextPage endCursor } } }`,
    );
  operations = await read('operations', selectAll('Operation', [...BEYOND_HORIZON, 'liquidityPool']));
  effects = await read('effects', selectAll('Effect', BEYOND_HORIZON));
});
afterAll(() => sextant.stop());

test('every type of operation and of effect occurs, and each of its fields resolves', async () => {
  const named = async (type: string) =>
    (await sextant.query(`{ __type(name: "${type}") { enumValues { name } } }`)).__type.enumValues.map(
      ({ name }: Loose) => name,
    );
  expect(new Set(operations.map(({ type }) => type))).toEqual(new Set(await named('OperationType')));
  expect(new Set(effects.map(({ type }) => type))).toEqual(new Set(await named('EffectType')));
  expect([(await named('OperationType')).length, (await named('EffectType')).length]).toEqual([27, 50]);
});

test('manageData', () => {
  const steps = ofType(operations, 'MANAGE_DATA').slice(0, 3);
  expect(steps).toMatchObject([
    { name: 'a', value: 'MQ==' },
    { name: 'a', value: 'Mg==' },
    { name: 'a', value: null },
  ]);
  expect(steps.flatMap(causedBy)).toMatchObject([
    { type: 'DATA_CREATED', account: { id: alice }, name: 'a', value: 'MQ==' },
    { type: 'DATA_UPDATED', value: 'Mg==' },
    { type: 'DATA_REMOVED', name: 'a' },
  ]);
});

test('inflation credits each winner', () => {
  expect(ofType(operations, 'INFLATION').flatMap(causedBy)).toMatchObject([
    { type: 'ACCOUNT_CREDITED', account: { id: bob }, asset: { id: 'native' } },
  ]);
});

test('revokeSponsorship names what it revokes, and hands it over', () => {
  const revocations = ofType(operations, 'REVOKE_SPONSORSHIP').slice(0, 5);
  const { balanceId } = ofType(operations, 'CREATE_CLAIMABLE_BALANCE')[0];
  expect(revocations).toMatchObject([
    { accountId: carol, signerKey: null },
    {
      accountId: null,
      trustlineAccountId: carol,
      trustlineAsset: { id: USD },
      trustlineLiquidityPoolId: null,
    },
    { dataAccountId: carol, dataName: 'a' },
    { signerAccountId: carol, signerKey: bob },
    { claimableBalanceId: balanceId },
  ]);
  expect(revocations.flatMap(causedBy)).toMatchObject(
    ['ACCOUNT', 'TRUSTLINE', 'DATA', 'SIGNER', 'CLAIMABLE_BALANCE'].map((thing) => ({
      type: `${thing}_SPONSORSHIP_UPDATED`,
      formerSponsor: { id: alice },
      newSponsor: { id: bob },
    })),
  );
});

test('clawbacks', () => {
  const [clawback] = ofType(operations, 'CLAWBACK_CLAIMABLE_BALANCE');
  const balanceId = hexId(
    chain.ledgers.flatMap(({ transactions }) => transactions.flatMap(({ balanceIds }) => balanceIds))[1]!,
  );
  expect(clawback.balanceId).toBe(balanceId);
  expect(causedBy(clawback)).toMatchObject([
    { type: 'CLAIMABLE_BALANCE_CLAWED_BACK', balanceId },
    { type: 'ACCOUNT_CREDITED', account: { id: issuer }, amount: '5.0000000' },
    { type: 'CLAIMABLE_BALANCE_SPONSORSHIP_REMOVED', formerSponsor: { id: bob } },
  ]);
  expect(ofType(operations, 'CLAWBACK')).toMatchObject([
    { from: { id: bob }, fromMuxed: muxedAddress(bob, 6n), fromMuxedId: '6' },
  ]);
});

test("revoking a trustline turns its owner's pool shares into claimable balances", () => {
  const caused = ofType(operations, 'SET_TRUST_LINE_FLAGS').flatMap(causedBy);
  const [revoked] = ofType(caused, 'LIQUIDITY_POOL_REVOKED');
  expect(caused[0]).toMatchObject({
    type: 'TRUSTLINE_FLAGS_UPDATED',
    trustor: { id: alice },
    authorizedFlag: false,
    clawbackEnabledFlag: null,
  });
  expect(revoked).toMatchObject({
    sharesRevoked: '390.0000000',
    reservesRevoked: [{ asset: { id: 'native' } }, { asset: { id: USD } }],
  });
  const created = ofType(caused, 'CLAIMABLE_BALANCE_CREATED').map(({ balanceId, asset, amount }) => ({
    claimableBalanceId: balanceId,
    asset,
    amount,
  }));
  expect(new Set(revoked.reservesRevoked)).toEqual(new Set(created));
});

test("a contract, a pool and a muxed account have their histories, and a token's receiver finds it in theirs", async () => {
  const types = async (address: string) =>
    (
      await sextant.query(
        'query ($address: Address!) { operations(first: 200, order: ASC, filter: { addresses: [$address] }) { nodes { type } } }',
        { address },
      )
    ).operations.nodes.map(({ type }: Loose) => type);
  expect(await types(muxedAddress(alice, 5n))).toEqual(['ACCOUNT_MERGE']);
  expect((await types(ofType(operations, 'LIQUIDITY_POOL_DEPOSIT')[0].liquidityPoolId)).slice(0, 2)).toEqual([
    'CHANGE_TRUST',
    'LIQUIDITY_POOL_DEPOSIT',
  ]);
  expect((await types(chain.contractId(alice, 'TOK'))).slice(-2)).toEqual([
    'RESTORE_FOOTPRINT',
    'EXTEND_FOOTPRINT_TTL',
  ]);
  // Alice sent all of these; Bob is named only by the tokens' events.
  expect((await types(bob)).filter((type: string) => type === 'INVOKE_HOST_FUNCTION')).toHaveLength(4);
});
