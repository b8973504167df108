import { overLimit } from './errors.ts';
import type { Limits } from './limits.ts';

/** A websocket or a stream of server-sent events. */
export interface LongSocket {
  /** Ends it in a way that makes a client connect again. */
  goAway(): void;
  /** Keeps proxies from taking it for idle, and finds out if the client has gone. */
  ping(): void;
}

const PING_MS = 15_000;
/** Each turn pings a share of the sockets, so that ten thousand pings never hold up a ledger. */
const PING_TURNS = 15;

/** The connections that stay open, within their limits. */
export class Sockets {
  readonly #limits: Limits;
  readonly #turns = Array.from({ length: PING_TURNS }, () => new Set<LongSocket>());
  readonly #byAddress = new Map<string, number>();
  readonly #timer: NodeJS.Timeout;
  #turn = 0;
  #added = 0;
  size = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#timer = setInterval(() => {
      for (const socket of this.#turns[this.#turn++ % PING_TURNS]!) socket.ping();
    }, PING_MS / PING_TURNS).unref();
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
    const turn = this.#turns[this.#added++ % PING_TURNS]!;
    turn.add(socket);
    this.#count(address, 1);
    return () => {
      if (turn.delete(socket)) this.#count(address, -1);
    };
  }

  close(): void {
    clearInterval(this.#timer);
    for (const turn of this.#turns) for (const socket of turn) socket.goAway();
  }

  #count(address: string, change: number): void {
    this.size += change;
    const held = (this.#byAddress.get(address) ?? 0) + change;
    if (held === 0) this.#byAddress.delete(address);
    else this.#byAddress.set(address, held);
  }
}
