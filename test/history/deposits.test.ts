import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  account,
  AssetContract,
  Chain,
  op,
  TOKEN_WASM,
  Token,
  tokenDeployment,
} from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';

const [exchange, alice, issuer, opened] = ['exchange', 'alice', 'issuer', 'opened'].map(account);
const USD = `USD:${issuer}`;

function build(protocol: number, classicEvents: boolean, i: number) {
  const chain = new Chain({
    protocol,
    classicEvents,
    firstLedger: (i + 1) * 1000,
    firstCloseTime: 1_800_000_000 + i * 10_000,
  });
  const send = (source: string, ...operations: Loose[]) => {
    const { transactions } = chain.submit({ source, memo: '42', operations }).close();
    expect(transactions[0]!.successful).toBe(true);
  };
  chain.fund([exchange, alice, issuer]);
  chain.issue(USD, [exchange, alice], '1000');
  const usd = new AssetContract(chain.network, USD);
  const vault = chain.contractId(alice, 'VLT');
  chain.run(alice, op.deployAssetContract(USD));
  chain.run(alice, op.uploadWasm(TOKEN_WASM));
  chain.run(
    alice,
    op.deploy(alice, tokenDeployment({ admin: alice, name: 'V', symbol: 'VLT', decimals: 7 })),
  );
  chain.run(issuer, op.invoke(usd.mint(vault, '100')));
  chain.run(exchange, op.manageSellOffer({ selling: USD, buying: 'native', amount: '100', price: 1 }));
  chain.run(exchange, op.changeTrust(['native', USD]), op.liquidityPoolDeposit(['native', USD], ['1', '1']));
  const fromLedger = chain.sequence + 1;
  const route = { sendAsset: 'native', destAsset: USD };
  const payOut = (amount: string) =>
    op.invoke({
      contract: vault,
      function: 'pay',
      run: (env) => env.call(usd.transfer(vault, exchange, amount)),
    });

  // None of these is a deposit.
  send(alice, op.manageSellOffer({ selling: 'native', buying: USD, amount: '20', price: 1 }));
  send(alice, op.pathPaymentStrictSend({ ...route, destination: alice, sendAmount: '21' }));
  send(exchange, op.payment(muxedAddress(exchange, 42n), USD, '22'));
  send(exchange, op.liquidityPoolWithdraw(['native', USD], '1'));
  send(exchange, payOut('23'));
  send(alice, op.invoke(usd.burn(alice, '24')));
  send(issuer, op.invoke(usd.mint(exchange, '25')));
  send(alice, op.invoke(new Token(vault).mint(exchange, 26n)));
  send(alice, op.createClaimableBalance(USD, '27', [exchange]));

  send(alice, op.payment(exchange, USD, '1'));
  send(alice, op.pathPaymentStrictReceive({ ...route, destination: exchange, destAmount: '2' }));
  send(alice, op.createAccount(opened, '3'));
  send(opened, op.accountMerge(muxedAddress(exchange, 7n)));
  send(alice, op.invoke(usd.transfer(alice, exchange, '4')));
  send(alice, payOut('5'));
  send(muxedAddress(issuer, 8n), op.payment(exchange, USD, '6'));
  send(alice, op.payment(muxedAddress(issuer, 9n), USD, '7'));
  send(alice, op.pathPaymentStrictSend({ ...route, destination: issuer, sendAmount: '8' }));
  send(alice, op.invoke(usd.transfer(alice, issuer, '9')));
  send(issuer, op.invoke(usd.transfer(issuer, exchange, '10')));
  return { chain, vault, range: { fromLedger, toLedger: chain.sequence } };
}

const networks = [build(28, true, 0), build(23, false, 1), build(22, false, 2)];
let sextant: RunningSextant;
let databaseUrl: string;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  for (const { chain } of networks) await ingestLedgers(databaseUrl, chain.network.passphrase, chain.ledgers);
  sextant = await startSextant(['serve', '--database-url', databaseUrl]);
});
afterAll(() => sextant?.stop());

