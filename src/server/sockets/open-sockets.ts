import { overLimit } from '../errors.ts';
import type { Limits } from '../limits.ts';

/** A websocket or a stream of server-sent events. */
export interface LongSocket {
  /** Ends it in a way that makes a client connect again. */
  goAway(): void;
  /** Keeps proxies from taking it for idle, and finds out if the client has gone. */
  ping(): void;
}

/** Of an operation on a socket. It is sent back with every result. */
export const MAX_ID_LENGTH = 256;

const PING_MS = 15_000;
/** Each second pings one group of the sockets, so that ten thousand pings never hold up a ledger. */
const PING_GROUPS = 15;

/** The connections that stay open, within their limits. */
export class OpenSockets {
  readonly #limits: Limits;
  readonly #groups = Array.from({ length: PING_GROUPS }, () => new Set<LongSocket>());
  readonly #byAddress = new Map<string, number>();
  readonly #timer: NodeJS.Timeout;
  #nextGroup = 0;
  #added = 0;
  size = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#timer = setInterval(() => {
      for (const socket of this.#groups[this.#nextGroup++ % PING_GROUPS]!) socket.ping();
    }, PING_MS / PING_GROUPS).unref();
  }

  checkRoom(address: string): void {
    const { maxSockets, maxSocketsPerAddress, rateLimit } = this.#limits;
    if (this.size >= maxSockets)
      throw overLimit(`This server holds ${maxSockets} sockets at most.`, maxSockets, 503);
    if (rateLimit > 0 && (this.#byAddress.get(address) ?? 0) >= maxSocketsPerAddress)
      throw overLimit(
        `An address may hold ${maxSocketsPerAddress} sockets at most.`,
        maxSocketsPerAddress,
        429,
      );
  }

  /** Returns the function to call once it has closed. */
  add(address: string, socket: LongSocket): () => void {
    const group = this.#groups[this.#added++ % PING_GROUPS]!;
    group.add(socket);
    this.#count(address, 1);
    return () => {
      if (group.delete(socket)) this.#count(address, -1);
    };
  }

  close(): void {
    clearInterval(this.#timer);
    for (const group of this.#groups) for (const socket of group) socket.goAway();
  }

  #count(address: string, change: number): void {
    this.size += change;
    const held = (this.#byAddress.get(address) ?? 0) + change;
    if (held === 0) this.#byAddress.delete(address);
    else this.#byAddress.set(address, held);
  }
}
