// Deployments, upgrades, invocations and named events, through GraphQL.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { op, wasmHash } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { count, emitNew, V2 } from './counters.ts';
import {
  alice,
  bob,
  broken,
  BROKEN,
  chain,
  child,
  deployed,
  factory,
  follower,
  issuer,
  quiet,
  relayed,
  run,
  USD,
  usd,
  v1,
  v2,
  v3,
} from './factory-chain.ts';

let sextant: ServedChain;

beforeAll(async () => {
  sextant = await serveChain(chain);
});
afterAll(() => sextant?.stop());

async function list(name: string, selection: string, filter: object) {
  const type = {
    events: 'Event',
    deployments: 'Deployment',
    invocations: 'Invocation',
    contracts: 'Contract',
  }[name];
  const query = `query ($filter: ${type}Filter, $after: String) {
    ${name}(filter: $filter, order: ASC, first: 2, after: $after) { nodes ${selection} pageInfo { hasNextPage endCursor } } }`;
  return sextant.all(query, { filter });
}

const contract = async (id: string, selection: string) =>
  (await sextant.query(`{ contract(id: "${id}") ${selection} }`)).contract;
const named = async (filter: object) =>
  (await list('events', '{ name fields }', filter)).map(({ name, fields }) => [name, fields]);
const ids = async (filter: object) => (await list('contracts', '{ id }', filter)).map(({ id }) => id);

describe('contracts', () => {
  it('tells the code, spec and creation of a contract that a factory deployed and that was upgraded', async () => {
    const selection = `{
      executable { type wasmHash wasm { size metadata { key value } } } spec { events { name } }
      creation { deployer ledgerSequence transactionHash transaction { hash } }
      codeChanges(order: ASC) { nodes { kind previousExecutable { wasmHash } executable { wasmHash } calledContract { id } } }
      upgrades { nodes { kind } } }`;
    expect(await contract(child, selection)).toEqual({
      executable: {
        type: 'WASM',
        wasmHash: v2,
        wasm: { size: V2.length, metadata: [{ key: 'version', value: '2' }] },
      },
      spec: { events: [{ name: 'Reset' }, { name: 'Counted' }] },
      creation: {
        deployer: factory,
        ledgerSequence: deployed.ledger,
        transactionHash: deployed.hash,
        transaction: { hash: deployed.hash },
      },
      codeChanges: {
        nodes: [
          {
            kind: 'DEPLOYMENT',
            previousExecutable: null,
            executable: { wasmHash: v1 },
            calledContract: { id: factory },
          },
          {
            kind: 'UPGRADE',
            previousExecutable: { wasmHash: v1 },
            executable: { wasmHash: v2 },
            calledContract: { id: child },
          },
        ],
      },
      upgrades: { nodes: [{ kind: 'UPGRADE' }] },
    });
  });

  it('names a deployer only where the id derives from it', async () => {
    const all = await list('deployments', '{ contract { id } deployer }', { kinds: ['DEPLOYMENT'] });
    expect(Object.fromEntries(all.map(({ contract, deployer }) => [contract.id, deployer]))).toEqual({
      [factory]: alice,
      [broken]: alice,
      [usd]: null,
      [child]: factory,
      [quiet]: null,
      [follower]: null,
    });
    expect(
      await list('deployments', '{ id }', {
        calledContracts: [factory],
        wasmHashes: [v1],
        kinds: ['DEPLOYMENT'],
      }),
    ).toHaveLength(3);
    expect(await list('deployments', '{ contract { id } }', { deployers: [factory] })).toEqual([
      { contract: { id: child } },
    ]);
  });

  it('counts no restore as a deployment', async () => {
    const found = await contract(
      broken,
      '{ codeChanges { nodes { kind } } storageChanges(order: ASC) { nodes { kind } } }',
    );
    expect(found.storageChanges.nodes.map(({ kind }: Loose) => kind)).toEqual([
      'CREATED',
      'EVICTED',
      'RESTORED',
    ]);
    expect(found.codeChanges.nodes).toEqual([{ kind: 'DEPLOYMENT' }]);
  });

  it('lists contracts by code, deployer and asset', async () => {
    const all = [factory, broken, usd, child, quiet, follower].sort();
    expect(await ids({})).toEqual(all);
    const { contracts } = await sextant.query(
      `{ contracts(order: DESC, after: "${all[4]}", first: 3) { nodes { id } } }`,
    );
    expect(contracts.nodes.map(({ id }: Loose) => id)).toEqual([all[3], all[2], all[1]]);
    expect(await ids({ wasmHashes: [v1] })).toEqual([quiet]);
    expect(await ids({ wasmHashes: [v3] })).toEqual([factory, follower].sort());
    expect(await ids({ deployers: [alice] })).toEqual([factory, broken].sort());
    expect(await ids({ deployers: [alice], wasmHashes: [v3] })).toEqual([factory]);
    expect(await ids({ assets: [USD, 'native'] })).toEqual([usd]);
    expect(await ids({ wasmHashes: [] })).toEqual([]);
  });

  it("knows an asset's contract, and nothing of one that is not deployed", async () => {
    const selection =
      '{ executable { type wasmHash } asset { id } creation { deployer } lifetime { status } }';
    expect(await contract(usd, selection)).toEqual({
      executable: { type: 'STELLAR_ASSET', wasmHash: null },
      asset: { id: USD },
      creation: { deployer: null },
      lifetime: { status: 'LIVE' },
    });
    expect(await contract(chain.contractId(bob), selection)).toEqual({
      executable: null,
      asset: null,
      creation: null,
      lifetime: null,
    });
  });

  it('upgrades a contract when the tag that it refers to changes', async () => {
    const selection = `{ executable { type wasmHash owner { id } tag }
      upgrades(order: ASC) { nodes { contract { id } tag executable { type wasmHash } } } }`;
    expect(await contract(follower, selection)).toEqual({
      executable: { type: 'EXTERNAL_REF', wasmHash: v3, owner: { id: factory }, tag: 'fleet' },
      upgrades: {
        nodes: [
          { contract: { id: follower }, tag: null, executable: { type: 'EXTERNAL_REF', wasmHash: v1 } },
          { contract: { id: factory }, tag: 'fleet', executable: { type: 'WASM', wasmHash: v3 } },
        ],
      },
    });
    expect(await named({ contracts: [follower], types: ['CONTRACT'] })).toEqual([
      ['Counted', { who: alice, total: 7 }],
      ['Tallied', { who: alice, tally: 8 }],
    ]);
  });
});

