import { messageOf } from '../../runtime/operator-error.ts';
import { retryAfterMs } from '../../runtime/retry-after.ts';
import { tooLarge } from '../formats/format-error.ts';
import { TransientError } from './retry.ts';

export interface HttpRequest {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string | Buffer;
  redirect?: 'follow' | 'manual';
  /** Stands for the URL in messages. */
  name: string;
  /** The longest silence, before the reply or within it. */
  timeoutMs: number;
  signal: AbortSignal;
}

export interface HttpReply {
  status: number;
  headers: Headers;
  /** Use one of these three, or the connection stays taken. */
  chunks(): AsyncGenerator<Buffer>;
  bytes(maxBytes: number): Promise<Buffer>;
  discard(): void;
}

const MAX_RETRY_AFTER_MS = 15 * 60_000;
/** An upload shows no progress, so it is given the time it would take at this rate. */
const MIN_UPLOAD_BYTES_PER_MS = 100;

/** The server is known not to have acted on the request. */
export class UndeliveredError extends TransientError {}

const CONNECT_FAULT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/;

/** One request. Network faults, silence and statuses that mean "later" throw a `TransientError`. */
export async function exchange(request: HttpRequest): Promise<HttpReply> {
  const { url, method, headers, body, redirect, name, timeoutMs } = request;
  const silence = new AbortController();
  const watch = async <T>(step: Promise<T>, ms: number): Promise<T> => {
    const timer = setTimeout(() => silence.abort(), ms);
    try {
      return await step;
    } catch (error) {
      request.signal.throwIfAborted();
      if (silence.signal.aborted) throw new TransientError(`${name} was silent for ${timeoutMs} ms`);
      const cause = causeOf(error);
      const Fault = CONNECT_FAULT.test(cause) ? UndeliveredError : TransientError;
      throw new Fault(`the connection to ${name} failed (${cause})`);
    } finally {
      clearTimeout(timer);
    }
  };
  const signal = AbortSignal.any([request.signal, silence.signal]);
  const response = await watch(
    fetch(url, { method, headers, body: body as RequestInit['body'], redirect, signal }),
    timeoutMs + (body?.length ?? 0) / MIN_UPLOAD_BYTES_PER_MS,
  );
  const { status } = response;
  const reader = response.body?.getReader();
  const discard = (): void => void reader?.cancel().catch(() => {});
  if (status === 408 || status === 429 || (status >= 500 && status !== 501)) {
    discard();
    const waitMs = Math.min(retryAfterMs(response.headers.get('retry-after')), MAX_RETRY_AFTER_MS);
    throw new (status === 429 ? UndeliveredError : TransientError)(`${name} answered HTTP ${status}`, waitMs);
  }

  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      while (reader) {
        const { value } = await watch(reader.read(), timeoutMs);
        if (!value) return;
        yield Buffer.from(value.buffer, value.byteOffset, value.length);
      }
    } finally {
      discard();
    }
  }
  async function bytes(maxBytes: number): Promise<Buffer> {
    const parts = [];
    let length = 0;
    for await (const chunk of chunks()) {
      length += chunk.length;
      if (length > maxBytes) throw tooLarge('the reply', maxBytes).at(name);
      parts.push(chunk);
    }
    return Buffer.concat(parts, length);
  }
  return { status, headers: response.headers, chunks, bytes, discard };
}

/** A code where there is one, since fetch's own wording may repeat the URL. */
function causeOf(error: unknown): string {
  const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return typeof cause.code === 'string' ? cause.code : messageOf(cause).replace(/\S+:\/\/\S+/g, '…');
}
