import http from 'node:http';
import https from 'node:https';
import { messageOf } from '../runtime/operator-error.ts';
import { namesPrivateHost } from '../runtime/public-address.ts';
import { retryAfterMs } from '../runtime/retry-after.ts';
import type { Attempt } from '../store/webhooks.ts';
import { guardedLookup, type GuardOptions, PRIVATE_TARGET } from './address-guard.ts';

export interface SenderOptions extends GuardOptions {
  /** For the look-up, the connection and the reply's status together. */
  timeoutMs?: number;
}

export interface Reply extends Attempt {
  /** From a `Retry-After` header. */
  retryAfterMs?: number;
}

const TIMEOUT_MS = 15_000;
/** Only the status counts. The body is read, within these limits, so that the connection can be used again. */
const REPLY_LIMITS = { bytes: 64 * 1024, ms: 1000 };
/** Shorter than most servers' own limit, so that a request seldom meets a connection that is closing. */
const IDLE_MS = 4000;

/** Posts to addresses that users chose. It never follows a redirect. */
export class Sender {
  readonly #options: SenderOptions;
  readonly #http: http.Agent;
  readonly #https: https.Agent;

  constructor(options: SenderOptions) {
    this.#options = options;
    const settings = {
      keepAlive: true,
      timeout: IDLE_MS,
      autoSelectFamily: true,
      lookup: guardedLookup(options),
    };
    this.#http = new http.Agent(settings);
    this.#https = new https.Agent(settings);
  }

  /** Rejects only if the signal aborts. */
  async post(url: URL, headers: Record<string, string>, body: string, signal: AbortSignal): Promise<Reply> {
    const { allowPrivate, timeoutMs = TIMEOUT_MS } = this.#options;
    // A host that is an address is not looked up.
    if (!allowPrivate && namesPrivateHost(url)) return { responseStatus: null, error: PRIVATE_TARGET };
    let timer: NodeJS.Timeout | undefined;
    try {
      const [protocol, agent] = url.protocol === 'https:' ? [https, this.#https] : [http, this.#http];
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const request = protocol.request(url, { method: 'POST', headers, agent, signal }, resolve);
        const late = (): void => void request.destroy(new Error(`No reply within ${timeoutMs / 1000} s.`));
        timer = setTimeout(late, timeoutMs);
        request.on('error', reject);
        // After a 101 there is neither a response nor an error.
        request.on('close', () => reject(new Error('The connection closed without a reply.')));
        request.end(body);
      });
      await discard(response);
      return replyOf(response);
    } catch (error) {
      signal.throwIfAborted();
      return { responseStatus: null, error: messageOf(error).replaceAll('\0', '').slice(0, 300) };
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.#http.destroy();
    this.#https.destroy();
  }
}

async function discard(response: http.IncomingMessage): Promise<void> {
  const timer = setTimeout(() => response.destroy(), REPLY_LIMITS.ms);
  let bytes = 0;
  response.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes > REPLY_LIMITS.bytes) response.destroy();
  });
  await new Promise((resolve) => response.on('error', () => {}).on('close', resolve));
  clearTimeout(timer);
}

function replyOf({ statusCode: responseStatus = 0, headers }: http.IncomingMessage): Reply {
  if (responseStatus >= 200 && responseStatus < 300) return { responseStatus, error: null };
  const redirect = responseStatus >= 300 && responseStatus < 400 ? ', and redirects are not followed' : '';
  return {
    responseStatus,
    error: `The reply had status ${responseStatus}${redirect}.`,
    retryAfterMs: retryAfterMs(headers['retry-after']),
  };
}
