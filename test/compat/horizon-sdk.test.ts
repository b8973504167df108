// The JavaScript SDK, as it is published, on `/horizon`.
import { Account, Asset, Horizon, NotFoundError } from '@stellar/stellar-sdk';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { account, op } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { ann, ben, issuer, maker, type Network, startNetwork, USD } from './network.ts';
import { payment, usd, wallet } from './wallet.ts';

const PATIENCE = { timeout: 30_000 };

let network: Network;
let horizon: Horizon.Server;
beforeAll(async () => {
  network = await startNetwork(wallet.publicKey());
  horizon = new Horizon.Server(network.horizon, { allowHttp: true });
});
afterAll(() => network?.stop());

const problemOf = (attempt: Promise<unknown>): Promise<Loose> =>
  attempt.then(
    () => expect.unreachable(),
    ({ response }) => response.data ?? response,
  );

describe('Horizon.Server', () => {
  it('loads an account, its data and its offers, and is told that another is not funded', async () => {
    const loaded = await horizon.loadAccount(ann);
    expect(loaded.balances.map(({ asset_type: type }) => type)).toEqual(['credit_alphanum4', 'native']);
    expect(BigInt(loaded.balances[0]!.balance.replace('.', ''))).toBe(network.chain.balance(ann, USD));
    expect(await loaded.data({ key: 'a/b c' } as Loose)).toEqual({ value: btoa('value') });
    expect((await horizon.offers().forAccount(maker).call()).records).toMatchObject([
      { amount: '995.0000000', price: '2.0000000' },
    ]);
    await expect(horizon.loadAccount(account('nobody'))).rejects.toBeInstanceOf(NotFoundError);
    await expect(horizon.payments().forAccount(account('nobody')).call()).rejects.toBeInstanceOf(
      NotFoundError,
    );
    expect((await horizon.payments().forAccount(wallet.publicKey()).call()).records).toEqual([]);
  });

  it("pages by its links, and has a contract's classic payment but not another token's", async () => {
    const first = await horizon.payments().forAccount(ben).limit(4).call();
    const second = await first.next();
    const amounts = ({ records }: Loose) =>
      records.map((record: Loose) => record.amount ?? record.asset_balance_changes[0].amount);
    expect(
      [first, second, await second.next(), await second.prev()].map((page) => amounts(page).map(Number)),
    ).toEqual([[1, 2, 3, 4], [5, 6], [], [4, 3, 2, 1]]);
    expect((await second.records[1]!.transaction()).hash).toBe(network.contractPayment.hash);

    const { account: inGraphql } = await network
      .sextant()
      .query(`{ account(id: "${ben}") { transactions { nodes { hash } } } }`);
    expect(inGraphql.transactions.nodes).toContainEqual({ hash: network.tokenMint.hash });
    const pages = [
      await horizon.transactions().forAccount(ben).limit(2).call(),
      await horizon.operations().forAccount(ben).order('desc').limit(2).call(),
    ];
    expect(pages[0]!.records).toMatchObject([{ operation_count: 5 }, { hash: network.contractPayment.hash }]);
    expect(pages[1]!.records).toMatchObject([{ type: 'invoke_host_function' }, { type: 'payment' }]);
  });

  it('finds a path, a book and trades', async () => {
    const paths = await horizon.strictSendPaths(Asset.native(), '10', [usd]).call();
    expect(paths.records).toMatchObject([
      { destination_asset_code: 'USD', destination_amount: '5.0000000', path: [] },
    ]);
    const costs = await horizon.strictReceivePaths(wallet.publicKey(), usd, '5').call();
    expect(costs.records).toMatchObject([{ source_asset_type: 'native', source_amount: '10.0000000' }]);
    expect((await horizon.orderbook(usd, Asset.native()).call()).asks).toEqual([
      { price_r: { n: 2, d: 1 }, price: '2.0000000', amount: '995.0000000' },
    ]);
    const candles = await horizon.tradeAggregation(usd, Asset.native(), 0, 0, 60_000, 0).call();
    expect(candles.records).toMatchObject([{ base_volume: '5.0000000', close: '2.0000000' }]);
    expect((await candles.next()).records).toEqual([]);
    expect(await horizon.fetchBaseFee()).toBe(100);
  });

  it('submits, and answers the same when it is sent again', async () => {
    const transaction = payment(await horizon.loadAccount(wallet.publicKey()), '1');
    const applied = await horizon.submitTransaction(transaction);
    expect(applied).toMatchObject({
      hash: Buffer.from(transaction.hash()).toString('hex'),
      successful: true,
      ledger: network.chain.sequence,
    });
    expect((await horizon.submitTransaction(transaction)).ledger).toBe(applied.ledger);
  });

  it("reads a failure's codes, from a ledger and from a rejection", async () => {
    const source = await horizon.loadAccount(wallet.publicKey());
    const stale = new Account(source.accountId(), source.sequenceNumber());
    expect(await problemOf(horizon.submitTransaction(payment(source, '999999')))).toMatchObject({
      status: 400,
      type: 'https://stellar.org/horizon-errors/transaction_failed',
      extras: { result_codes: { transaction: 'tx_failed', operations: ['op_underfunded'] } },
    });
    const rejected = await problemOf(horizon.submitTransaction(payment(stale, '2')));
    expect(rejected.extras.result_codes).toEqual({ transaction: 'tx_bad_seq' });
  });

  it('never calls a transaction failed that was applied and is not indexed yet', async () => {
    const transaction = payment(await horizon.loadAccount(wallet.publicKey()), '3');
    const send = network.upstream.methods.sendTransaction!;
    onTestFinished(() => void (network.upstream.methods.sendTransaction = send));
    // Somebody else's copy gets there first.
    network.upstream.methods.sendTransaction = (params) => (send(params), send(params));
    expect((await horizon.submitTransaction(transaction)).successful).toBe(true);
  });

  it('submits without waiting', async () => {
    const transaction = payment(await horizon.loadAccount(wallet.publicKey()), '4');
    expect(await horizon.submitAsyncTransaction(transaction)).toMatchObject({ tx_status: 'PENDING' });
    expect(
      await problemOf(horizon.submitAsyncTransaction(transaction, { skipMemoRequiredCheck: true })),
    ).toMatchObject({ tx_status: 'ERROR', error_result_xdr: expect.any(String) });
    await network.indexed();
  });

  it('streams payments from now, and misses none over a restart, even before its first', async () => {
    const seen = { [ben]: [] as string[], [maker]: [] as string[] };
    for (const id of [ben, maker]) {
      const onmessage = (record: Loose) => void seen[id]!.push(record.amount);
      onTestFinished(
        horizon.payments().forAccount(id).cursor('now').stream({ onmessage, reconnectTimeout: 60_000 }),
      );
    }
    await vi.waitFor(
      async () =>
        expect(await (await fetch(`${network.origin}/metrics`)).text()).toContain('sextant_sockets 2'),
      PATIENCE,
    );
    network.chain.run(ann, op.payment(ben, USD, '7'));
    await vi.waitFor(() => expect(seen[ben]).toHaveLength(1), PATIENCE);
    await network.restart(() =>
      network.chain.run(ann, op.payment(ben, USD, '8'), op.payment(maker, USD, '9')),
    );
    await vi.waitFor(
      () => expect(seen).toEqual({ [ben]: ['7.0000000', '8.0000000'], [maker]: ['9.0000000'] }),
      PATIENCE,
    );
  });
});

