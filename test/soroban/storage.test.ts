// Storage, tokens and their transfers, through GraphQL.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  account,
  AssetContract,
  balanceKey,
  Chain,
  type Env,
  op,
  sc,
  Token,
  TOKEN_WASM,
  tokenDeployment,
} from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { script, V1 } from './counters.ts';

const [alice, bob, carol, issuer] = [account('alice'), account('bob'), account('carol'), account('issuer')];
const USD = `USD:${issuer}`;
const chain = new Chain();
const [store, odd, vault, deep] = ['store', 'odd', 'vault', 'deep'].map((salt) =>
  chain.contractId(alice, salt),
) as [string, string, string, string];
const token = new Token(chain.contractId(alice, 'TOK'));
const usd = new AssetContract(chain.network, USD);
const run = (contract: string, body: (env: Env) => xdr.ScVal | void) =>
  chain.run(alice, op.invoke(script(contract, body)));
const topics = (name: string, ...parties: string[]) => [sc.symbol(name), ...parties.map(sc.address)];
const PAST_U64 = 18446947143889701584n;
const MAX_I128 = 2n ** 127n - 1n;
/** The host refuses XDR nested deeper than 500 levels, and a vector takes at least one. */
const DEEP = Array.from({ length: 500 }).reduce<xdr.ScVal>((inner) => sc.vec(inner), sc.u32(1));

let sextant: ServedChain;

beforeAll(async () => {
  chain.fund([alice, bob, carol, issuer]);
  chain.issue(USD, [alice], '100');
  for (const wasm of [V1, TOKEN_WASM]) chain.run(alice, op.uploadWasm(wasm));
  for (const salt of ['store', 'odd', 'vault', 'deep'])
    chain.run(alice, op.deploy(alice, { wasm: V1, salt }));
  chain.run(
    alice,
    op.deploy(alice, tokenDeployment({ admin: alice, name: 'Token', symbol: 'TOK', decimals: 2 })),
  );
  chain.run(alice, op.deployAssetContract(USD));

  run(store, (env) => {
    for (const key of ['updated', 'removed', 'archived']) env.put(sc.symbol(key), sc.u32(1), 'persistent', 0);
    env.put(sc.symbol('gone'), sc.u32(1), 'temporary', 0);
    for (const i of [1, 2, 3]) env.put(sc.variant('Item', sc.u32(i), sc.address(bob)), sc.u32(i));
    env.put(sc.variant('Items'), sc.void);
    env.put(sc.variant('Item', sc.u32(4)), sc.u32(4), 'temporary');
    env.put(sc.symbol('admin'), sc.address(alice), 'instance');
    env.requireAuth(store);
  });
  chain.close({ evict: true });
  run(store, (env) => {
    env.put(sc.symbol('updated'), sc.u32(2));
    env.remove(sc.symbol('removed'));
    env.put(sc.symbol('expired'), sc.u32(1), 'persistent', 0);
  });

  for (const call of [
    token.mint(bob, 500n),
    token.transfer(bob, muxedAddress(carol, 9n), 125n),
    token.mint(alice, 1n),
    token.burn(alice, 1n),
    usd.transfer(alice, vault, '2.5'),
  ])
    chain.run(alice, op.invoke(call));
  run(vault, (env) => env.put(balanceKey(bob), sc.i128(7n)));
  run(odd, (env) => {
    env.emit(topics('mint', alice, bob), sc.i128(MAX_I128));
    env.emit(topics('burn', bob), sc.i128(MAX_I128));
    env.emit(topics('mint', bob), sc.struct({ amount: sc.i128(PAST_U64 + 10n), to_muxed_id: sc.void }));
    env.emit(topics('burn', bob), sc.i128(PAST_U64));
    env.emit([...topics('transfer', bob, carol), sc.string('native')], sc.i128(3n));
    env.emit(topics('transfer', bob, carol), sc.void);
  });
  const nest = (env: Env) => {
    env.put(sc.symbol('deep'), DEEP);
    env.emit([DEEP], DEEP);
    return DEEP;
  };
  chain.run(alice, op.invoke({ ...script(deep, nest), args: [DEEP] }));
  sextant = await serveChain(chain);
});
afterAll(() => sextant?.stop());

const contract = async (id: string, selection: string) =>
  (await sextant.query(`{ contract(id: "${id}") ${selection} }`)).contract;

async function storage(filter: object, selection = 'key { value }', order = 'ASC') {
  const query = `query ($filter: StorageEntryFilter, $after: String) { contract(id: "${store}") {
    storage(filter: $filter, first: 2, after: $after, order: ${order}) { nodes { ${selection} } pageInfo { hasNextPage endCursor } } } }`;
  return sextant.all(query, { filter }, (data) => data.contract.storage);
}

const keysOf = async (filter: object, order?: string) =>
  (await storage(filter, undefined, order)).map(({ key }) => key.value);

async function history(key: unknown) {
  const query = `query ($key: ScValInput!) { storageChanges(filter: { contracts: ["${store}"], keys: [$key] }, order: ASC) {
    nodes { kind before { value } after { value } } } }`;
  const { nodes } = (await sextant.query(query, { key })).storageChanges;
  return nodes.map(({ kind, before, after }: Loose) => [kind, before?.value, after?.value]);
}