describe.for(networks.map((network) => [network.chain.ledgers[0]!.sequence, network] as const))(
  'from ledger %i',
  ([, { vault, range }]) => {
    async function list(name: 'Deposit' | 'Transfer', filter: object): Promise<Loose[]> {
      const query = `query ($filter: ${name}Filter) { list: ${name.toLowerCase()}s(filter: $filter, order: ASC, first: 200) {
      nodes { cause from fromMuxedId to toMuxedId amount memo operation { type } } } }`;
      return (await sextant.query(query, { filter: { ...filter, ...range } })).list.nodes;
    }
    const amounts = async (filter: object) =>
      (await list('Deposit', filter)).map(({ amount }) => Math.round(amount));

    test('deposits are the payments from somebody else, and nothing more', async () => {
      expect(await list('Deposit', {})).toMatchObject([
        { cause: 'PAYMENT', from: alice, to: exchange, amount: '1.0000000', memo: '42' },
        {
          cause: 'PAYMENT',
          to: exchange,
          amount: '2.0000000',
          operation: { type: 'PATH_PAYMENT_STRICT_RECEIVE' },
        },
        { cause: 'ACCOUNT_CREATION', from: alice, to: opened, amount: '3.0000000' },
        { cause: 'MERGE', from: opened, to: exchange, toMuxedId: '7' },
        { cause: 'CONTRACT', from: alice, to: exchange, amount: '4.0000000' },
        { cause: 'CONTRACT', from: vault, to: exchange, amount: '5.0000000' },
        { cause: 'PAYMENT', from: issuer, fromMuxedId: '8', to: exchange, amount: '6.0000000' },
        { cause: 'PAYMENT', from: alice, to: issuer, toMuxedId: '9', amount: '7.0000000' },
        { cause: 'PAYMENT', from: alice, to: issuer, toMuxedId: null, amount: '8.0000000', memo: '42' },
        { cause: 'CONTRACT', from: alice, to: issuer, amount: '9.0000000' },
        { cause: 'CONTRACT', from: issuer, to: exchange, amount: '10.0000000' },
      ]);
    });

    test('an issuer is found like any other party', async () => {
      expect(await amounts({ to: [issuer], memos: ['42'] })).toEqual([7, 8, 9]);
      expect(await amounts({ to: [muxedAddress(issuer, 9n)] })).toEqual([7]);
      expect(await amounts({ muxedIds: ['9'] })).toEqual([7]);
      expect(await amounts({ from: [issuer] })).toEqual([6, 10]);
      expect(await amounts({ to: [exchange], causes: ['CONTRACT'], minAmount: '5' })).toEqual([5, 10]);
    });

    test("a trade's legs have no memo, in the field or the filter", async () => {
      const trades = await list('Transfer', { causes: ['TRADE'] });
      expect(trades.map(({ memo }) => memo)).toEqual(Array(8).fill(null));
      expect(await list('Transfer', { causes: ['TRADE'], memos: ['42'] })).toEqual([]);
    });

    test('each cause selects its transfers', async () => {
      const all = await list('Transfer', { includeFees: true });
      const byCause = Map.groupBy(all, ({ cause }) => cause);
      expect(byCause.size).toBe(8);
      for (const [cause, expected] of byCause)
        expect(await list('Transfer', { causes: [cause] })).toEqual(expected);
    });
  },
);

test('a subscription and an export give the same', async () => {
  const { range } = networks[0]!;
  const filter = JSON.stringify({ ...range, to: [issuer] });
  const { stdout } = await runSextant([
    'export',
    'deposits',
    '--database-url',
    databaseUrl,
    '--filter',
    filter,
  ]);
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toMatchObject(['7', '8', '9'].map((whole) => ({ to: issuer, amount: `${whole}.0000000` })));
  const stream = sextant.subscribe(
    `subscription { deposits(after: "0", filter: { to: ["${issuer}"], toLedger: ${range.toLedger}, fromLedger: ${range.fromLedger} }) { nodes { id } } }`,
  );
  expect((await stream.take(3)).nodes).toEqual(lines.map(({ id }) => ({ id })));
  stream.close();
});
