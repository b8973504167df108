// The JavaScript SDK, as it is published, on `/rpc`.
import { rpc, xdr } from '@stellar/stellar-sdk';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { keyOfEntry } from '../../src/normalize/entry-change.ts';
import * as ours from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { RpcRefusal } from '../support/rpc-server.ts';
import { issuer, type Network, startNetwork } from './network.ts';
import { payment, usd, wallet } from './wallet.ts';

let network: Network;
let soroban: rpc.Server;
beforeAll(async () => {
  network = await startNetwork(wallet.publicKey());
  soroban = new rpc.Server(`${network.origin}/rpc`, { allowHttp: true });
});
afterAll(() => network?.stop());

describe('rpc.Server', () => {
  it('tells of the network', async () => {
    await network.indexed();
    const { sequence } = network.chain;
    expect(await soroban.getHealth()).toMatchObject({
      status: 'healthy',
      oldestLedger: network.checkpoint + 1,
      latestLedger: sequence,
    });
    expect(await soroban.getNetwork()).toEqual({ passphrase: network.passphrase, protocolVersion: 28 });
    expect(await soroban.getFeeStats()).toMatchObject({
      inclusionFee: { p50: '100', transactionCount: '2', ledgerCount: 4 },
      sorobanInclusionFee: { max: '100', transactionCount: '2', ledgerCount: 4 },
      latestLedger: sequence,
    });
    expect(await soroban.getLatestLedger()).toMatchObject({
      sequence,
      id: network.chain.ledgers.at(-1)!.hash,
    });
  });

  it('sends a transaction, which is not found until it is indexed', async () => {
    network.control.closesAtOnce = false;
    const { hash, status } = await soroban.sendTransaction(
      payment(await soroban.getAccount(wallet.publicKey()), '5'),
    );
    expect([status, (await soroban.getTransaction(hash)).status]).toEqual(['PENDING', 'NOT_FOUND']);
    const { sequence } = network.chain.close();
    expect(await soroban.pollTransaction(hash, { attempts: 150, sleepStrategy: () => 200 })).toMatchObject({
      status: 'SUCCESS',
      ledger: sequence,
      applicationOrder: 1,
    });
  });

  it('pages transactions, and waits at the tip', async () => {
    const hashes: string[] = [];
    let page = await soroban.getTransactions({
      startLedger: network.checkpoint + 1,
      pagination: { limit: 4 },
    });
    for (
      ;
      page.transactions.length > 0;
      page = await soroban.getTransactions({ pagination: { cursor: page.cursor, limit: 4 } } as Loose)
    )
      hashes.push(...page.transactions.map(({ txHash }) => txHash));
    const held = network.chain.ledgers.filter(({ sequence }) => sequence > network.checkpoint);
    expect(hashes).toEqual(held.flatMap(({ transactions }) => transactions.map(({ hash }) => hash)));
  });

  it('reads the events that any filter takes, and goes on from its cursor', async () => {
    const symbol = (name: string) => xdr.ScVal.scvSymbol(name).toXdr('base64');
    const filters = [
      { contractIds: [network.token.contract], topics: [[symbol('mint'), '**']] },
      {
        type: 'contract' as const,
        contractIds: [usd.contractId(network.passphrase)],
        topics: [[symbol('transfer'), '*', '*', '*']],
      },
    ];
    const startLedger = network.checkpoint + 2;
    const page = await soroban.getEvents({ startLedger, endLedger: startLedger + 2, filters });
    expect(page.events.map(({ txHash }) => txHash)).toEqual([
      network.tokenMint.hash,
      network.contractPayment.hash,
    ]);
    const crossed = [
      { ...filters[0]!, topics: filters[1]!.topics },
      { ...filters[1]!, topics: [[symbol('mint'), '**']] },
    ];
    expect(
      (await soroban.getEvents({ startLedger, endLedger: startLedger + 2, filters: crossed })).events,
    ).toEqual([]);
    const rest = await soroban.getEvents({ cursor: page.cursor, filters });
    expect(rest.events[0]!.ledger).toBe(startLedger + 2);
    expect(await soroban.getEvents({ cursor: rest.cursor, filters })).toMatchObject({
      events: [],
      cursor: rest.cursor,
    });
  });

  it("gives the ledger's own entries, and asks the RPC only for code", async () => {
    network.upstream.entries = network.chain.entries().filter(({ value }) => value.data.type !== 'ttl');
    const asked = network.upstream.calls('getLedgerEntries').length;
    const [code, others] = [true, false].map((wanted) =>
      network.upstream.entries.filter(({ value }) => (value.data.type === 'contractCode') === wanted),
    );
    const entriesOf = async (entries: typeof others) =>
      (await network.rpc('getLedgerEntries', { keys: entries!.map((entry) => keyOfEntry(entry).toString()) }))
        .result.entries;
    const given = await entriesOf(others);
    expect(new Set(others!.map(({ value }) => value.data.type)).size).toBe(7);
    expect(given).toMatchObject(
      others!.map(({ value }) => ({
        xdr: ours.encode(ours.LedgerEntryData, value.data).toString('base64'),
        extXdr: ours.encode(ours.LedgerEntryExt, value.ext).toString('base64'),
        lastModifiedLedgerSeq: value.lastModifiedLedgerSeq,
        ...(value.data.type === 'contractData' && {
          liveUntilLedgerSeq: expect.toSatisfy((ledger) => ledger > network.chain.sequence),
        }),
      })),
    );
    expect(network.upstream.calls('getLedgerEntries')).toHaveLength(asked);
    expect(await entriesOf(code)).toHaveLength(1);
    expect(network.upstream.calls('getLedgerEntries')).toHaveLength(asked + 1);
  });

  it('has JSON for XDR', async () => {
    const { result } = await network.rpc('getTransaction', {
      hash: network.tokenMint.hash,
      xdrFormat: 'json',
    });
    expect(result.envelopeJson.tx.tx.source_account).toBe(issuer);
    expect(result.events.contractEventsJson[0][0].body.v0.topics[0]).toEqual({ symbol: 'mint' });
    const events = await network.rpc('getEvents', {
      startLedger: result.ledger,
      filters: [{ contractIds: [network.token.contract] }],
      xdrFormat: 'json',
    });
    expect(events.result.events).toMatchObject([
      { valueJson: { i128: '500' }, operationIndex: 0, transactionIndex: 1 },
    ]);
  });

  it("answers a batch, with RPC's errors and those of the server behind", async () => {
    network.upstream.methods.simulateTransaction = () => {
      throw new RpcRefusal(-32602, 'no good');
    };
    const calls: [string, unknown, number | undefined][] = [
      ['getLedgers', { startLedger: 2 }, undefined],
      ['simulateTransaction', { transaction: 'AAAA' }, -32602],
      ['getEvents', { startLedger: 2 }, -32600],
      ['getEvents', { startLedger: 64, pagination: { limit: 10_001 } }, -32602],
      ['getEvents', { startLedger: 64, filters: [{ topics: [['**', '*']] }] }, -32602],
      ['getTransactions', { startLedger: 9999 }, -32600],
      ['getTransaction', { hash: 'abc' }, -32602],
      ['getTransaction', ['abc'], -32602],
      ['constructor', null, -32601],
    ];
    const post = async (body: string): Promise<Loose> =>
      (await fetch(`${network.origin}/rpc`, { method: 'POST', body })).json();
    const batch = [
      ...calls.map(([method, params], id) => ({ jsonrpc: '2.0', id, method, params })),
      { jsonrpc: '2.0', method: 'getHealth' },
    ];
    expect((await post(JSON.stringify(batch))).map(({ id, error }: Loose) => [id, error?.code])).toEqual(
      calls.map(([, , code], id) => [id, code]),
    );
    expect((await post('{')).error.code).toBe(-32700);
    expect(network.sextant().output.stderr).not.toMatch(/error/i);
  });
});
