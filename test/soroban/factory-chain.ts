// A factory's contracts: one is upgraded, one follows a tag, and one fails.
import {
  account,
  buildWasm,
  Chain,
  customSection,
  type Env,
  op,
  sc,
  wasmHash,
} from '../../src/simulator/index.ts';
import { sha256 } from '../../src/stellar/network.ts';
import { count, emitNew, emitOld, script, V1, V2, V3 } from './counters.ts';

export const [alice, bob, issuer] = [account('alice'), account('bob'), account('issuer')];
export const USD = `USD:${issuer}`;
export const chain = new Chain();
export const factory = chain.contractId(alice, 'factory');
export const [child, quiet, follower] = ['child', 'quiet', 'follower'].map((salt) =>
  chain.contractId(factory, salt),
) as [string, string, string];
export const broken = chain.contractId(alice, 'broken');
export const usd = chain.network.assetContract(USD);
export const BROKEN = Buffer.concat([
  buildWasm({ meta: { a: 'b' } }).subarray(0, 8),
  customSection('contractspecv0', Buffer.from('junk!')),
]);
export const [v1, v2, v3] = [V1, V2, V3].map(wasmHash) as [string, string, string];
export const run = (contract: string, body: Parameters<typeof script>[1]) =>
  chain.run(alice, op.invoke(script(contract, body)));
const publish = (wasm: Buffer) => (env: Env) =>
  env.put({ type: 'scvExecutableTag', value: 'fleet' }, sc.bytes(sha256(wasm)));

chain.fund([alice, bob, issuer]);
chain.issue(USD, [alice, bob]);
for (const wasm of [V1, V2, V3, BROKEN]) chain.run(alice, op.uploadWasm(wasm));
chain.run(alice, op.deploy(alice, { wasm: V3, salt: 'factory' }));
chain.run(alice, op.deploy(alice, { wasm: BROKEN, salt: 'broken', ttl: 1 }));
chain.run(alice, op.deployAssetContract(USD));
const deploy = (env: Env) =>
  void ['child', 'quiet', 'follower'].map((salt) => env.deploy({ wasm: V1, salt }));
export const deployed = chain.run(
  bob,
  op.invoke({ ...script(factory, deploy), args: [sc.vec(sc.bytes(sha256('child')))] }),
);

// Before, during and after an upgrade, all in one ledger.
const upgrade = (env: Env) => {
  env.upgrade(V2);
  emitOld(env, alice, 2);
};
const calls = [
  count(child, alice, 1),
  script(child, upgrade),
  count(child, alice, 3),
  script(child, (env) => emitNew(env, alice, 4n)),
  script(child, (env) => emitNew(env, bob, 5n)),
];
for (const call of calls) chain.submit({ source: alice, operations: [op.invoke(call)] });
chain.close();
run(child, (env) => env.put(sc.symbol('note'), sc.u32(1), 'instance'));
chain.close({ evict: true });
run(broken, (env) => emitOld(env, alice, 6));

run(factory, publish(V1));
run(follower, (env) =>
  env.upgrade({ type: 'contractExecutableExternalRef', value: { executableOwner: factory, tag: 'fleet' } }),
);
chain.run(alice, op.invoke(count(follower, alice, 7)));
run(factory, publish(V3));
chain.run(alice, op.invoke(count(follower, alice, 8)));

const inner = { ...count(quiet, bob, 9), run: (env: Env) => env.requireAuth(bob) };
export const relayed = run(factory, (env) => {
  env.requireAuth(bob);
  env.call(inner);
});
const failing = { ...count(quiet, bob, 0), run: (env: Env) => env.fail(7) };
chain
  .submit({ source: bob, operations: [op.invoke(script(child, (env) => env.call(failing)))] })
  .submit({
    source: bob,
    operations: [
      op.invoke(
        script(child, (env) => env.fail({ type: 'sceBudget', value: 'scecExceededLimit' }, 'out of gas')),
      ),
    ],
  })
  .close();
