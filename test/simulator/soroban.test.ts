import { contract as sdkContract } from '@stellar/stellar-sdk';
import { expect, test } from 'vitest';
import {
  AssetContract,
  buildWasm,
  Chain,
  type Env,
  keys,
  op,
  sc,
  spec,
  TOKEN_WASM,
  wasmHash,
} from '../../src/simulator/index.ts';
import type * as xdr from '../../src/stellar/xdr.ts';
import { alice, bob, XLM } from './every-operation.ts';
import { eventParts, readLedger } from './replay.ts';

const wasm = buildWasm({ spec: [spec.function('run')] });
const NOTE = sc.symbol('note');

function deployed(protocol = 28) {
  const chain = new Chain({ protocol });
  chain.fund([alice, bob]);
  chain.run(alice, op.uploadWasm(wasm));
  chain.run(alice, op.deploy(alice, { wasm }));
  const contract = chain.contractId(alice);
  const call = (run: (env: Env) => xdr.ScVal | void) => op.invoke({ contract, function: 'run', run });
  const last = () => readLedger(chain.ledgers.at(-1)!).transactions[0]!;
  return { chain, contract, call, last };
}

const shapes = (changes: xdr.LedgerEntryChange[]) =>
  changes.map(
    ({ type, value: { value } }) => `${type.slice(11)} ${'data' in value ? value.data.type : value.type}`,
  );

test('a built module is valid Wasm whose spec the SDK reads', () => {
  const { WebAssembly } = globalThis as unknown as { WebAssembly: { validate(bytes: Buffer): boolean } };
  expect(WebAssembly.validate(TOKEN_WASM)).toBe(true);
  const functions = sdkContract.Spec.fromWasm(TOKEN_WASM).funcs();
  expect(functions.map((each) => each.name.toString())).toContain('transfer');
});

test.each([
  { protocol: 20, reported: 1200n, stage: 'after' },
  { protocol: 21, reported: 900n, stage: 'after' },
  { protocol: 23, reported: 900n, stage: 'afterAll' },
])('a fee bump with a refund in protocol $protocol', ({ protocol, reported, stage }) => {
  const { chain, call, last } = deployed(protocol);
  const before = chain.balance(bob);
  chain
    .submit({
      source: alice,
      feeBump: { source: bob },
      operations: [call(() => {})],
      resourceFee: 1000n,
      refund: 300n,
    })
    .close();
  expect(before - chain.balance(bob)).toBe(900n);
  expect(last().result.feeCharged).toBe(reported);
  const refunds = { after: shapes(last().meta.txChangesAfter.value), afterAll: shapes(last().afterAll) };
  expect(refunds).toEqual({ after: [], afterAll: [], [stage]: ['State account', 'Updated account'] });
});

test('a failing call leaves only diagnostics', () => {
  const { chain, contract, call, last } = deployed();
  const failing = call((env) => {
    env.put(NOTE, sc.u32(1));
    env.emit([NOTE]);
    env.fail(7);
  });
  expect(() => chain.run(alice, failing)).toThrow('invokeHostFunctionTrapped');
  expect(chain.state.get(keys.contractData(contract, NOTE))).toBeUndefined();
  const topics = last().meta.diagnosticEvents!.value.map(({ event }) => eventParts(event).topics);
  expect(topics.map(([name]) => name)).toEqual(['fn_call', 'note', 'error', 'host_fn_failed']);
  expect(topics[2]![1]).toEqual({ type: 'sceContract', value: 7 });
});

test.each([
  { then: 'read', use: (env: Env) => env.get(NOTE), changes: ['Restored contractData', 'Restored ttl'] },
  {
    then: 'updated',
    use: (env: Env) => env.put(NOTE, sc.u32(2)),
    changes: ['Restored contractData', 'Updated contractData', 'Restored ttl'],
  },
  {
    then: 'removed',
    use: (env: Env) => env.remove(NOTE),
    changes: ['Restored contractData', 'Removed contractData', 'Restored ttl', 'Removed ttl'],
  },
])('an evicted entry is restored, then $then', ({ use, changes }) => {
  const { chain, contract, call, last } = deployed();
  chain.run(
    alice,
    call((env) => env.put(NOTE, sc.u32(1), 'persistent', 0)),
  );
  chain.run(
    alice,
    call((env) => env.put(NOTE, sc.u32(1), 'temporary', 0)),
  );
  expect(readLedger(chain.close({ evict: true })).evicted).toHaveLength(4);
  expect(chain.state.get(keys.contractData(contract, NOTE, 'temporary'))).toBeUndefined();
  chain.run(alice, call(use));
  expect(shapes(last().changes)).toEqual(changes);
});

test('before protocol 23 an expired entry must be restored first, which moves only its TTL', () => {
  const { chain, contract, call, last } = deployed(22);
  const read = call((env) => env.get(NOTE));
  chain.run(
    alice,
    call((env) => env.put(NOTE, sc.u32(1), 'persistent', 0)),
  );
  expect(() => chain.run(alice, read)).toThrow('EntryArchived');
  chain.run(alice, op.restoreFootprint([keys.contractData(contract, NOTE)]));
  expect(shapes(last().changes)).toEqual(['State ttl', 'Updated ttl']);
  expect(chain.run(alice, read).returnValue).toEqual(sc.u32(1));
});

test("a factory's contract is upgraded with a system event, and keeps its instance storage", () => {
  const { chain, contract, call, last } = deployed();
  const child = chain.contractId(contract, 'child');
  const deploy = call((env) =>
    sc.address(env.deploy({ wasm, salt: 'child', run: (made) => made.put(NOTE, sc.u32(1), 'instance') })),
  );
  expect(chain.run(alice, deploy).returnValue).toEqual(sc.address(child));
  chain.run(alice, op.uploadWasm(TOKEN_WASM));
  chain.run(
    alice,
    op.invoke({ contract: child, function: 'upgrade', run: (env) => env.upgrade(TOKEN_WASM) }),
  );
  expect(last().events).toMatchObject([{ type: 'system', contractId: child }]);
  expect(chain.state.get(keys.instance(child))!.val.value).toEqual({
    executable: { type: 'contractExecutableWasm', value: wasmHash(TOKEN_WASM) },
    storage: [{ key: NOTE, val: sc.u32(1) }],
  });
});

test('nested calls authorised by one address form a tree, and move its lumens', () => {
  const { chain, contract, call } = deployed();
  const lumens = new AssetContract(chain.network, XLM);
  chain.run(alice, op.deployAssetContract(XLM));
  const before = chain.balance(bob);
  const { envelope } = chain.run(
    alice,
    call((env) => {
      env.requireAuth(bob);
      env.call(lumens.transfer(bob, contract, 5n));
    }),
  );
  expect(chain.balance(bob)).toBe(before - 5n);
  const { operations } = envelope.value.value.tx as xdr.Transaction;
  expect((operations[0]!.body.value as xdr.InvokeHostFunctionOp).auth.value).toMatchObject([
    {
      credentials: { value: { address: bob } },
      rootInvocation: { subInvocations: [{ function: { value: { functionName: 'transfer' } } }] },
    },
  ]);
  expect(() => chain.run(alice, op.invoke(lumens.transfer(contract, bob, 6n)))).toThrow('Trapped');
});
