import { expect, test } from 'vitest';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import { Chain, keys, Traffic } from '../../src/simulator/index.ts';
import { createSimulatedSource, type SimulatedSourceOptions } from '../../src/simulator/source.ts';
import type { RawLedger } from '../../src/sources/source.ts';
import { peekHeader } from '../../src/stellar/ledger-header.ts';

function read(
  options: SimulatedSourceOptions,
  from: number,
  to: number,
  follow = false,
): Promise<RawLedger[]> {
  return Array.fromAsync(
    createSimulatedSource(options).read({ from, to, follow, signal: new AbortController().signal }),
  );
}

const headerOf = ({ bytes }: RawLedger) => peekHeader(bytes).header.value;
const closeTimeOf = (ledger: RawLedger) => Number(headerOf(ledger).scpValue.closeTime);
const base64 = (ledgers: RawLedger[]) => ledgers.map(({ bytes }) => bytes.toString('base64'));

test('a seed decides the bytes of a finite read, wherever it starts', async () => {
  const whole = base64(await read({ seed: 5 }, 2, 12));
  expect(whole).toHaveLength(11);
  expect(base64(await read({ seed: 5 }, 9, 12))).toEqual(whole.slice(7));
  expect(base64(await read({ seed: 6 }, 12, 12))).not.toEqual(whole.slice(10));
});

test('a live network has a past, then follows the clock, and carries on after a restart', async () => {
  const options = { backlog: 6, closeIntervalMs: 5 };
  const started = Math.floor(Date.now() / 1000);
  const before = await read(options, 2, 10, true);
  const times = before.map(closeTimeOf);
  expect(times[5]! - times[0]!).toBe(5 * 48);
  expect(times[5]).toBeGreaterThanOrEqual(started);
  expect(times[8]).toBeLessThanOrEqual(Date.now() / 1000);

  const recordedCloseTimes = (from: number, to: number) => Promise.resolve(times.slice(from - 2, to - 1));
  const [next] = await read({ ...options, genesisTime: 1, recordedCloseTimes }, 11, 11, true);
  expect(headerOf(next!).previousLedgerHash).toBe(peekHeader(before.at(-1)!.bytes).hash);
  await expect(read({ ...options, recordedCloseTimes }, 12, 12, true)).rejects.toThrow('ledgers 2 to 11');
});

test('aborting ends the wait for the next ledger', async () => {
  const stop = new AbortController();
  const source = createSimulatedSource({ backlog: 1, closeIntervalMs: 3_600_000 });
  const ledgers = source
    .read({ from: 2, to: null, follow: true, signal: stop.signal })
    [Symbol.asyncIterator]();
  await ledgers.next();
  const waiting = ledgers.next();
  stop.abort();
  await expect(waiting).rejects.toMatchObject({ name: 'AbortError' });
});

test('the demo creates everything that its ids name, and most of its traffic succeeds', () => {
  const chain = new Chain({ history: false });
  const traffic = new Traffic(chain);
  const [setup, later] = [2, 40].map((length) =>
    Array.from({ length }, () => traffic.close().transactions).flat(),
  );
  expect(setup!.filter((outcome) => !outcome.successful)).toEqual([]);
  const failed = later!.filter((outcome) => !outcome.successful).length;
  expect(failed).toBeGreaterThan(0);
  expect(failed).toBeLessThan(later!.length / 10);
  const named = [
    ...Object.values(DEMO.accounts).map(keys.account),
    ...Object.values(DEMO.contracts).map(keys.instance),
    keys.liquidityPool(DEMO.pool),
  ];
  expect(named.filter((key) => !chain.state.get(key))).toEqual([]);
});