describe('named events', () => {
  const COUNTED = [
    ['Counted', { who: alice, total: 1 }],
    ['Counted', { who: alice, total: 2 }],
    ['Counted', { step: 1, who: alice, total: '4', note: 'new' }],
    ['Counted', { step: 1, who: bob, total: '5', note: 'new' }],
  ];
  const RESET = ['Reset', { admin: alice, from: 3 }];

  it('reads each by the code in force, within one ledger and one call', async () => {
    expect(await named({ contracts: [child] })).toEqual([
      COUNTED[0],
      [null, null],
      COUNTED[1],
      RESET,
      COUNTED[2],
      COUNTED[3],
    ]);
  });

  it('filters by name and by named topic across the upgrade', async () => {
    expect(await named({ contracts: [child], names: ['Counted'] })).toEqual(COUNTED);
    expect(await named({ contracts: [child], names: ['Reset', 'Other'] })).toEqual([RESET]);
    expect(await named({ contracts: [child], namedTopics: { who: alice } })).toEqual(COUNTED.slice(0, 3));
    expect(
      await named({ contracts: [child], names: ['Counted'], namedTopics: { step: 1, who: bob } }),
    ).toEqual([COUNTED[3]]);
    expect(await named({ contracts: [child, follower], names: ['Tallied'] })).toHaveLength(1);
    expect(await named({ contracts: [child], names: [] })).toEqual([]);
    const { events } = await contract(child, '{ events(filter: { names: ["Reset"] }) { nodes { fields } } }');
    expect(events.nodes).toEqual([{ fields: RESET[1] }]);
  });

  it("names a classic asset's events, deployed or not", async () => {
    expect(await named({ assets: [USD], names: ['Mint'], namedTopics: { to: bob } })).toEqual([
      ['Mint', { to: bob, asset: USD, amount: '100000000000' }],
    ]);
    expect((await named({ assets: ['native'], names: ['Fee'], namedTopics: { from: issuer } }))[0]).toEqual([
      'Fee',
      { from: issuer, amount: '400' },
    ]);
  });

  it('keeps the raw event whole when the spec is malformed', async () => {
    expect(
      await list('events', '{ name topics { value } value { value } }', { contracts: [broken] }),
    ).toEqual([{ name: null, topics: [{ value: 'count' }, { value: alice }], value: { value: 6 } }]);
    const { wasm } = await sextant.query(
      `{ wasm(hash: "${wasmHash(BROKEN)}") { spec { __typename } problems { section } code } }`,
    );
    expect(wasm).toEqual({
      spec: null,
      problems: [{ section: 'contractspecv0' }],
      code: BROKEN.toString('base64'),
    });
  });

  it.each([
    [{ names: ['Counted'] }, /need `contracts` or `assets`/],
    [{ contracts: [child], names: ['counted'] }, /choose from Counted, Reset/],
    [{ contracts: [child], namedTopics: { total: 1 } }, /choose from who, admin, step/],
    [{ contracts: [child], namedTopics: { who: 'nobody' } }, /who: expected an address/],
    [{ contracts: [child], namedTopics: [alice] }, /must be an object/],
    [{ contracts: [broken], names: ['Counted'] }, /Filter by `topics` instead/],
  ])('says what is wrong with %j', async (filter, message) => {
    const { errors } = await sextant.request(
      'query ($filter: EventFilter) { events(filter: $filter) { nodes { id } } }',
      { filter },
    );
    expect(errors).toMatchObject([
      { message: expect.stringMatching(message), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });
});

describe('invocations', () => {
  it('names arguments and results by the code in force', async () => {
    const selection =
      '{ caller { id } arguments { name type value } returnValue { type value raw { value } } events { nodes { name } } }';
    expect(await list('invocations', selection, { contracts: [child], functions: ['count'] })).toEqual([
      {
        caller: { id: alice },
        arguments: [
          { name: 'who', type: 'Address', value: alice },
          { name: 'mode', type: 'Mode', value: 'Fast' },
        ],
        returnValue: { type: 'Mode', value: 'Fast', raw: { value: 2 } },
        events: { nodes: [{ name: 'Counted' }] },
      },
      {
        caller: { id: alice },
        arguments: [
          { name: 'owner', type: 'Address', value: alice },
          { name: 'speed', type: 'u32', value: 2 },
        ],
        returnValue: { type: 'u32', value: 2, raw: { value: 2 } },
        events: { nodes: [{ name: 'Reset' }] },
      },
    ]);
  });

  it('finds a relayed call under whoever authorised it, with the tree', async () => {
    const calls = await list('invocations', '{ transactionHash }', { callers: [bob] });
    expect(calls).toEqual([{ transactionHash: deployed.hash }, { transactionHash: relayed.hash }]);
    const { operation } =
      await sextant.query(`{ operation(id: "${relayed.id + 1n}") { ... on InvokeHostFunctionOperation { invocation {
      authorizations { address bySourceAccount rootInvocation { contract { id } function subInvocations { function arguments { name } } } } } } } }`);
    expect(operation.invocation.authorizations).toEqual([
      {
        address: bob,
        bySourceAccount: false,
        rootInvocation: {
          contract: { id: factory },
          function: 'run',
          subInvocations: [{ function: 'count', arguments: [{ name: 'who' }, { name: 'mode' }] }],
        },
      },
    ]);
  });

  it('names an error by the spec of the contract that raised it', async () => {
    const selection =
      '{ successful resultCode returnValue { value } error { type code name message contract { id } } }';
    const failed = { successful: false, resultCode: 'function_trapped', returnValue: null };
    expect(await list('invocations', selection, { outcome: 'FAILED' })).toEqual([
      {
        ...failed,
        error: {
          type: 'contract',
          code: '7',
          name: 'TooFast',
          message: 'failing with contract error',
          contract: { id: quiet },
        },
      },
      {
        ...failed,
        error: {
          type: 'budget',
          code: '5',
          name: 'ExceededLimit',
          message: 'out of gas',
          contract: { id: child },
        },
      },
    ]);
  });
});

it('keeps open subscriptions right through an upgrade', async () => {
  const events = (filter: string) =>
    sextant.subscribe(
      `subscription { events(filter: { contracts: ["${quiet}"], ${filter} }) { nodes { name fields } } }`,
    );
  const streams = [
    events(`names: ["Counted"], namedTopics: { who: "${bob}" }`),
    events('names: ["Reset"]'),
    sextant.subscribe(
      'subscription { deployments(filter: { kinds: [UPGRADE] }) { nodes { executable { wasmHash } } } }',
    ),
    sextant.subscribe(
      'subscription { invocations(filter: { functions: ["count"] }) { nodes { arguments { name } } } }',
    ),
  ] as const;
  await Promise.all(streams.map((stream) => stream.next()));
  chain.run(alice, op.invoke(count(quiet, bob, 10)));
  await sextant.catchUp();
  expect((await streams[0].take(1)).nodes).toEqual([{ name: 'Counted', fields: { who: bob, total: 10 } }]);

  run(quiet, (env) => env.upgrade(V2));
  chain.run(alice, op.invoke(count(quiet, bob, 11)));
  run(quiet, (env) => [alice, bob].forEach((who) => emitNew(env, who, 12n)));
  await sextant.catchUp();
  expect((await streams[0].take(1)).nodes).toEqual([
    { name: 'Counted', fields: { step: 1, who: bob, total: '12', note: 'new' } },
  ]);
  expect((await streams[1].take(1)).nodes).toEqual([{ name: 'Reset', fields: { admin: bob, from: 11 } }]);
  expect((await streams[2].take(1)).nodes).toEqual([{ executable: { wasmHash: v2 } }]);
  expect((await streams[3].take(2)).nodes.map((call) => call.arguments[0].name)).toEqual(['who', 'owner']);
  for (const stream of streams) stream.close();
});
