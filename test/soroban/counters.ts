// A contract in three versions, whose event changes from one to the next.
import { buildWasm, type Env, sc, spec } from '../../src/simulator/index.ts';

/** `Counted` has one topic and a number. */
export const V1 = buildWasm({
  meta: { version: '1', sep: '48,41' },
  spec: [
    spec.function('count', { who: 'Address', mode: spec.udt('Mode') }, spec.udt('Mode')),
    spec.enum('Mode', { Slow: 1, Fast: 2 }),
    spec.errors('Fault', { TooFast: 7 }),
    spec.event('Counted', { prefix: ['count'], topics: { who: 'Address' }, data: { total: 'U32' } }),
  ],
});

/** The bytes of version 1's event now mean something else, and `Counted` has another prefix and shape. */
export const V2 = buildWasm({
  meta: { version: '2' },
  spec: [
    spec.function('count', { owner: 'Address', speed: 'U32' }, 'U32'),
    spec.errors('Fault', { Paused: 7 }),
    spec.event('Reset', { prefix: ['count'], topics: { admin: 'Address' }, data: { from: 'U32' } }),
    spec.event('Counted', {
      prefix: ['v2', 'count'],
      topics: { step: 'U32', who: 'Address' },
      data: { total: 'I128', note: 'String' },
    }),
  ],
});

export const V3 = buildWasm({
  spec: [spec.event('Tallied', { prefix: ['count'], topics: { who: 'Address' }, data: { tally: 'U32' } })],
});

export function emitOld(env: Env, who: string, total: number) {
  env.emit([sc.symbol('count'), sc.address(who)], sc.u32(total));
}

export function emitNew(env: Env, who: string, total: bigint) {
  const topics = [sc.symbol('v2'), sc.symbol('count'), sc.u32(1), sc.address(who)];
  env.emit(topics, sc.struct({ total: sc.i128(total), note: sc.string('new') }));
}

export function count(contract: string, who: string, total: number) {
  const run = (env: Env) => {
    emitOld(env, who, total);
    return sc.u32(2);
  };
  return { contract, function: 'count', args: [sc.address(who), sc.u32(2)], run };
}

export function script(contract: string, run: (env: Env) => ReturnType<typeof sc.u32> | void) {
  return { contract, function: 'run', run };
}
