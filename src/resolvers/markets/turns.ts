import { setImmediate } from 'node:timers/promises';

/** Lets synchronous work through one piece at a time, with a round of the event loop between two. */
export class Turns {
  #last: Promise<void> = Promise.resolve();

  take(): Promise<void> {
    const turn = this.#last;
    this.#last = turn.then(() => setImmediate());
    return turn;
  }
}
