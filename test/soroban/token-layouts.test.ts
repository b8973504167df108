// Tokens as they are really deployed, NFTs and allowances, through GraphQL.
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  account,
  balanceKey,
  buildWasm,
  Chain,
  type Env,
  op,
  sc,
  spec,
  Token,
  TOKEN_WASM,
  tokenDeployment,
} from '../../src/simulator/index.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain } from '../support/indexed.ts';
import { queryOnce } from '../support/postgres.ts';
import { type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import { type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';

const [alice, bob, carol] = [account('alice'), account('bob'), account('carol')];
const FUNCTIONS = [
  spec.function('balance', { id: 'Address' }, 'I128'),
  spec.function('transfer', { from: 'Address', to: 'Address', amount: 'I128' }),
  spec.function('decimals', {}, 'U32'),
  spec.function('name', {}, 'String'),
];
const WASMS = {
  plain: buildWasm({ spec: [spec.function('run', {})] }),
  token: buildWasm({ spec: FUNCTIONS }),
  rebasing: buildWasm({
    spec: [...FUNCTIONS, spec.function('scaled_balance_of', { id: 'Address' }, 'I128')],
  }),
  nft: buildWasm({
    spec: [
      spec.function('owner_of', { id: 'U32' }, 'Address'),
      spec.function('token_uri', { id: 'U32' }, 'String'),
    ],
  }),
};
const chain = new Chain();
chain.fund([alice, bob, carol]);
for (const wasm of [...Object.values(WASMS), TOKEN_WASM]) chain.run(alice, op.uploadWasm(wasm));

const u128 = (value: bigint): xdr.ScVal => ({ type: 'scvU128', value });
const topics = (name: string, ...parties: string[]) => [sc.symbol(name), ...parties.map(sc.address)];
const hold = (env: Env, holder: string, units: bigint) => env.put(balanceKey(holder), sc.i128(units));
let salt = 0;

/** Each step is a transaction of its own. */
function deployed(wasm: keyof typeof WASMS, ...steps: ((env: Env) => unknown)[]) {
  chain.run(alice, op.deploy(alice, { wasm: WASMS[wasm], salt: `${++salt}` }));
  const contract = chain.contractId(alice, `${salt}`);
  for (const step of steps)
    chain.run(alice, op.invoke({ contract, function: 'run', run: (env) => void step(env) }));
  return contract;
}

const further = deployed(
  'plain',
  (env) => env.emit([...topics('mint', alice), sc.u32(1), sc.symbol('x')], sc.i128(100n)),
  (env) => {
    env.emit(topics('transfer', alice, bob, carol), sc.i128(40n));
    env.emit(topics('burn', alice), sc.i128(10n));
  },
);
const twoAddresses = deployed(
  'plain',
  (env) => [hold(env, bob, 5n), env.emit(topics('mint', bob, alice), sc.i128(5n))],
  (env) => [hold(env, carol, 6n), env.emit(topics('mint', alice, carol), sc.i128(6n))],
  // Its receiver passes it on at once, and to the minter.
  (env) => {
    hold(env, alice, 7n);
    env.emit(topics('mint', bob, alice), sc.i128(7n));
    env.emit(topics('transfer', bob, alice), sc.i128(7n));
  },
  (env) => [hold(env, bob, 4n), env.emit(topics('clawback', bob, alice), sc.i128(1n))],
);
const eventless = deployed('token', (env) => {
  env.put(sc.variant('TokenName'), sc.string('Note'), 'instance');
  env.put(sc.symbol('DECIMALS'), sc.u32(2));
  env.put(balanceKey(bob), u128(2n ** 127n));
});
const wide = deployed('plain', (env) => [
  env.put(balanceKey(alice), u128(9n)),
  env.emit(topics('mint', alice), u128(9n)),
]);
const emptied = deployed(
  'token',
  (env) => hold(env, alice, 8n),
  (env) => [
    env.remove(balanceKey(alice)),
    hold(env, bob, 8n),
    env.emit(topics('transfer', alice, bob), sc.i128(8n)),
  ],
  (env) => env.remove(balanceKey(bob)),
);
const negative = deployed('token', (env) => env.emit(topics('transfer', alice, carol), sc.i128(3n)));
const otherKey = sc.variant('TokenBalances', sc.address(carol));
const silent = deployed(
  'plain',
  (env) => [env.put(otherKey, sc.i128(3n)), env.emit(topics('mint', carol), sc.i128(3n))],
  (env) => env.put(otherKey, sc.i128(4n)),
);
const scaledByEvents = deployed('plain', (env) => [
  hold(env, carol, 10n),
  env.emit(topics('mint', carol), sc.i128(11n)),
]);
const scaledBySpec = deployed('rebasing', (env) => hold(env, carol, 10n));
const scaledUnseen = deployed('token', (env) => hold(env, carol, 10n));
const imitation = deployed('plain', (env) =>
  env.put(
    balanceKey(bob),
    sc.struct({ amount: sc.i128(5n), authorized: sc.bool(true), clawback: sc.bool(false) }),
  ),
);
const ownerKey = (id: xdr.ScVal) => sc.variant('Owner', id);
const badges = deployed(
  'nft',
  (env) => {
    const metadata = {
      base_uri: sc.string('ipfs://b/'),
      name: sc.string('Badges'),
      symbol: sc.string('BDG'),
    };
    env.put(sc.variant('Metadata'), sc.struct(metadata), 'instance');
    for (const id of [7, 8, 10]) env.emit(topics('mint', alice), sc.struct({ token_id: sc.u32(id) }));
  },
  (env) => [7, 10].map((id) => env.emit(topics('transfer', alice, bob), sc.u32(id))),
  (env) => env.emit(topics('burn', alice), sc.u32(8)),
);
const deeds = deployed('nft', (env) => {
  env.put(ownerKey(u128(1n)), sc.address(bob));
  env.put(balanceKey(bob), u128(1n));
  env.emit(topics('mint', bob), u128(1n));
});
chain.run(alice, op.deploy(alice, tokenDeployment({ admin: alice, name: 'T', symbol: 'TOK', decimals: 2 })));
const token = new Token(chain.contractId(alice, 'TOK'));
const expiry = chain.sequence + 500;
chain.run(alice, op.invoke(token.approve(alice, bob, 300n, expiry)));
const allowanceKey = sc.variant(
  'Allowance',
  sc.struct({ from: sc.address(alice), spender: sc.address(bob) }),
);
const left = sc.struct({ amount: sc.i128(250n), expiration_ledger: sc.u32(expiry) });
chain.run(
  bob,
  op.invoke({
    contract: token.contract,
    function: 'transfer_from',
    run: (env) => env.put(allowanceKey, left, 'temporary'),
  }),
);
chain.run(alice, op.invoke(token.approve(alice, carol, 1n, chain.sequence + 2)));
chain.close();

let sextant: ServedChain;
let asking: RunningSextant;
let rpc: RpcServer;

beforeAll(async () => {
  rpc = await startRpcServer({ passphrase: chain.network.passphrase, ledgers: chain.ledgers });
  const answers: Record<string, xdr.ScVal> = {
    balance: sc.i128(12n),
    decimals: sc.u32(1),
    name: sc.string('Asked'),
    token_uri: sc.string('ipfs://own'),
  };
  const nothing = {
    footprint: xdr.Encoded.of(xdr.LedgerFootprint, { readOnly: [], readWrite: [] }),
    instructions: 0,
    diskReadBytes: 0,
    writeBytes: 0,
  };
  rpc.methods.simulateTransaction = ({ transaction }) => {
    const envelope: Loose = xdr.decode(xdr.TransactionEnvelope, Buffer.from(transaction as string, 'base64'));
    const { functionName } = envelope.value.tx.operations[0].body.value.hostFunction.value;
    return {
      latestLedger: chain.sequence,
      minResourceFee: '0',
      transactionData: xdr.Encoded.of(xdr.SorobanTransactionData, {
        ext: { type: 0 },
        resources: nothing,
        resourceFee: 0n,
      }).toString(),
      results: [{ xdr: xdr.Encoded.of(xdr.ScVal, answers[functionName]!).toString(), auth: [] }],
    };
  };
  sextant = await serveChain(chain);
  asking = await startSextant(['serve', '--database-url', sextant.databaseUrl, '--rpc-url', rpc.url]);
});
afterAll(() => Promise.all([sextant?.stop(), asking?.stop(), rpc?.close()]));

const of = async (id: string, selection: string, server: Pick<ServedChain, 'query'> = sextant) =>
  (await server.query(`{ contract(id: "${id}") { ${selection} } }`)).contract;
const moves = async (id: string) =>
  (
    await of(id, 'token { transfers(order: ASC) { nodes { kind from to units } } }')
  ).token.transfers.nodes.map(Object.values);
const balance = async (id: string, holder: string, server?: RunningSextant) =>
  (await of(id, `token { balance(holder: "${holder}") { units source complete } }`, server)).token.balance;

test('further topics are allowed, and take no id from a transfer that had one', async () => {
  expect(await moves(further)).toEqual([
    ['MINT', null, alice, '100'],
    ['BURN', alice, null, '10'],
    ['TRANSFER', alice, bob, '40'],
  ]);
  expect(await balance(further, alice)).toEqual({ units: '50', source: 'EVENTS', complete: true });
});

test('of two addresses, the one whose balance moved is meant', async () => {
  expect(await moves(twoAddresses)).toEqual([
    ['MINT', null, bob, '5'],
    ['MINT', null, carol, '6'],
    ['MINT', null, bob, '7'],
    ['TRANSFER', bob, alice, '7'],
    ['CLAWBACK', bob, null, '1'],
  ]);
});

test('a token needs no events, no i128 and no usual keys, and an imitation or an NFT is none', async () => {
  expect(await of(eventless, 'token { name symbol decimals source }')).toEqual({
    token: { name: 'Note', symbol: null, decimals: 2, source: 'STORAGE' },
  });
  expect(await moves(wide)).toEqual([['MINT', null, alice, '9']]);
  const { account } = await sextant.query(
    `{ account(id: "${bob}") { tokenBalances { nodes { contract { id } units } } } }`,
  );
  expect(
    Object.fromEntries(account.tokenBalances.nodes.map(({ contract, units }: Loose) => [contract.id, units])),
  ).toEqual({
    [further]: '40',
    [twoAddresses]: '4',
    [eventless]: `${2n ** 127n}`,
  });
  for (const id of [imitation, badges, deeds])
    expect(await of(id, 'token { name }')).toEqual({ token: null });
});

test('a balance is not complete where anything speaks against it', async () => {
  for (const holder of [alice, bob]) expect(await balance(emptied, holder)).toBeNull();
  for (const id of [negative, silent])
    expect(await balance(id, carol)).toEqual({ units: '3', source: 'EVENTS', complete: false });
  const stored = { units: '10', source: 'STORAGE', complete: false };
  for (const id of [scaledByEvents, scaledBySpec]) expect(await balance(id, carol)).toEqual(stored);
  expect(await balance(scaledUnseen, carol)).toEqual({ ...stored, complete: true });
  expect(await balance(scaledUnseen, carol, asking)).toEqual(stored);
});

test('what storage cannot tell is asked of the token, once', async () => {
  const selection = `token { name decimals source transfers { nodes { amount } } balance(holder: "${carol}") { amount source complete } }`;
  const expected = {
    name: 'Asked',
    decimals: 1,
    source: 'RPC',
    transfers: { nodes: [{ amount: '0.3' }] },
    balance: { amount: '1.2', source: 'RPC', complete: true },
  };
  const before = rpc.calls('simulateTransaction').length;
  expect((await of(negative, selection, asking)).token).toEqual(expected);
  await of(negative, 'token { name decimals }', asking);
  expect(rpc.calls('simulateTransaction').length - before).toBe(3);
  const beside = 'token { holders { nodes { units reportedUnits reportedAmount } } }';
  expect((await of(scaledBySpec, beside, asking)).token.holders.nodes).toEqual([
    { units: '10', reportedUnits: '12', reportedAmount: '1.2' },
  ]);
  expect((await of(scaledBySpec, beside)).token.holders.nodes).toEqual([
    { units: '10', reportedUnits: null, reportedAmount: null },
  ]);
});

async function expectNfts() {
  const { account, nftCollections } =
    await sextant.query(`{ nftCollections { nodes { contract { id } } } account(id: "${bob}") {
    nftTransfers(order: ASC) { nodes { kind tokenId } } transfers(filter: { tokens: ["${badges}", "${deeds}"] }) { nodes { id } } } }`);
  expect(nftCollections.nodes.map(({ contract }: Loose) => contract.id)).toEqual([badges, deeds].sort());
  expect(account.nftTransfers.nodes.map(Object.values)).toEqual([
    ['TRANSFER', '7'],
    ['TRANSFER', '10'],
    ['MINT', '1'],
  ]);
  expect(account.transfers.nodes).toEqual([]);
  const owned = `query ($after: String) { account(id: "${bob}") { nfts(collection: "${badges}", first: 1, after: $after) {
    nodes { tokenId } pageInfo { hasNextPage endCursor } } } }`;
  expect(await sextant.all(owned, {}, (data) => data.account.nfts)).toEqual([
    { tokenId: '7' },
    { tokenId: '10' },
  ]);
}

test("NFTs have owners, URIs and histories, and are in both parties' operations", async () => {
  await expectNfts();
  const selection = `nftCollection { name burned: nft(tokenId: 8) { owner } absent: nft(tokenId: 9) { owner }
    nft(tokenId: 7) { owner uri uriSource transfers(order: ASC) { nodes { from to operation { id } } } } }`;
  const { nftCollection } = await of(badges, selection);
  expect(nftCollection).toMatchObject({
    name: 'Badges',
    burned: { owner: null },
    absent: null,
    nft: {
      owner: bob,
      uri: 'ipfs://b/7',
      uriSource: 'STORAGE',
      transfers: {
        nodes: [
          { from: null, to: alice },
          { from: alice, to: bob },
        ],
      },
    },
  });
  const { account } = await sextant.query(`{ account(id: "${bob}") { operations { nodes { id } } } }`);
  expect(account.operations.nodes).toContainEqual(nftCollection.nft.transfers.nodes[1].operation);
  expect(
    (await of(badges, 'nftCollection { nft(tokenId: 7) { uri uriSource } }', asking)).nftCollection.nft,
  ).toEqual({ uri: 'ipfs://own', uriSource: 'RPC' });
  expect(await of(token.contract, 'nftCollection { name }')).toEqual({ nftCollection: null });
});

test('allowances are what is left of them, until they expire', async () => {
  const { account } = await sextant.query(`{ account(id: "${alice}") {
    allowances { sinceLedger nodes { spender amount expirationLedger expired source } } all: allowances(includeExpired: true) { nodes { spender expired } } } }`);
  expect(account.allowances).toEqual({
    sinceLedger: chain.ledgers[0]!.sequence,
    nodes: [
      { spender: bob, amount: '2.50', expirationLedger: `${expiry}`, expired: false, source: 'STORAGE' },
    ],
  });
  expect(account.all.nodes).toContainEqual({ spender: carol, expired: true });
});

test("what release 0.1.0 made of tokens is made again, and isn't complete until then", async () => {
  const { databaseUrl } = sextant;
  const totals = async () => queryOnce(databaseUrl, 'SELECT * FROM asset_totals ORDER BY asset, kind');
  const right = await totals();
  await Promise.all([sextant.stop(), asking.stop()]);
  await queryOnce(
    databaseUrl,
    `UPDATE head SET derived = '{"versions": {}, "filled": {}, "requested": null}';
     TRUNCATE nfts, allowances, token_findings; UPDATE token_sums SET units = 77 WHERE token = '${further}';
     UPDATE contract_data SET holder = NULL, units = NULL WHERE contract = '${eventless}';
     DELETE FROM asset_totals WHERE asset = '${eventless}'; INSERT INTO state_upgrades VALUES ('contract_data')`,
  );
  sextant = { ...sextant, ...(await startSextant(['serve', '--database-url', databaseUrl, '--no-reindex'])) };
  expect(await balance(further, alice)).toEqual({ units: '77', source: 'EVENTS', complete: false });
  expect(await sextant.query('{ nftCollections { sinceLedger } }')).toEqual({
    nftCollections: { sinceLedger: null },
  });

  expect(
    await runSextant(['reindex', '--pending', '--threads', '1', '--database-url', databaseUrl]),
  ).toMatchObject({ code: 0 });
  await expect.poll(() => balance(further, alice)).toEqual({ units: '50', source: 'EVENTS', complete: true });
  expect(await balance(eventless, bob)).toMatchObject({ source: 'STORAGE' });
  expect(await balance(emptied, bob)).toBeNull();
  expect(await totals()).toEqual(right);
  await expectNfts();
});
