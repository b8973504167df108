import type { Writable } from 'node:stream';

/** The sending side of a client's connection, which tells those who write to it when to wait. */
export class SocketWriter {
  readonly #stream: Writable;
  readonly #patienceMs: number;
  readonly #onStall: () => void;
  #draining: Promise<void> | null = null;
  #corked = false;

  /** `onStall` is called when the client has left what it was sent unread for that long. */
  constructor(stream: Writable, patienceSeconds: number, onStall: () => void) {
    this.#stream = stream;
    this.#patienceMs = 1000 * patienceSeconds;
    this.#onStall = onStall;
  }

  /** Null if more may be written now. Otherwise it resolves on a drain, a close or a stall. */
  get backlog(): Promise<void> | null {
    if (!this.#stream.writableNeedDrain) return null;
    return (this.#draining ??= new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.#stream.off('drain', finish).off('close', finish);
        this.#draining = null;
        resolve();
      };
      const timer = setTimeout(() => {
        this.#onStall();
        finish();
      }, this.#patienceMs);
      this.#stream.on('drain', finish).on('close', finish);
    }));
  }

  /** Makes one system call of all that is written before the next tick. */
  gather(): void {
    if (this.#corked) return;
    this.#corked = true;
    this.#stream.cork();
    process.nextTick(() => {
      this.#corked = false;
      this.#stream.uncork();
    });
  }
}
