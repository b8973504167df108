import { buildWasm, type Chain, op, sc, spec } from '../../src/simulator/index.ts';

/** A contract whose one call stores a number and announces it. */
export function deployCounter(chain: Chain, owner: string) {
  const wasm = buildWasm({
    spec: [
      spec.function('set', { value: 'U32' }),
      spec.event('Set', { prefix: ['set'], topics: { by: 'Address' }, data: { value: 'U32' } }),
    ],
  });
  chain.run(owner, op.uploadWasm(wasm));
  chain.run(owner, op.deploy(owner, { wasm, salt: 'counter' }));
  const id = chain.contractId(owner, 'counter');
  const set = (value: number) =>
    op.invoke({
      contract: id,
      function: 'set',
      args: [sc.u32(value)],
      run(env) {
        env.put(sc.symbol('count'), sc.u32(value));
        env.emit([sc.symbol('set'), sc.address(owner)], sc.u32(value));
      },
    });
  return { id, set };
}
