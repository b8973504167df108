// Calls between a processor's thread and the main one.
import type { MessagePort, Worker } from 'node:worker_threads';
import { messageOf } from '../runtime/operator-error.ts';
import type { ShapedNode } from '../schema/nodes/shape.ts';
import type { Cells, ProcessorSpec, RowQuery, TableWrites } from '../store/processor-tables.ts';
import type { Writes } from '../store/processors.ts';
import type { Ending, Filter } from './api/processor.ts';

export const HANDLERS = {
  events: 'onEvent',
  transfers: 'onTransfer',
  storageChanges: 'onStorageChange',
  ledgers: 'onLedger',
} as const;

export type HandledKind = keyof typeof HANDLERS;

/** A processor without its code. */
export interface Declaration extends ProcessorSpec {
  fromLedger: number | null;
  /** For each kind that has a handler. */
  filters: [HandledKind, Filter][];
}

export interface LedgerWork {
  sequence: number;
  records: { kind: HandledKind; node: ShapedNode }[];
}

export interface ThreadCalls {
  load(file: string): Promise<Declaration>;
  start(ledger: number | null): Promise<void>;
  /** Handles and commits these ledgers. The others up to `through` have nothing for this processor. */
  handle(ledgers: LedgerWork[], through: number): Promise<void>;
  warn(message: string): Promise<void>;
  end(ending: Ending): Promise<void>;
}

export interface HostCalls {
  /** As the table would be after the writes that are `pending`. */
  read(table: string, query: RowQuery, pending: TableWrites | null): Promise<Cells[]>;
  transactions(ledger: number): Promise<ShapedNode[]>;
  commit(ledger: number, writes: Writes): Promise<void>;
  logWarning(message: string, ledger: number | null): Promise<void>;
}

type Calls<T> = { [Name in keyof T]: (...args: never[]) => Promise<unknown> };

type Message =
  | { id: number; name: string; args: unknown[] }
  | { id: number; value: unknown }
  | { id: number; message: string; stack?: string };

/** What the other thread threw. */
export class RemoteError extends Error {}

export class Channel<Theirs extends Calls<Theirs>, Ours extends Calls<Ours>> {
  /** What answers the other side. */
  answers: Ours | null = null;
  readonly #port: Worker | MessagePort;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;
  #closed: Error | null = null;

  constructor(port: Worker | MessagePort) {
    this.#port = port;
    port.on('message', (message: Message) => void this.#receive(message));
  }

  call<Name extends keyof Theirs>(name: Name, ...args: Parameters<Theirs[Name]>): ReturnType<Theirs[Name]> {
    const answer = Promise.withResolvers<unknown>();
    if (this.#closed) answer.reject(this.#closed);
    else {
      this.#port.postMessage({ id: ++this.#lastId, name, args });
      this.#waiting.set(this.#lastId, answer);
    }
    return answer.promise as ReturnType<Theirs[Name]>;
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
        if (!this.answers) throw new Error('The processor is not running.');
        const value = await this.answers[message.name as keyof Ours](...(message.args as never[]));
        this.#port.postMessage({ id, value });
      } catch (error) {
        this.#port.postMessage({ id, message: messageOf(error), stack: (error as Error | null)?.stack });
      }
      return;
    }
    const answer = this.#waiting.get(id);
    this.#waiting.delete(id);
    if ('value' in message) answer?.resolve(message.value);
    else answer?.reject(Object.assign(new RemoteError(message.message), { stack: message.stack }));
  }
}
