// Calls between contracts, who counts as a caller, and whose error it was.
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createSextant, type Sextant } from '../../src/index.ts';
import { callsOf } from '../../src/normalize/calls.ts';
import { transactionRow } from '../../src/normalize/rows/transaction-row.ts';
import { takesPartInTransaction } from '../../src/compat/horizon/membership.ts';
import type { Transaction } from '../../src/normalize/transaction.ts';
import { unpackLedger } from '../../src/normalize/unpack.ts';
import { account, buildWasm, Chain, type Env, keys, op, sc, spec } from '../../src/simulator/index.ts';
import { encodeValue } from '../../src/simulator/ledger/events.ts';
import { invocationOf } from '../../src/simulator/soroban/host.ts';
import { store } from '../../src/simulator/soroban/storage.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { packTransaction, unpackTransaction } from '../../src/store/formats.ts';
import { graphqlClient, type GraphqlClient } from '../support/graphql-client.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';

const [alice, bob, carol, dave] = ['alice', 'bob', 'carol', 'dave'].map(account) as [string, ...string[]];
const chain = new Chain();
chain.fund([alice, bob!]);

function deploy(salt: string, entries: xdr.ScSpecEntry[] = []) {
  const wasm = buildWasm({ spec: entries, meta: { salt } });
  chain.run(alice, op.uploadWasm(wasm));
  chain.run(alice, op.deploy(alice, { wasm, salt }));
  return chain.contractId(alice, salt);
}
const failsWith = (name: string): xdr.ScSpecTypeDef => ({
  type: 'scSpecTypeResult',
  value: { okType: { type: 'scSpecTypeU32' }, errorType: spec.udt(name) },
});
const router = deploy('router', [spec.errors('Error', { NotAdmin: 1 })]);
const pair = deploy('pair', [
  spec.function('swap', { to: 'Address', amount: 'I128' }, 'I128'),
  spec.function('route', {
    path: { type: 'scSpecTypeVec', value: { elementType: { type: 'scSpecTypeU32' } } },
  }),
  spec.function('sync'),
  spec.errors('PairError', { Empty: 1 }),
]);
const oracle = deploy('oracle', [
  spec.function('price', {}, failsWith('PriceError')),
  spec.function('twice', {}, failsWith('Error')),
  spec.errors('PriceError', { Stale: 1 }),
  spec.errors('Error', { Paused: 1, Same: 2 }),
  spec.errors('Error', { Locked: 1, Same: 2 }),
]);
const [wallet, guard, idle] = ['wallet', 'guard', 'idle'].map((salt) => deploy(salt)) as [
  string,
  string,
  string,
];

type Script = (env: Env) => xdr.ScVal | void;
const call = (contract: string, name: string, run?: Script, args: xdr.ScVal[] = []) => ({
  contract,
  function: name,
  args,
  run,
});
const errorValue = (value: number): xdr.ScVal => ({
  type: 'scvError',
  value: { type: 'sceContract', value },
});
const stale = call(oracle, 'price', () => errorValue(1));
function send(name: string, run?: Script, auth: xdr.SorobanAuthorizationEntry[] = []) {
  chain.submit({ source: alice, operations: [op.invoke(call(router, name, run), auth)] }).close();
}

send('trade', (env) => {
  const swap: Script = (inner) => {
    inner.call(call(oracle, 'price', () => sc.u32(3)));
    return sc.i128(9n);
  };
  env.call(call(pair, 'swap', swap, [sc.address(bob!), sc.i128(5n)]));
  const undone: Script = (inner) => {
    inner.call(call(oracle, 'price', () => sc.u32(4)));
    inner.call(stale);
  };
  env.tryCall(call(pair, 'sync', undone));
  env.call(call(pair, 'route', undefined, [sc.vec(sc.u32(1), sc.u32(2))]));
});
chain.run(bob!, op.invoke(call(pair, 'sync')));
send('passes', (env) => env.call(stale));
send('catches', (env) => (env.tryCall(stale), env.fail(1)));
send('rethrows', (env) => env.tryCall(stale));
send('panics', (env) => env.call(call(oracle, 'price', (inner) => inner.fail(1))));
send('disputed', (env) => env.call(call(oracle, 'twice', () => errorValue(1))));
send('agreed', (env) => env.call(call(oracle, 'twice', () => errorValue(2))));
const spent = { type: 'sceBudget', value: 'scecExceededLimit' } as const;
send('exhausts', (env) => env.tryCall(call(oracle, 'price', (inner) => inner.fail(spent, 'spent'))));

