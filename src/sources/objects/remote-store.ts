import type { HttpReply } from '../http/exchange.ts';
import { retry, type RetryPolicy, TransientError } from '../http/retry.ts';
import type { SourceSettings } from '../settings.ts';
import { SourceFault } from '../source-fault.ts';
import { locate, type ObjectStore, type StoreRequest } from './object-store.ts';

export type RemoteSettings = Pick<SourceSettings, 'timeoutMs' | 'log' | 'onWait'> & {
  /** For requests that set no limit of their own. */
  limits?: Pick<RetryPolicy, 'attempts' | 'maxWaitMs'>;
};

export interface ObjectRequest {
  method: 'GET' | 'HEAD' | 'PUT';
  key: string;
  headers?: Record<string, string>;
  body?: Buffer;
  signal: AbortSignal;
}

/** Reading objects over HTTP, whoever serves them. */
export abstract class RemoteStore implements ObjectStore {
  readonly description: string;
  readonly remote = true;
  denied = false;
  protected readonly settings: RemoteSettings;

  constructor(description: string, settings: RemoteSettings) {
    this.description = description;
    this.settings = settings;
  }

  abstract list(folder: string, limit: number, request: StoreRequest): Promise<string[] | null>;
  abstract put(key: string, bytes: Buffer, request: StoreRequest): Promise<void>;
  protected abstract send(request: ObjectRequest): Promise<HttpReply>;

  get(key: string, maxBytes: number, request: StoreRequest): Promise<Buffer | null> {
    return this.retry(request, async () => {
      const reply = await this.#open({ method: 'GET', key, signal: request.signal });
      const bytes = reply && (await reply.bytes(maxBytes));
      // No object of ours is markup: this is a proxy's or a portal's page, sent with status 200.
      if (bytes && /^\s*</.test(bytes.toString('latin1', 0, 64))) {
        throw new TransientError(`${locate(this, key)} answered with a web page`);
      }
      return bytes;
    });
  }

  head(key: string, request: StoreRequest): Promise<{ size: number | null } | null> {
    return this.retry(request, async () => {
      const reply = await this.#open({ method: 'HEAD', key, signal: request.signal });
      const length = reply?.headers.get('content-length');
      return reply && { size: length ? Number(length) : null };
    });
  }

  /** A broken download goes on from where it stopped. */
  async *stream(key: string, request: StoreRequest): AsyncGenerator<Buffer> {
    let offset = 0;
    let resumable = true;
    let chunks = null as AsyncGenerator<Buffer> | null;
    const connect = async (): Promise<AsyncGenerator<Buffer>> => {
      const headers = offset > 0 && resumable ? { range: `bytes=${offset}-` } : undefined;
      const reply = await this.#open({ method: 'GET', key, headers, signal: request.signal });
      if (!reply) throw new SourceFault(`${locate(this, key)} is missing${this.denied ? ' or denied' : ''}`);
      // Ranges count encoded bytes, and fetch shows only decoded ones.
      resumable = !reply.headers.has('content-encoding');
      return skipBytes(reply.chunks(), reply.status === 206 ? 0 : offset);
    };
    try {
      for (;;) {
        const next = await this.retry(request, async () => {
          const current = chunks ?? (await connect());
          chunks = null;
          const result = await current.next();
          chunks = current;
          return result;
        });
        if (next.done) return;
        offset += next.value.length;
        yield next.value;
      }
    } finally {
      await chunks?.return(undefined);
    }
  }

  protected retry<T>(request: StoreRequest, work: () => Promise<T>): Promise<T> {
    const { log, onWait, limits } = this.settings;
    return retry(work, { ...limits, ...request, log, onWait });
  }

  async #open(request: ObjectRequest): Promise<HttpReply | null> {
    const reply = await this.send({
      ...request,
      headers: { 'accept-encoding': 'identity', ...request.headers },
    });
    // S3, and what fronts it, denies an absent key to those who may not list.
    this.denied = reply.status === 403;
    if (reply.status === 200 || reply.status === 206) return reply;
    reply.discard();
    if (reply.status === 404 || reply.status === 403) return null;
    throw new SourceFault(`${locate(this, request.key)} answered HTTP ${reply.status}`);
  }
}

async function* skipBytes(chunks: AsyncIterable<Buffer>, length: number): AsyncGenerator<Buffer> {
  let left = length;
  for await (const chunk of chunks) {
    if (chunk.length > left) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