describe('streams', () => {
  async function open(path: string) {
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const response = await fetch(network.horizon + path, {
      headers: { accept: 'text/event-stream' },
      signal: stop.signal,
    });
    const stream = { text: '', response };
    void (async () => {
      for await (const chunk of response.body!) stream.text += Buffer.from(chunk).toString();
    })().catch(() => {});
    return stream;
  }
  const records = ({ text }: { text: string }) =>
    Array.from(text.matchAll(/^data: (\{.*)$/gm), ([, json]) => JSON.parse(json!));

  it('says goodbye after `limit` records, and refuses before it opens', async () => {
    const stream = await open(`/accounts/${ben}/effects?limit=2`);
    await vi.waitFor(() =>
      expect(stream.text).toMatch(
        /^retry: 1000\nevent: open\ndata: "hello"\n\n(id: \d+-\d\ndata: .*\n\n){2}retry: 10\nevent: close\ndata: "byebye"\n\n$/,
      ),
    );
    expect((await open('/payments?cursor=x')).response.status).toBe(400);
    expect((await open('/assets')).response.status).toBe(406);
  });

  it('sends an account, a book and new offers as they change', async () => {
    const book = `/order_book?selling_asset_type=credit_alphanum4&selling_asset_code=USD&selling_asset_issuer=${issuer}&buying_asset_type=native`;
    const streams = await Promise.all(
      [`/accounts/${maker}`, book, `/accounts/${maker}/offers?cursor=now`].map(open),
    );
    network.chain.run(
      maker,
      op.manageSellOffer({ selling: USD, buying: 'native', amount: '1', price: [4, 1] }),
    );
    await vi.waitFor(() => {
      expect(streams.map(records)).toMatchObject([
        [{ subentry_count: 4 }, { subentry_count: 5 }],
        [{ asks: [{}] }, { asks: [{}, {}] }],
        [{ price: '4.0000000' }],
      ]);
    }, PATIENCE);
  });
});