const delegate = (address: string, signature = sc.vec(sc.u32(1))): xdr.SorobanDelegateSignature => ({
  address,
  signature: encodeValue(signature),
  nestedDelegates: [],
});
function entryOf(address: string, delegates: xdr.SorobanDelegateSignature[]): xdr.SorobanAuthorizationEntry {
  const addressCredentials = {
    address,
    nonce: 7n,
    signatureExpirationLedger: 99,
    signature: encodeValue(sc.void),
  };
  return {
    credentials: { type: 'sorobanCredentialsAddressWithDelegates', value: { addressCredentials, delegates } },
    rootInvocation: {
      function: { type: 'sorobanAuthorizedFunctionTypeContractFn', value: invocationOf(call(router, 'any')) },
      subInvocations: [],
    },
  };
}
const signing = chain.sequence + 1;
send('relayed', (env) => env.requireAuth(bob!));
send('forged', undefined, [entryOf(bob!, []), entryOf(wallet, [delegate(carol!)])]);
send(
  'undone',
  (env) => void env.tryCall(call(pair, 'sync', (inner) => (inner.requireAuth(bob!), inner.fail(1)))),
);
send('forgedAndFailed', (env) => env.fail(1), [entryOf(bob!, [])]);
send(
  'delegated',
  (env) => {
    env.call(call(wallet, '__check_auth', (inner) => inner.call(call(guard, '__check_auth'))));
    const nonce = keys.contractData(wallet, { type: 'scvLedgerKeyNonce', value: { nonce: 7n } }, 'temporary');
    store(env.context, { ...nonce, val: sc.void }, 100);
  },
  [entryOf(wallet, [delegate(carol!), delegate(dave!, sc.void), delegate(guard), delegate(idle)])],
);

// As from a core that emits no diagnostic events.
send('untraced', (env) => {
  env.call(call(pair, 'sync'));
  const { trace } = env.context;
  trace.diagnostics = Object.assign([], { push: () => 0 });
});
const untraced = chain.sequence;

let sextant: Sextant;
let client: GraphqlClient;
beforeAll(async () => {
  sextant = await createSextant({ chain, databaseUrl: await createDatabase(), port: 0, threads: 1 });
  client = graphqlClient(sextant.url);
  await sextant.untilIndexed();
});
afterAll(() => sextant?.close());

const invocation = async (name: string, selection: string) =>
  (
    await client.query(
      `{ invocations(filter: { functions: ["${name}"], outcome: ANY }) { nodes ${selection} } }`,
    )
  ).invocations.nodes[0];
const listed = (filter: string, selection = '{ function }') =>
  client.all(`query ($after: String) { calls(filter: { ${filter} }, order: ASC, first: 1, after: $after) {
    nodes ${selection} pageInfo { hasNextPage endCursor } } }`);

describe('the call tree', () => {
  it('lies under an invocation, with what was caught and undone', async () => {
    const { calls } = await invocation(
      'trade',
      `{ calls { depth caller function successful parent { function } subCalls { function }
        arguments { name value } returnValue { value } error { name contract { id } } } }`,
    );
    const error = { name: 'Stale', contract: { id: oracle } };
    const swapped = [
      { name: 'to', value: bob },
      { name: 'amount', value: '5' },
    ];
    expect(calls).toMatchObject([
      {
        depth: 1,
        caller: router,
        function: 'swap',
        successful: true,
        arguments: swapped,
        returnValue: { value: '9' },
      },
      { depth: 2, caller: pair, parent: { function: 'swap' }, successful: true, arguments: [], subCalls: [] },
      { depth: 1, function: 'sync', successful: false, returnValue: null, error, subCalls: [{}, {}] },
      { depth: 2, successful: false, returnValue: { value: 4 }, error: null },
      { depth: 2, successful: false, returnValue: null, error },
      {
        depth: 1,
        parent: { function: 'trade' },
        successful: true,
        arguments: [{ name: 'path', value: [1, 2] }],
      },
    ]);
  });

  it.each([
    [`contracts: ["${pair}"]`, ['swap', 'route', 'sync']],
    [`contracts: ["${pair}"], direct: false`, ['swap', 'route']],
    [`contracts: ["${pair}"], direct: true`, ['sync']],
    [`contracts: ["${pair}"], functions: ["sync"], outcome: FAILED`, ['sync', 'sync']],
    [`callers: ["${pair}"]`, ['price']],
  ])('is listed by %s', async (filter, functions) => {
    expect((await listed(filter)).map((node) => node.function)).toEqual(functions);
  });

  it('is streamed, and stays out of invocations', async () => {
    const stream = client.subscribe(
      `subscription { calls(after: "0", filter: { functions: ["swap"] }) { nodes { depth } } }`,
    );
    expect((await stream.take(1)).nodes).toEqual([{ depth: 1 }]);
    stream.close();
    expect(await invocation('swap', '{ id }')).toBeUndefined();
  });

  it('is unknown without a trace, and a list says so', async () => {
    expect(await invocation('untraced', '{ calls { id } }')).toEqual({ calls: null });
    expect(await invocation('relayed', '{ calls { id } }')).toEqual({ calls: [] });
    const list = (filter: string) => `calls(filter: { ${filter} }) { complete lastUntracedLedger }`;
    const { contract } = await client.query(`{ contract(id: "${pair}") {
      all: ${list('')} before: ${list(`toLedger: ${untraced - 1}`)} direct: ${list('direct: true')} } }`);
    const whole = { complete: true, lastUntracedLedger: null };
    expect(contract).toEqual({
      all: { complete: false, lastUntracedLedger: untraced },
      before: whole,
      direct: whole,
    });
  });
});

