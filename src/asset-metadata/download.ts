import type { IncomingMessage } from 'node:http';
import { get } from 'node:https';
import { namesPrivateHost } from '../runtime/public-address.ts';
import { guardedLookup, PRIVATE_TARGET } from '../webhooks/address-guard.ts';

/** SEP-1's limit. */
const MOST_BYTES = 100 * 1024;
const TIMEOUT_MS = 10_000;
const MOST_REDIRECTS = 2;

export interface DownloadOptions {
  allowPrivate: boolean;
  signal: AbortSignal;
}

/** Anybody can set any 32 bytes as a home domain. */
function urlOf(domain: string): URL {
  const url =
    /^[a-z0-9.-]+(:\d{1,5})?$/i.test(domain) && URL.parse(`https://${domain}/.well-known/stellar.toml`);
  if (!url) throw new Error('The home domain is not a host name.');
  return url;
}

function open(url: URL, { allowPrivate, signal }: DownloadOptions): Promise<IncomingMessage> {
  // A host that is an address is not looked up.
  if (!allowPrivate && namesPrivateHost(url)) throw new Error(PRIVATE_TARGET);
  if (url.protocol !== 'https:' || (url.port && !allowPrivate))
    throw new Error('The file must be served over HTTPS, on its usual port.');
  const options = { agent: false, autoSelectFamily: true, lookup: guardedLookup({ allowPrivate }), signal };
  return new Promise((resolve, reject) => {
    get(url, { ...options, headers: { 'user-agent': 'Sextant' } }, resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('The connection closed without a reply.')));
  });
}

async function bodyOf(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > MOST_BYTES) throw new Error(`The file is over ${MOST_BYTES / 1024} KB.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Null if the domain says that it has no such file. Each redirect passes the guard again. */
export async function downloadStellarToml(domain: string, options: DownloadOptions): Promise<Buffer | null> {
  const late = AbortSignal.timeout(TIMEOUT_MS);
  const signal = AbortSignal.any([options.signal, late]);
  try {
    for (let url = urlOf(domain), redirects = 0; ; redirects++) {
      const response = await open(url, { ...options, signal });
      const { statusCode: status = 0, headers } = response;
      if (status === 200) return await bodyOf(response);
      response.destroy();
      if (status === 404 || status === 410) return null;
      if (status < 300 || status >= 400 || !headers.location)
        throw new Error(`The reply had status ${status}.`);
      if (redirects === MOST_REDIRECTS) throw new Error(`There were over ${MOST_REDIRECTS} redirects.`);
      url = new URL(headers.location, url);
    }
  } catch (error) {
    throw late.aborted ? new Error(`The file did not come within ${TIMEOUT_MS / 1000} s.`) : error;
  }
}
