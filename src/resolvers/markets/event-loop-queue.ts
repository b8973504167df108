import { setImmediate } from 'node:timers/promises';

/** Lets synchronous work through one piece at a time, with a round of the event loop between two. */
export class EventLoopQueue {
  #last: Promise<void> = Promise.resolve();

  wait(): Promise<void> {
    const previous = this.#last;
    this.#last = previous.then(() => setImmediate());
    return previous;
  }
}