describe('storage', () => {
  const ITEMS = [1, 2, 3].map((i) => ['Item', i, bob]);

  it('lists entries in both directions, without nonces and what is deleted', async () => {
    const all = ['expired', 'updated', 'archived', ...ITEMS, ['Items'], null, ['Item', 4]];
    expect(await keysOf({})).toEqual(all);
    expect(await keysOf({}, 'DESC')).toEqual(all.toReversed());
  });

  it('filters by durability, exact key and leading elements', async () => {
    expect(await keysOf({ keyPrefix: ['Item'] })).toEqual([...ITEMS, ['Item', 4]]);
    expect(await keysOf({ keyPrefix: ['Item', 2] })).toEqual([ITEMS[1]]);
    expect(await keysOf({ keyPrefix: ['updated'] })).toEqual(['updated']);
    expect(await keysOf({ keyPrefix: ['Item'], durabilities: ['TEMPORARY'] })).toEqual([['Item', 4]]);
    expect(await keysOf({ keys: [ITEMS[2], 'updated', ['Item', 1]] })).toEqual(['updated', ITEMS[2]]);
    expect(await keysOf({ keys: [] })).toEqual([]);
    const { storageChanges } = await contract(
      store,
      '{ storageChanges(filter: { keyPrefix: ["Item", 2] }) { nodes { key { value } } } }',
    );
    expect(storageChanges.nodes).toEqual([{ key: { value: ITEMS[1] } }]);
  });

  it('refuses a prefix that is too long or too vague, and a cursor of another list', async () => {
    const codeOf = async (args: string) =>
      (await sextant.request(`{ contract(id: "${store}") { storage(${args}) { nodes { durability } } } }`))
        .errors[0].extensions.code;
    expect(await codeOf(`filter: { keyPrefix: ["${'x'.repeat(300)}"] }`)).toBe('LIMIT_EXCEEDED');
    expect(await codeOf('filter: { keyPrefix: [1, 2, 3] }')).toBe('LIMIT_EXCEEDED');
    expect(await codeOf('after: "12345-1"')).toBe('INVALID_CURSOR');
  });

  it('tells live, expired and archived entries apart', async () => {
    const entries = await storage(
      { keys: ['updated', 'expired', 'archived'] },
      'value { value } status liveUntilLedger lastModifiedLedger',
    );
    expect(entries.map(({ value, status }) => [value.value, status])).toEqual([
      [1, 'EXPIRED'],
      [2, 'LIVE'],
      [1, 'ARCHIVED'],
    ]);
    expect(entries[0].liveUntilLedger).toBe(String(entries[0].lastModifiedLedger));
    expect(
      (await contract(store, '{ instanceStorage { key { value } value { value } } }')).instanceStorage,
    ).toEqual([{ key: { value: 'admin' }, value: { value: alice } }]);
  });

  it('has the history of an eviction, and of a restore followed by an update or a removal', async () => {
    const archived = [
      ['CREATED', undefined, 1],
      ['EVICTED', undefined, undefined],
    ];
    expect(await history('gone')).toEqual(archived);
    expect(await history('updated')).toEqual([...archived, ['RESTORED', undefined, 1], ['UPDATED', 1, 2]]);
    expect(await history('removed')).toEqual([
      ...archived,
      ['RESTORED', undefined, 1],
      ['REMOVED', 1, undefined],
    ]);
    const [entry] = await storage({ keys: ['archived'] }, 'changes { nodes { kind transactionHash } }');
    expect(entry.changes.nodes).toEqual([
      { kind: 'EVICTED', transactionHash: null },
      { kind: 'CREATED', transactionHash: expect.any(String) },
    ]);
  });

  it('replays changes to a subscriber', async () => {
    const stream = sextant.subscribe(
      `subscription { storageChanges(after: "0", filter: { contracts: ["${token.contract}"], keys: [["Balance", "${bob}"]] }) { nodes { before { value } after { value } } } }`,
    );
    expect((await stream.take(2)).nodes).toEqual([
      { before: null, after: { value: '500' } },
      { before: { value: '500' }, after: { value: '375' } },
    ]);
    stream.close();
  });

  it('serves a value nested as deep as the network allows', async () => {
    const found = await contract(
      deep,
      `{
      storage(filter: { keys: ["deep"] }) { nodes { value { xdr value json } } } events { nodes { name topics { value } value { value } } }
      invocations { nodes { arguments { value } returnValue { value } } } }`,
    );
    const [{ value: stored }] = found.storage.nodes;
    const [event] = found.events.nodes;
    const [call] = found.invocations.nodes;
    expect(stored.xdr).toBe(xdr.encode(xdr.ScVal, DEEP).toString('base64'));
    expect(JSON.stringify(stored.json)).toBe(`${'{"vec":['.repeat(500)}{"u32":1}${']}'.repeat(500)}`);
    for (const { value } of [stored, event.topics[0], event.value, call.arguments[0], call.returnValue])
      expect(JSON.stringify(value)).toBe(`${'['.repeat(500)}1${']'.repeat(500)}`);
  });
});

