// Calls between the primary process and a worker.
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import type { Snapshot } from '../../server/metrics.ts';
import type { Spending } from '../../server/rate-limits.ts';
import type { ServingOptions } from '../serving-flags.ts';

/** It goes over the channel, so that no credential shows among a worker's arguments. */
export interface WorkerSettings {
  databaseUrl: string;
  passphrase: string;
  options: ServingOptions;
}

export interface PrimaryCalls {
  settings(): WorkerSettings;
  /** With the reason, if the worker could not. */
  started(failure: string | null): void;
  metricsText(): Promise<string>;
  share(spending: Spending): void;
}

export interface WorkerCalls {
  snapshots(): Promise<Snapshot[]>;
  absorb(spending: Spending): void;
  useRpc(urls: string[]): void;
}

type Calls<T> = { [Name in keyof T]: (argument: never) => unknown };
type Message =
  { id: number; name: string; argument: unknown } | { id: number; result?: unknown; error?: string };

export type Call<Theirs extends Calls<Theirs>> = <Name extends keyof Theirs & string>(
  name: Name,
  ...argument: Parameters<Theirs[Name]>
) => Promise<Awaited<ReturnType<Theirs[Name]>>>;

interface Peer {
  on(event: 'message' | 'disconnect', listener: (message: Message) => void): unknown;
  send(message: Message, callback: (error: Error | null) => void): unknown;
}

/** Answers the peer's calls, and returns the means to make ours. They fail once the peer has gone. */
export function openChannel<Theirs extends Calls<Theirs>>(peer: Peer, ours: object): Call<Theirs> {
  const waiting = new Map<number, PromiseWithResolvers<unknown>>();
  let calls = 0;
  const settle = (id: number, result: unknown, error?: string): void => {
    if (error === undefined) waiting.get(id)?.resolve(result);
    else waiting.get(id)?.reject(new OperatorError(error));
    waiting.delete(id);
  };
  peer.on('disconnect', () => waiting.forEach((_, id) => settle(id, null, 'The other process has gone.')));
  peer.on('message', (message: Message) => {
    const { id } = message;
    if (!('name' in message)) return settle(id, message.result, message.error);
    const handler = (ours as Record<string, (argument: unknown) => unknown>)[message.name]!;
    void Promise.resolve(message.argument)
      .then(handler)
      .then(
        (result) => ({ id, result }),
        (error: unknown) => ({ id, error: messageOf(error) }),
      )
      .then((answer) => peer.send(answer, () => {}));
  });
  return (name, ...[argument]) => {
    const id = calls++;
    const call = Promise.withResolvers<unknown>();
    waiting.set(id, call);
    peer.send({ id, name, argument }, (error) => error && settle(id, null, error.message));
    return call.promise as never;
  };
}
