import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import zlib from 'node:zlib';

export type Encoding = 'zstd' | 'br' | 'gzip';

/** A reply of a packet or two gains nothing. */
const LEAST_COMPRESSED = 2048;
/** Above this, compressing is worth the trip to another thread. */
const MOST_COMPRESSED_INLINE = 65_536;

const GZIP = { level: 1 };
const BROTLI = { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 1 } };
const ZSTD = { params: { [zlib.constants.ZSTD_c_compressionLevel]: 1 } };

/** The quickest first. */
const CODECS = {
  zstd: { now: zlib.zstdCompressSync, later: promisify(zlib.zstdCompress), options: ZSTD },
  br: { now: zlib.brotliCompressSync, later: promisify(zlib.brotliCompress), options: BROTLI },
  gzip: { now: zlib.gzipSync, later: promisify(zlib.gzip), options: GZIP },
};

/** The weight that an `Accept` or `Accept-Encoding` header gives to each value that it names. */
export function weightsOf(header: string): Map<string, number> {
  return new Map(
    header
      .toLowerCase()
      .split(',')
      .map((part) => [part.split(';', 1)[0]!.trim(), Number(/;\s*q=([\d.]+)/.exec(part)?.[1] ?? 1)]),
  );
}

export function acceptedEncoding({ headers }: IncomingMessage): Encoding | null {
  const header = headers['accept-encoding'];
  if (!header) return null;
  const weights = weightsOf(header);
  return (Object.keys(CODECS) as Encoding[]).find((name) => weights.get(name) ?? weights.get('*')) ?? null;
}

export function compress(text: string, encoding: Encoding): Buffer | Promise<Buffer> {
  const { now, later, options } = CODECS[encoding];
  return text.length <= MOST_COMPRESSED_INLINE ? now(text, options) : later(text, options);
}

export async function reply(
  response: ServerResponse,
  status: number,
  headers: OutgoingHttpHeaders,
  text: string,
): Promise<void> {
  const encoding = text.length >= LEAST_COMPRESSED ? acceptedEncoding(response.req) : null;
  const body = encoding ? await compress(text, encoding) : text;
  if (encoding) headers['content-encoding'] = encoding;
  headers['content-length'] = Buffer.byteLength(body);
  response.writeHead(status, headers).end(body);
}

export function replyJson(response: ServerResponse, status: number, value: object): Promise<void> {
  const headers = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' };
  return reply(response, status, headers, JSON.stringify(value));
}
