import type { Logger } from 'pino';
import { asObject, maxTextLength, parseJsonObject } from './formats/text.ts';
import { exchange, UndeliveredError } from './http/exchange.ts';
import { retry, TransientError } from './http/retry.ts';
import { type Server, ServerHealth } from './rpc/server-health.ts';
import { DEFAULT_MAX_LEDGER_BYTES, DEFAULT_TIMEOUT_MS } from './settings.ts';
import { SourceFault } from './source-fault.ts';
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
  /** Whether a JSON-RPC error is the answer, which no other server need be asked for. By default, invalid parameters are. */
  isAnswer?: (error: RpcError, server: Server) => boolean;
  /** A server whose `latestLedger` is before this is passed over. If all are, the newest answer is given. */
  minLedger?: number;
  /** Told when a server may have acted on the call, though its answer is not the one given. */
  onDoubt?: () => void;
}

/** A JSON-RPC error that is the request's own fault, or the last when every server has answered with one. */
export class RpcError extends SourceFault {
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
export class RpcRejectedError extends SourceFault {}

export class MalformedReplyError extends Error {}

export const INVALID_PARAMETERS = -32602;
/** Internal error, method time-out, internal fault, and the "limit exceeded" of some providers. */
const PASSING_CODES = new Set([-32603, -32001, -32003, -32005, 429]);
const DEFAULT_ATTEMPTS = 3;

/** What one call has learnt of the servers so far. */
interface CallState<T> {
  /** Those that have answered, and are not asked again. */
  answered: Set<Server>;
  rejecting: Set<Server>;
  refusal: RpcError | null;
  stale: { value: T; latest: number } | null;
}

/** Stellar RPC over one or more servers. It stays with a server until that one fails or falls behind. */
/** One server's refusal would otherwise be hidden for as long as another is waited for. */
function withRefusal(message: string, { refusal }: CallState<unknown>): string {
  return refusal ? `${message}; ${refusal.message}` : message;
}

export class RpcClient {
  readonly #options: RpcClientOptions;
  readonly health: ServerHealth;

  constructor(options: RpcClientOptions) {
    this.health = new ServerHealth(options.urls, options.headers);
    this.#options = options;
  }

  /** It holds no credentials. */
  get description(): string {
    return this.health.servers.map(({ address }) => address.description).join(', ');
  }

  get serverCount(): number {
    return this.health.servers.length;
  }

  async call<T = Record<string, unknown>>(
    method: string,
    params: Record<string, unknown> | null,
    options: RpcCallOptions<T>,
  ): Promise<T> {
    const { signal, attempts = Math.max(DEFAULT_ATTEMPTS, this.serverCount) } = options;
    const timeoutMs = options.timeoutMs ?? this.#options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    const state: CallState<T> = { answered: new Set(), rejecting: new Set(), refusal: null, stale: null };
    const hasAnswered = (server: Server): boolean => state.answered.has(server);
    const attempt = async (): Promise<T> => {
      while (!this.health.servers.every(hasAnswered)) {
        const server = this.health.choose(hasAnswered);
        if (!server) {
          const paused = this.health.servers.filter((other) => !hasAnswered(other));
          const names = paused.map(({ address }) => address.description).join(', ');
          throw new TransientError(
            withRefusal(`${names} asked for a pause`, state),
            this.health.pauseMs(hasAnswered),
          );
        }
        const answer = await this.#ask(server, { method, params }, { ...options, timeoutMs }, state);
        if (answer) return answer.value;
        state.answered.add(server);
        this.health.demote(server);
      }
      if (state.stale) return state.stale.value;
      throw state.refusal!;
    };
    try {
      return await retry(attempt, { signal, attempts, maxWaitMs: timeoutMs, log: this.#options.log });
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      // A server that is known to be behind is no stand-in for one that may not be.
      throw new RpcUnavailableError(error.message, error.retryAfterMs, error.cause);
    }
  }

  /** Null if the server answers but another may do better. What another try may fix is a `TransientError`. */
  async #ask<T>(
    server: Server,
    request: { method: string; params: Record<string, unknown> | null },
    options: RpcCallOptions<T> & { timeoutMs: number },
    state: CallState<T>,
  ): Promise<{ value: T } | null> {
    const { signal, timeoutMs, parse, minLedger = 0, onDoubt } = options;
    const name = server.address.description;
    const started = performance.now();
    let sent = false;
    try {
      await this.#checkNetwork(server, timeoutMs, signal);
      sent = true;
      const result = await this.#post(server, request, timeoutMs, signal);
      const value = parse ? parse(result, name) : (result as T);
      const latest = Number(result.latestLedger);
      if (!(latest < minLedger) || this.serverCount === 1) return { value };
      this.#options.log.warn(`${name} is behind, at ledger ${latest}; trying the other servers`);
      if (latest >= (state.stale?.latest ?? 0)) state.stale = { value, latest };
      onDoubt?.();
      return null;
    } catch (error) {
      if (error instanceof RpcError) {
        if (sent && (options.isAnswer?.(error, server) ?? error.code === INVALID_PARAMETERS)) throw error;
        state.refusal = error;
        if (sent) onDoubt?.();
        return null;
      }
      const rejected = error instanceof RpcRejectedError;
      const malformed = error instanceof MalformedReplyError;
      if (!rejected && !malformed && !(error instanceof TransientError)) throw error;
      // If the server has answered before, a brief proxy failure is more likely than a revoked key.
      if (rejected && !server.networkChecked && state.rejecting.add(server).size === this.serverCount)
        throw error;
      if (sent && !rejected && !(error instanceof UndeliveredError)) onDoubt?.();
      const retryAfterMs = error instanceof TransientError ? error.retryAfterMs : 0;
      this.health.failed(server, performance.now() - started, retryAfterMs);
      const message = malformed ? `${name} sent a malformed reply: ${error.message}` : error.message;
      throw new TransientError(
        withRefusal(message, state),
        this.health.pauseMs((other) => state.answered.has(other)),
        error,
      );
    }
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
