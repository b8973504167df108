import { OperatorError } from '../../runtime/operator-error.ts';
import { HttpAddress } from '../http/address.ts';

export interface Server {
  url: string;
  address: HttpAddress;
  networkChecked: boolean;
  /** From Retry-After. Like the next, it is on the clock of `performance.now()`. */
  restsUntil: number;
  /** After a slow failure, a server that works is not left for this one until then. */
  avoidedUntil: number;
}

/** The one order in which RPC servers are asked, by ingestion and requests alike. One that disappoints goes last. */
export class ServerHealth {
  readonly #given: Server[];
  #order: Server[];

  constructor(urls: string[], headers?: Record<string, string>) {
    if (urls.length === 0) throw new OperatorError('no RPC URL is given');
    this.#given = urls.map((url) => ({
      url,
      address: new HttpAddress(url, headers),
      networkChecked: false,
      restsUntil: 0,
      avoidedUntil: 0,
    }));
    this.#order = [...this.#given];
  }

  /** In the order given. */
  get servers(): Server[] {
    return this.#given.filter((server) => this.#order.includes(server));
  }

  /** The best server that may be asked now. */
  choose(isExcluded: (server: Server) => boolean): Server | undefined {
    return this.#order.find((server) => server.restsUntil <= performance.now() && !isExcluded(server));
  }

  demote(server: Server): void {
    if (this.#order.includes(server))
      this.#order = [...this.#order.filter((other) => other !== server), server];
  }

  failed(server: Server, tookMs: number, retryAfterMs: number): void {
    server.restsUntil = Math.max(server.restsUntil, performance.now() + retryAfterMs);
    server.avoidedUntil = performance.now() + 2 * tookMs;
    this.demote(server);
  }

  rotate(): void {
    const next = this.#order.findIndex((server, i) => i > 0 && server.avoidedUntil <= performance.now());
    if (next > 0) this.#order.push(...this.#order.splice(0, next));
  }

  remove(url: string): void {
    if (this.#order.length > 1) this.#order = this.#order.filter((server) => server.url !== url);
  }

  /** How long until one of them may be asked. Timers can fire a little early, hence the margin. */
  pauseMs(isExcluded: (server: Server) => boolean): number {
    const rests = this.#order.filter((server) => !isExcluded(server)).map(({ restsUntil }) => restsUntil);
    const ms = Math.min(...rests) - performance.now();
    return ms > 0 && ms < Infinity ? Math.ceil(ms) + 5 : 0;
  }
}
