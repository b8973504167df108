import { pause } from '../runtime/waiting.ts';
import { TransientError } from './http/retry.ts';
import type { SourceSettings } from './settings.ts';
import { SourceFault } from './source-fault.ts';

/** With the default poll, finite work bears about two minutes of faults, and 8 s of plain refusals. */
export const ROUNDS_OF_FAULTS = 12;
export const ROUNDS_OF_REFUSALS = 5;
const MOST_POLLS_BETWEEN_ROUNDS = 30;

type RoundSettings = Pick<SourceSettings, 'pollMs' | 'log' | 'onWait'>;

/** Counts the rounds in a row in which every source has failed, and waits longer after each. */
export class Rounds {
  readonly #settings: RoundSettings;
  #failed = 0;

  constructor(settings: RoundSettings) {
    this.#settings = settings;
  }

  reset(): void {
    this.#failed = 0;
  }

  /** Says why and waits for the next round, or throws the fault if `most` have failed. */
  async fail(fault: Error, most: number, signal: AbortSignal, backOff = true): Promise<void> {
    const { pollMs, log, onWait } = this.#settings;
    if (++this.#failed >= most) throw fault;
    log.warn(`Waiting: ${fault.message}`);
    onWait?.(fault.message);
    const polls = backOff ? Math.min(2 ** (this.#failed - 1), MOST_POLLS_BETWEEN_ROUNDS) : 1;
    await pause(Math.max(pollMs * polls, fault instanceof TransientError ? fault.retryAfterMs : 0), signal);
  }
}

/** Does the work again after each fault of a source, `most` times in all. */
export async function inRounds<T>(
  work: () => Promise<T>,
  most: number | ((fault: SourceFault) => number),
  settings: RoundSettings & { signal: AbortSignal },
): Promise<T> {
  for (const rounds = new Rounds(settings); ;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      await rounds.fail(error, typeof most === 'number' ? most : most(error), settings.signal);
    }
  }
}
