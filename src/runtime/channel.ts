// Calls between two threads or two processes.
import { messageOf } from './operator-error.ts';

export type Calls<T> = { [Name in keyof T]: (...args: never[]) => unknown };

export type Message =
  | { id: number; name: string; args: unknown[] }
  | { id: number; value?: unknown }
  | { id: number; message: string; stack?: string };

interface Port {
  on(event: 'message', listener: (message: Message) => void): unknown;
  postMessage(message: Message): void;
}

/** What the other side threw. */
export class RemoteError extends Error {}

export class Channel<Theirs extends Calls<Theirs>, Ours extends Calls<Ours>> {
  /** What answers the other side. */
  answers: Ours | null = null;
  readonly #port: Port;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;
  #closed: Error | null = null;

  constructor(port: Port) {
    this.#port = port;
    port.on('message', (message: Message) => void this.#receive(message));
  }

  call<Name extends keyof Theirs & string>(
    name: Name,
    ...args: Parameters<Theirs[Name]>
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    const answer = Promise.withResolvers<unknown>();
    if (this.#closed) answer.reject(this.#closed);
    else {
      this.#port.postMessage({ id: ++this.#lastId, name, args });
      this.#waiting.set(this.#lastId, answer);
    }
    return answer.promise as never;
  }

  /** Fails every call, under way or to come. */
  close(cause: Error): void {
    this.#closed ??= cause;
    for (const { reject } of this.#waiting.values()) reject(this.#closed);
    this.#waiting.clear();
  }

  async #receive(message: Message): Promise<void> {
    const { id } = message;
    if ('name' in message) {
      try {
        if (!this.answers) throw new Error('The other side is not running.');
        const value = await this.answers[message.name as keyof Ours](...(message.args as never[]));
        this.#port.postMessage({ id, value });
      } catch (error) {
        this.#port.postMessage({ id, message: messageOf(error), stack: (error as Error | null)?.stack });
      }
      return;
    }
    const answer = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (!('message' in message)) answer?.resolve(message.value);
    else answer?.reject(Object.assign(new RemoteError(message.message), { stack: message.stack }));
  }
}
