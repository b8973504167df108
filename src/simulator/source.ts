import { setImmediate, setTimeout } from 'node:timers/promises';
import { OperatorError } from '../runtime/operator-error.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../sources/source.ts';
import { Chain, type ChainOptions, DEFAULT_CLOSE_TIME } from './chain.ts';
import { Traffic, type TrafficOptions } from './demo/traffic.ts';

export { SIMULATED_PASSPHRASE } from './names.ts';

export interface SimulatedSourceOptions
  extends TrafficOptions, Pick<ChainOptions, 'protocol' | 'classicEvents'> {
  closeIntervalMs?: number;
  /** How many ledgers are there from the start. */
  backlog?: number;
  /**
   * When ledger 2 closes, in Unix seconds. By default a live network's backlog ends now, and a finite read
   * begins at a fixed date.
   */
  genesisTime?: number;
  /** The close times, in Unix seconds, that an earlier run gave these ledgers, both ends included. */
  recordedCloseTimes?: (from: number, to: number) => Promise<number[]>;
}

const FIRST_LEDGER = 2;
const BACKLOG_SPACING_SECONDS = 48;
const REPLAY_BATCH = 1000;
/** Replay lets other work run after this many ledgers. */
const REPLAY_SLICE = 10;

/** The demo network. Like a remote one it has no end, and waits for each ledger unless the read is finite. */
export function createSimulatedSource(options: SimulatedSourceOptions = {}): LedgerSource {
  const { closeIntervalMs = 2000, backlog = 150, protocol, classicEvents, recordedCloseTimes } = options;
  const backlogEnd = FIRST_LEDGER + backlog - 1;
  let tip = backlogEnd;

  /** Seconds from ledger 2 to a ledger, had the network never paused. */
  function offsetOf(sequence: number): number {
    const early = Math.min(sequence, backlogEnd);
    return (early - FIRST_LEDGER) * BACKLOG_SPACING_SECONDS + ((sequence - early) * closeIntervalMs) / 1000;
  }

  async function closeTimesOf(from: number, to: number, genesisTime: number): Promise<number[]> {
    const length = to - from + 1;
    if (!recordedCloseTimes) return Array.from({ length }, (_, i) => genesisTime + offsetOf(from + i));
    const times = await recordedCloseTimes(from, to);
    if (times.length === length) return times;
    throw new OperatorError(
      `The simulated network cannot carry on: it replays its past, and some of ledgers ${from} to ${to} ` +
        'are not in the database. Start it again with an empty database.',
    );
  }

  async function* read({ from, to, follow, signal }: ReadRange): AsyncGenerator<RawLedger> {
    const live = follow || to === null;
    const genesisTime =
      options.genesisTime ?? (live ? Date.now() / 1000 - offsetOf(backlogEnd) : DEFAULT_CLOSE_TIME);
    const chain = new Chain({ protocol, classicEvents, history: false });
    const traffic = new Traffic(chain, options);
    let closeTime = 0;
    if (!live) tip = to;

    while (chain.sequence < from - 1) {
      const end = Math.min(chain.sequence + REPLAY_BATCH, from - 1);
      for (closeTime of await closeTimesOf(chain.sequence + 1, end, genesisTime)) {
        traffic.skip(closeTime);
        if (chain.sequence % REPLAY_SLICE === 0) await setImmediate(undefined, { signal });
      }
    }

    let due = performance.now() + closeIntervalMs;
    for (let sequence = chain.sequence + 1; sequence <= (to ?? Infinity); sequence++) {
      let time = genesisTime + offsetOf(sequence);
      if (live && sequence > backlogEnd) {
        await setTimeout(Math.max(0, due - performance.now()), undefined, { signal });
        due = performance.now() + closeIntervalMs;
        time = Date.now() / 1000;
      } else await setImmediate(undefined, { signal });
      // Close times never go back, even if the clock does.
      closeTime = Math.max(closeTime, live ? Math.min(time, Date.now() / 1000) : time);
      tip = Math.max(tip, sequence);
      const { bytes, origin } = traffic.close(closeTime);
      yield { sequence, bytes, origin };
    }
  }

  return {
    description: 'the simulated network',
    defaultStart: () => Promise.resolve(FIRST_LEDGER),
    knownTip: () => tip,
    read,
  };
}