it.each([
  ['passes', 'Stale', oracle],
  ['catches', 'NotAdmin', router],
  ['rethrows', 'NotAdmin', router],
  ['panics', null, oracle],
  ['disputed', null, oracle],
  ['agreed', 'Same', oracle],
  ['exhausts', 'ExceededLimit', oracle],
])('the error of a call that %s is %s', async (called, name, id) => {
  expect(await invocation(called, '{ error { name contract { id } } }')).toEqual({
    error: { name, contract: { id } },
  });
});

it.each([
  ['a signer', bob, ['relayed']],
  ['a wallet', wallet, ['delegated']],
  ['an account that signed for it', carol, ['delegated']],
  ['a contract that it asked', guard, ['delegated']],
  ['an account that did not sign', dave, []],
  ['a contract that it did not ask', idle, []],
])('%s has only the calls that used its authorisation', async (_, address, functions) => {
  const rest = `outcome: ANY, fromLedger: ${signing}`;
  const { invocations, operations } = await client.query(`{
    invocations(filter: { callers: ["${address}"], ${rest} }) { nodes { id function } }
    operations(filter: { addresses: ["${address}"], ${rest} }) { nodes { id } } }`);
  expect(invocations.nodes).toMatchObject(functions.map((name) => ({ function: name })));
  expect(operations.nodes).toEqual(invocations.nodes.map(({ id }: { id: string }) => ({ id })));
});

it('tells whether an authorisation was used', async () => {
  const used = async (name: string) => (await invocation(name, '{ authorizations { used } }')).authorizations;
  expect([await used('relayed'), await used('undone')]).toEqual([[{ used: true }], [{ used: false }]]);
});

it('says unknown for the ledgers of release 0.1.0, before and after they are reindexed', async () => {
  const databaseUrl = await createDatabase();
  await queryOnce(databaseUrl, readRecording(new URL('0.1.0/', RELEASES)).dump);
  const answers = [];
  for (const reindex of [false, true]) {
    const old = await createSextant({ databaseUrl, ingest: false, reindex, port: 0 });
    onTestFinished(() => old.close());
    const { query } = graphqlClient(old.url);
    const pending = async () =>
      (await query('{ status { pendingReindex { to } } }')).status.pendingReindex.length > 0;
    await expect.poll(pending, { timeout: 50_000 }).toBe(!reindex);
    answers.push(
      await query(`{ invocations(first: 3) { nodes { function ledgerSequence calls { id } } }
        calls(first: 3) { complete lastUntracedLedger nodes { function ledgerSequence calls: subCalls { id } } } }`),
    );
  }
  const { nodes } = answers[0].invocations;
  expect(nodes).toMatchObject(Array(3).fill({ calls: null }));
  expect(answers[0].calls).toEqual({ complete: false, lastUntracedLedger: nodes[0].ledgerSequence, nodes });
  expect(answers[1]).toEqual(answers[0]);
});

describe('outside the database', () => {
  const transactions: Transaction[] = [];
  for (const { bytes } of chain.ledgers)
    unpackLedger(bytes, chain.network, (each) => transactions.push(each));

  it('a body keeps its trace or its lack of one, however often it is packed', () => {
    const outline = (transaction: Transaction) =>
      transaction.trace?.map((each) => ({ ...each, data: each.data.value, result: each.result?.value }));
    for (const transaction of transactions) {
      const body = Buffer.from(packTransaction(transaction));
      const opened = unpackTransaction(transaction.id, body, chain.network);
      expect(outline(opened)).toEqual(outline(transaction));
      expect(packTransaction(opened).equals(body)).toBe(true);
    }
  });

  it("an authoriser is none of Horizon's participants", () => {
    const { operation } = transactions
      .flatMap(callsOf)
      .find(({ functionName }) => functionName === 'relayed')!;
    expect(operation.participants).toContain(bob);
    const { transaction } = operation;
    const members = [alice, bob].filter((id) =>
      takesPartInTransaction(id, transactionRow(transaction), transaction),
    );
    expect(members).toEqual([alice]);
  });
});
