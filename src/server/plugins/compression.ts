/* oxlint-disable typescript/unbound-method -- Yoga declares the plain functions of a hook's payload as methods. */
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { ServerPlugin } from '../context.ts';
import { asBody } from '../pages/page.ts';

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

export function acceptedEncoding(header: string | null): Encoding | null {
  if (!header) return null;
  const weights = new Map(
    header
      .toLowerCase()
      .split(',')
      .map((part) => [part.split(';', 1)[0]!.trim(), Number(/;\s*q=([\d.]+)/.exec(part)?.[1] ?? 1)]),
  );
  return (Object.keys(CODECS) as Encoding[]).find((name) => weights.get(name) ?? weights.get('*')) ?? null;
}

export function compress(body: string | Uint8Array, encoding: Encoding): Buffer | Promise<Buffer> {
  const { now, later, options } = CODECS[encoding];
  return body.length <= MOST_COMPRESSED_INLINE ? now(body, options) : later(body, options);
}

/** A stream has no length, and is left as it is. */
export function useCompression(): ServerPlugin {
  return {
    onResponse({ request, response, serverContext, setResponse, fetchAPI }) {
      const encoding = serverContext.res && acceptedEncoding(request.headers.get('accept-encoding'));
      if (!encoding || Number(response.headers.get('content-length')) < LEAST_COMPRESSED) return undefined;
      if (response.headers.has('content-encoding')) return undefined;
      return response.arrayBuffer().then(async (bytes) => {
        const body = await compress(new Uint8Array(bytes), encoding);
        response.headers.set('content-encoding', encoding);
        response.headers.set('content-length', String(body.length));
        setResponse(new fetchAPI.Response(asBody(body), response));
      });
    },
  };
}
