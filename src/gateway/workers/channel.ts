// Calls between the primary process and a worker.
import { type Calls, Channel, type Message, RemoteError } from '../../runtime/channel.ts';
import type { Snapshot } from '../../server/monitoring/metrics.ts';
import type { Spending } from '../../server/rate-limits.ts';
import type { ServingOptions } from '../serving-options.ts';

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

interface Peer {
  on(event: 'message' | 'disconnect', listener: (message: Message) => void): unknown;
  send(message: Message, callback: () => void): unknown;
}

/** Answers the peer's calls with `ours`. Calls to it fail once it has gone. */
export function openChannel<Theirs extends Calls<Theirs>, Ours extends Calls<Ours>>(
  peer: Peer,
  ours: Ours,
): Channel<Theirs, Ours> {
  const channel = new Channel<Theirs, Ours>({
    on: (event, listener) => peer.on(event, listener),
    // A message that cannot be sent is followed by `disconnect`.
    postMessage: (message) => void peer.send(message, () => {}),
  });
  channel.answers = ours;
  peer.on('disconnect', () => channel.close(new RemoteError('The other process has gone.')));
  return channel;
}
