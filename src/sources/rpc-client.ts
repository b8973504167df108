import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { asObject, maxTextLength, parseJsonObject } from './formats/text.ts';
import { HttpAddress } from './http/address.ts';
import { exchange } from './http/exchange.ts';
import { retry, TransientError } from './http/retry.ts';
import { DEFAULT_MAX_LEDGER_BYTES, DEFAULT_TIMEOUT_MS } from './settings.ts';
import { wrongNetwork } from './wrong-network.ts';

export interface RpcClientOptions {
  /** In order of preference. */
  urls: string[];
  /** If given, each server must show that it is on this network before it is used. */
  passphrase?: string;
  headers?: Record<string, string>;
  timeoutMs?: number;
  maxReplyBytes?: number;
  log: Logger;
}

export interface RpcCallOptions<T> {
  signal: AbortSignal;
  /** Over all servers together. The default is 3, or one for each server if there are more. */
  attempts?: number;
  timeoutMs?: number;
  /** Checks the result. Throwing `MalformedReplyError` counts as a fault of that server, and the call goes on. */
  parse?: (result: Record<string, unknown>, server: string) => T;
}

/** The server understood the call and answered with a JSON-RPC error that asking again will not change. */
export class RpcError extends OperatorError {
  readonly code: number;
  /** The server's own words, without its address. */
  readonly reason: string;

  constructor(server: string, method: string, code: number, reason: string) {
    super(`${server} refused ${method}: ${reason} (${code})`);
    this.code = code;
    this.reason = reason;
  }
}

/** No server gave an answer in the attempts allowed. A `sendTransaction` may have arrived all the same. */
export class RpcUnavailableError extends TransientError {}

/** Every server refuses the HTTP request: a wrong address or missing credentials. */
export class RpcRejectedError extends OperatorError {}

export class MalformedReplyError extends Error {}

interface Server {
  address: HttpAddress;
  networkChecked: boolean;
  /** From Retry-After, on the clock of `performance.now()`. */
  restsUntil: number;
}

/** Internal error, method time-out, internal fault, and the "limit exceeded" of some providers. */
const PASSING_CODES = new Set([-32603, -32001, -32003, -32005, 429]);
const DEFAULT_ATTEMPTS = 3;

/** Stellar RPC over one or more servers. It stays with a server until that one fails. */
export class RpcClient {
  /** It holds no credentials. */
  readonly description: string;
  readonly #options: RpcClientOptions;
  /** The first is the one in use. */
  readonly #servers: [Server, ...Server[]];

  constructor(options: RpcClientOptions) {
    const [first, ...others] = options.urls.map((url) => ({
      address: new HttpAddress(url, options.headers),
      networkChecked: false,
      restsUntil: 0,
    }));
    if (!first) throw new OperatorError('no RPC URL is given');
    this.#servers = [first, ...others];
    this.#options = options;
    this.description = this.#servers.map(({ address }) => address.description).join(', ');
  }

  get serverCount(): number {
    return this.#servers.length;
  }

  /** Moves on to the next server, when the one in use answers but is of no help. */
  rotate(): void {
    this.#moveToEnd(this.#servers[0]);
  }

  async call<T = Record<string, unknown>>(
    method: string,
    params: Record<string, unknown> | null,
    options: RpcCallOptions<T>,
  ): Promise<T> {
    const { signal, attempts = Math.max(DEFAULT_ATTEMPTS, this.serverCount) } = options;
    const timeoutMs = options.timeoutMs ?? this.#options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    const rejecting = new Set<Server>();
    const attempt = async (): Promise<T> => {
      const server = this.#servers.find(({ restsUntil }) => restsUntil <= performance.now());
      if (!server) throw new TransientError(`${this.description} asked for a pause`, this.#pauseMs());
      try {
        await this.#checkNetwork(server, timeoutMs, signal);
        const result = await this.#post(server, { method, params }, timeoutMs, signal);
        return options.parse ? options.parse(result, server.address.description) : (result as T);
      } catch (error) {
        throw this.#classifyError(error, server, rejecting);
      }
    };
    try {
      const maxWaitMs = attempts === Infinity ? Infinity : timeoutMs;
      return await retry(attempt, { signal, attempts, maxWaitMs, log: this.#options.log });
    } catch (error) {
      throw error instanceof TransientError
        ? new RpcUnavailableError(error.message, error.retryAfterMs, error.cause)
        : error;
    }
  }

  /** Turns what another server or another try might fix into a `TransientError`. */
  #classifyError(error: unknown, server: Server, rejecting: Set<Server>): unknown {
    let message;
    if (error instanceof TransientError) {
      server.restsUntil = Math.max(server.restsUntil, performance.now() + error.retryAfterMs);
      message = error.message;
    } else if (error instanceof MalformedReplyError) {
      message = `${server.address.description} sent a malformed reply: ${error.message}`;
    } else if (error instanceof RpcRejectedError) {
      // If the server has answered before, a brief proxy failure is more likely than a revoked key.
      if (!server.networkChecked && rejecting.add(server).size === this.serverCount) return error;
      message = error.message;
    } else return error;
    this.#moveToEnd(server);
    return new TransientError(message, this.#pauseMs(), error);
  }

  #moveToEnd(server: Server): void {
    this.#servers.push(...this.#servers.splice(this.#servers.indexOf(server), 1));
  }

  /** How long until some server may be asked. Timers can fire a little early, hence the margin. */
  #pauseMs(): number {
    const ms = Math.min(...this.#servers.map(({ restsUntil }) => restsUntil)) - performance.now();
    return ms > 0 ? Math.ceil(ms) + 5 : 0;
  }

  async #checkNetwork(server: Server, timeoutMs: number, signal: AbortSignal): Promise<void> {
    const expected = this.#options.passphrase;
    if (server.networkChecked || expected === undefined) return;
    const { passphrase } = await this.#post(
      server,
      { method: 'getNetwork', params: null },
      timeoutMs,
      signal,
    );
    if (typeof passphrase !== 'string') throw new MalformedReplyError('getNetwork has no passphrase');
    if (passphrase !== expected) throw wrongNetwork(server.address.description, passphrase, expected);
    server.networkChecked = true;
  }

  async #post(
    { address }: Server,
    { method, params }: { method: string; params: Record<string, unknown> | null },
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<Record<string, unknown>> {
    const name = address.description;
    const reply = await exchange({
      url: address.url(),
      method: 'POST',
      headers: { 'content-type': 'application/json', ...address.headers() },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params: params ?? undefined }),
      // A redirect would carry our headers to a host that nobody chose.
      redirect: 'manual',
      name,
      timeoutMs,
      signal,
    });
    const body = parseJsonObject(
      await reply.bytes(this.#options.maxReplyBytes ?? maxTextLength(DEFAULT_MAX_LEDGER_BYTES)),
    );
    const error = asObject(body?.error);
    const unauthorized = reply.status >= 401 && reply.status <= 403;
    if (typeof error?.code === 'number' && !unauthorized) {
      const reason = address.quote(String(error.message));
      if (PASSING_CODES.has(error.code) || reason.startsWith('rpc queue for')) {
        throw new TransientError(`${name} failed at ${method}: ${reason} (${error.code})`);
      }
      throw new RpcError(name, method, error.code, reason);
    }
    if (reply.status !== 200) {
      throw new RpcRejectedError(
        `${name} answered HTTP ${reply.status}; check ${unauthorized ? 'the key or --rpc-header' : 'the URL'}`,
      );
    }
    const result = asObject(body?.result);
    if (!result) throw new MalformedReplyError('it is not a JSON-RPC result');
    return result;
  }
}