describe('tokens', () => {
  const transfers = async (id: string) => {
    const { token } = await contract(
      id,
      '{ token { transfers(order: ASC) { nodes { kind from to toMuxedId asset { id } units amount } } } }',
    );
    return token.transfers.nodes.map(Object.values);
  };

  it('reads known shapes only, trusts no claim to be an asset, and assumes no decimals', async () => {
    expect(await transfers(odd)).toEqual([
      ['MINT', null, bob, null, null, `${MAX_I128}`, null],
      ['BURN', bob, null, null, null, `${MAX_I128}`, null],
      ['MINT', null, bob, null, null, `${PAST_U64 + 10n}`, null],
      ['BURN', bob, null, null, null, `${PAST_U64}`, null],
      ['TRANSFER', bob, carol, null, null, '3', null],
    ]);
    const found = await sextant.query(
      `{ transfers(filter: { assets: ["native"], from: ["${bob}"] }) { nodes { id } } }`,
    );
    expect(found.transfers.nodes).toEqual([]);
    expect((await contract(odd, '{ events { nodes { name } } }')).events.nodes).toEqual(
      Array(6).fill({ name: null }),
    );
  });

  it("scales amounts by the token's own decimals", async () => {
    expect((await transfers(token.contract))[1]).toEqual(['TRANSFER', bob, carol, '9', null, '125', '1.25']);
    expect((await transfers(usd.contract)).at(-1)).toEqual([
      'TRANSFER',
      alice,
      vault,
      null,
      { id: USD },
      '25000000',
      '2.5000000',
    ]);
  });

  it('describes tokens, and no other contract', async () => {
    const describe = async (id: string) =>
      (await contract(id, '{ token { name symbol decimals asset { id } } }')).token;
    expect(await describe(token.contract)).toEqual({
      name: 'Token',
      symbol: 'TOK',
      decimals: 2,
      asset: null,
    });
    expect(await describe(usd.contract)).toEqual({
      name: USD,
      symbol: 'USD',
      decimals: 7,
      asset: { id: USD },
    });
    expect(await describe(odd)).toEqual({ name: null, symbol: null, decimals: null, asset: null });
    expect(await describe(vault)).toBeNull();
  });

  it('lists holders by size, from storage or from summed events', async () => {
    const holders = async (id: string) => {
      const query = `query ($after: String) { contract(id: "${id}") { token { holders(first: 1, after: $after) {
        nodes { holder units amount source complete } pageInfo { hasNextPage endCursor } } } } }`;
      return (await sextant.all(query, {}, (data) => data.contract.token.holders)).map(Object.values);
    };
    expect(await holders(token.contract)).toEqual([
      [bob, '375', '3.75', 'STORAGE', true],
      [carol, '125', '1.25', 'STORAGE', true],
    ]);
    expect(await holders(odd)).toEqual([
      [bob, '7', null, 'EVENTS', true],
      [carol, '3', null, 'EVENTS', true],
    ]);
  });

  it("gives an account's and a contract's balances, and leaves a vault's books out", async () => {
    const selection =
      'tokenBalances(first: 1, after: $after) { nodes { contract { id } units } pageInfo { hasNextPage endCursor } }';
    const held = async (kind: string, id: string) => {
      const nodes = await sextant.all(
        `query ($after: String) { holder: ${kind}(id: "${id}") { ${selection} } }`,
        {},
        (data) => data.holder.tokenBalances,
      );
      return Object.fromEntries(nodes.map(({ contract, units }) => [contract.id, units]));
    };
    expect(await held('account', bob)).toEqual({ [token.contract]: '375', [odd]: '7' });
    expect(await held('contract', vault)).toEqual({ [usd.contract]: '25000000' });
    const balance = async (id: string, holder: string) =>
      (await contract(id, `{ token { balance(holder: "${holder}") { amount source authorized } } }`)).token
        .balance;
    expect(await balance(usd.contract, alice)).toEqual({
      amount: '97.5000000',
      source: 'ACCOUNT',
      authorized: true,
    });
    expect(await balance(usd.contract, vault)).toEqual({
      amount: '2.5000000',
      source: 'STORAGE',
      authorized: true,
    });
    expect(await balance(token.contract, alice)).toEqual({
      amount: '0.00',
      source: 'STORAGE',
      authorized: null,
    });
    expect(await balance(odd, carol)).toEqual({ amount: null, source: 'EVENTS', authorized: null });
    expect(await balance(token.contract, issuer)).toBeNull();
  });

  it("puts a contract's payment in the history of its receiver", async () => {
    const { account } = await sextant.query(`{ account(id: "${carol}") {
      transfers { nodes { units } } operations(filter: { types: [INVOKE_HOST_FUNCTION] }) { nodes { id } } } }`);
    expect(account.transfers.nodes.slice(0, 2)).toEqual([{ units: '3' }, { units: '125' }]);
    expect(account.operations.nodes).toHaveLength(2);
  });
});
