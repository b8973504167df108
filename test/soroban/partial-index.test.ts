// Decoding when the index begins after a contract did: by RPC, by a backfill, and after retention.
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  account,
  AssetContract,
  buildWasm,
  Chain,
  op,
  sc,
  Token,
  TOKEN_WASM,
  tokenDeployment,
  wasmHash,
} from '../../src/simulator/index.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { untilLedger } from '../support/indexed.ts';
import { createDatabase } from '../support/postgres.ts';
import { RpcRefusal, type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';
import { count, script, V1, V2, V3 } from './counters.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
const { passphrase } = chain.network;
const [upgraded, later, forged, unlucky] = ['upgraded', 'later', 'forged', 'unlucky'].map((salt) =>
  chain.contractId(alice, salt),
) as [string, string, string, string];
const token = new Token(chain.contractId(alice, 'TOK'));
const usd = new AssetContract(chain.network, `USD:${bob}`);
const UNLUCKY = buildWasm({ meta: { name: 'unlucky' } });

chain.fund([alice, bob]);
for (const wasm of [V1, V2, V3, TOKEN_WASM, UNLUCKY]) chain.run(alice, op.uploadWasm(wasm));
for (const [salt, wasm] of Object.entries({ upgraded: V1, later: V1, forged: V3, unlucky: UNLUCKY }))
  chain.run(alice, op.deploy(alice, { wasm, salt }));
chain.run(
  alice,
  op.deploy(alice, tokenDeployment({ admin: alice, name: 'Token', symbol: 'TOK', decimals: 2 })),
);
chain.issue(usd.asset, [alice]);
chain.run(alice, op.deployAssetContract(usd.asset));
const early = chain.ledgers.length;
chain.run(alice, op.invoke(count(upgraded, alice, 1)));
chain.run(alice, op.invoke(script(upgraded, (env) => env.upgrade(V2))));
const upgradedAt = chain.sequence;
// Retention drops whole partitions.
chain.closeUntil(upgradedAt + 16);
for (const contract of [upgraded, later, forged, unlucky])
  chain.run(alice, op.invoke(count(contract, alice, 2)));
chain.run(alice, op.invoke(token.mint(bob, 150n)));
chain.run(
  alice,
  op.invoke(script(forged, (env) => env.emit([sc.symbol('mint'), sc.address(bob)], sc.i128(5n)))),
);
chain.run(alice, op.invoke(usd.burn(alice, '1')));
const indexed = chain.ledgers.length;
const indexedThrough = chain.sequence;
chain.run(alice, op.invoke(script(later, (env) => env.upgrade(V2))));

let rpc: RpcServer;
let databaseUrl: string;
let withRpc: RunningSextant;
let without: RunningSextant;

beforeAll(async () => {
  rpc = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  rpc.entries = chain.entries().map((entry) => {
    const { data } = entry.value;
    if (data.type !== 'contractCode' || data.value.hash !== wasmHash(V3)) return entry;
    return xdr.Encoded.of(xdr.LedgerEntry, {
      ...entry.value,
      data: { ...data, value: { ...data.value, code: V1 } },
    });
  });
  databaseUrl = await createDatabase();
  await ingestLedgers(
    databaseUrl,
    passphrase,
    chain.ledgers.slice(early, indexed),
    '--partition-ledgers',
    '8',
  );
  const serve = ['serve', '--database-url', databaseUrl];
  [withRpc, without] = await Promise.all([
    startSextant([...serve, '--rpc-url', rpc.url]),
    startSextant(serve),
  ]);
});
afterAll(() => Promise.all([withRpc?.stop(), without?.stop(), rpc?.close()]));

async function names({ query }: RunningSextant, contract: string) {
  const { events } = await query(
    `{ events(filter: { contracts: ["${contract}"], topics: [["count", "*"]] }, order: ASC) { nodes { name value { value } } } }`,
  );
  expect(events.nodes[0].value.value).toEqual(expect.any(Number));
  return events.nodes.map(({ name }: Loose) => name);
}

const AMOUNT = `{ transfers(filter: { tokens: ["${token.contract}"] }) { nodes { amount } } }`;
const SUMMED = `{ contract(id: "${forged}") { token { balance(holder: "${bob}") { units source complete } } } }`;
const keysAsked = () => rpc.calls('getLedgerEntries').flatMap(({ keys }) => keys as string[]);

it('serves raw events and units while the code is unknown, and says that a sum may lack events', async () => {
  expect(await names(without, upgraded)).toEqual([null, null]);
  expect((await without.query(AMOUNT)).transfers.nodes).toEqual([{ amount: null }]);
  expect((await without.query(SUMMED)).contract.token.balance).toEqual({
    units: '5',
    source: 'EVENTS',
    complete: false,
  });
});

it("names the arguments of a call that moved an asset, without the asset's instance", async () => {
  const { invocations } = await without.query(
    '{ invocations(filter: { functions: ["burn"] }) { nodes { arguments { name } } } }',
  );
  expect(invocations.nodes).toEqual([{ arguments: [{ name: 'from' }, { name: 'amount' }] }]);
});

it('fetches code and instances once, and keeps them for every gateway', async () => {
  for (let round = 0; round < 2; round++) {
    expect(await names(withRpc, upgraded)).toEqual(['Counted', 'Reset']);
    expect((await withRpc.query(AMOUNT)).transfers.nodes).toEqual([{ amount: '1.50' }]);
  }
  expect(keysAsked()).toHaveLength(3);
  expect(await names(without, upgraded)).toEqual(['Counted', 'Reset']);
  expect(
    (await without.query(`{ contract(id: "${token.contract}") { token { symbol } } }`)).contract.token,
  ).toEqual({ symbol: 'TOK' });
});

it("does not read an event by today's code when its transaction ran another", async () => {
  expect(await names(withRpc, later)).toEqual([null]);
});

it('refuses code that does not match its hash, and asks for no miss twice', async () => {
  const absent = `{ contract(id: "${chain.contractId(bob)}") { executable { type } } }`;
  const before = keysAsked().length;
  for (let round = 0; round < 2; round++) {
    expect(await names(withRpc, forged)).toEqual([null]);
    expect((await withRpc.query(absent)).contract.executable).toBeNull();
  }
  expect(keysAsked().length - before).toBe(3);
});

it('loses only the decoding when RPC fails, and then leaves it alone for a while', async () => {
  rpc.methods.getLedgerEntries = () => {
    throw new RpcRefusal(-32603, 'broken');
  };
  const before = keysAsked().length;
  expect(await names(withRpc, unlucky)).toEqual([null]);
  expect((await withRpc.query(`{ wasm(hash: "${wasmHash(UNLUCKY)}") { size } }`)).wasm).toBeNull();
  expect(keysAsked().length - before).toBe(1);
});

it('learns from history that is filled in afterwards', async () => {
  await ingestLedgers(databaseUrl, passphrase, chain.ledgers.slice(0, early));
  await expect.poll(() => names(without, forged), { timeout: 20_000 }).toEqual(['Tallied']);
  expect(await names(without, later)).toEqual(['Counted']);
  expect((await without.query(SUMMED)).contract.token.balance).toEqual({
    units: '5',
    source: 'EVENTS',
    complete: true,
  });
});

it('still knows the code and the deployer once retention has dropped the deployment and the upgrade', async () => {
  const retain = String(chain.sequence - upgradedAt - 12);
  await ingestLedgers(databaseUrl, passphrase, chain.ledgers.slice(indexed), '--retain', retain);
  await untilLedger(without, indexedThrough + 1);
  const creation = `{ contract(id: "${upgraded}") { creation { deployer transaction { id } } } }`;
  await expect
    .poll(async () => (await without.query(creation)).contract.creation, { timeout: 20_000 })
    .toEqual({ deployer: alice, transaction: null });
  expect(await names(without, upgraded)).toEqual(['Reset']);
  expect(await names(without, later)).toEqual(['Counted']);
});
