import { hash } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import { XMLParser } from 'fast-xml-parser';
import { OperatorError } from '../../runtime/operator-error.ts';
import { HttpAddress } from '../http/address.ts';
import { exchange, type HttpReply } from '../http/exchange.ts';
import { TransientError } from '../http/retry.ts';
import { SourceFault } from '../source-fault.ts';
import { locate, type PutRequest, type StoreRequest } from './object-store.ts';
import { type ObjectRequest, type RemoteSettings, RemoteStore } from './remote-store.ts';

export interface S3Options {
  region?: string;
  /** Another service that speaks S3. The bucket is then named in the path. */
  endpoint?: string;
  /** Requests are anonymous without keys. */
  accessKeyId?: string;
  secretAccessKey?: string;
  sessionToken?: string;
}

interface S3Document {
  Error?: { Code?: string };
  ListBucketResult?: {
    Contents?: Array<{ Key: string }>;
    CommonPrefixes?: Array<{ Prefix: string }>;
    NextContinuationToken?: string;
  };
}

const MAX_KEYS = 1000;
const MAX_DOCUMENT_BYTES = 16 * 2 ** 20;
const ABSENCE_CODES = new Set(['NoSuchKey', 'AccessDenied']);
const PASSING_CODES = new Set(['RequestTimeout', 'OperationAborted', 'IncompleteBody']);

const parser = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  isArray: (name) => name === 'Contents' || name === 'CommonPrefixes',
});

/** A prefix in a bucket of S3, or of a service with its API, as Google Cloud Storage has for public buckets. */
export class BucketStore extends RemoteStore {
  readonly #bucket: string;
  readonly #prefix: string;
  readonly #options: S3Options;
  #region: string;

  constructor(location: string, options: S3Options, settings: RemoteSettings) {
    const [, scheme, bucket, path = ''] = /^(\w+):\/\/([\w.-]+)(?:\/([^?]*?)\/*)?$/.exec(location) ?? [];
    if (!bucket) {
      throw new OperatorError(
        'a bucket address must read s3://BUCKET/PREFIX or gs://BUCKET/PREFIX, with no keys in it',
      );
    }
    if (!options.accessKeyId !== !options.secretAccessKey) {
      throw new OperatorError('AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY must be set together');
    }
    super(`${scheme}://${bucket}${path && `/${path}`}`, settings);
    this.#bucket = bucket;
    this.#prefix = path && `${path}/`;
    this.#options = options;
    this.#region = options.region || 'us-east-1';
  }

  async list(folder: string, limit: number, request: StoreRequest): Promise<string[] | null> {
    const prefix = this.#prefix + folder;
    const names: string[] = [];
    let token: string | undefined;
    do {
      const query = {
        'list-type': '2',
        prefix,
        delimiter: '/',
        'max-keys': `${Math.min(limit - names.length, MAX_KEYS)}`,
        ...(token && { 'continuation-token': token }),
      };
      const page = await this.retry(request, async () => {
        const reply = await this.#call({ method: 'GET', key: folder, signal: request.signal }, query);
        const result = (await readDocument(reply)).ListBucketResult;
        if (reply.status !== 200) return null;
        if (result === undefined) throw new TransientError(`${this.description} answered with no listing`);
        return result;
      });
      if (page === null) return null;
      const keys = [
        ...(page.Contents ?? []).map(({ Key }) => Key),
        ...(page.CommonPrefixes ?? []).map(({ Prefix }) => Prefix),
      ];
      names.push(...keys.map((key) => key.slice(prefix.length)));
      token = page.NextContinuationToken;
    } while (token && names.length < limit);
    return names.sort();
  }

  async put(key: string, body: Buffer, request: PutRequest): Promise<void> {
    const headers = metadataHeaders(request.metadata ?? {});
    const reply = await this.retry(request, () =>
      this.send({ method: 'PUT', key, headers, body, signal: request.signal }),
    );
    reply.discard();
    if (reply.status !== 200) {
      const hint = this.#options.accessKeyId ? '' : '; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY';
      throw new OperatorError(`cannot write ${locate(this, key)}: HTTP ${reply.status}${hint}`);
    }
  }

  protected send(request: ObjectRequest): Promise<HttpReply> {
    return this.#call(request, null);
  }

  /** Gives back a success, an absence or a denial, and throws for the rest. A query makes it a listing. */
  async #call(
    request: ObjectRequest,
    query: Record<string, string> | null,
    moved = false,
  ): Promise<HttpReply> {
    const { method, key, body, signal } = request;
    const url = this.#url(query ? '' : this.#prefix + key);
    url.search = Object.entries(query ?? {})
      .map(([name, value]) => `${name}=${escape(value)}`)
      .join('&');
    const name = locate(this, key);
    const headers = await this.#signedHeaders(request, url);
    const { timeoutMs } = this.settings;
    const reply = await exchange({ url, method, headers, body, redirect: 'manual', name, timeoutMs, signal });
    if (reply.status < 300) return reply;
    const code = (await readDocument(reply)).Error?.Code?.replace(/\W/g, '');
    const region = reply.headers.get('x-amz-bucket-region');
    if (!moved && region && /^[a-z\d-]+$/.test(region) && reply.status !== 403 && reply.status !== 404) {
      this.#region = region;
      return this.#call(request, query, true);
    }
    if ((reply.status === 403 || reply.status === 404) && (!code || ABSENCE_CODES.has(code))) return reply;
    const message = `${name} answered HTTP ${reply.status}${code ? ` (${code})` : ''}`;
    throw code && PASSING_CODES.has(code) ? new TransientError(message) : new SourceFault(message);
  }

  #url(key: string): URL {
    const path = key.split('/').map(escape).join('/');
    if (this.#options.endpoint) return new HttpAddress(this.#options.endpoint).url(`${this.#bucket}/${path}`);
    const host = `s3.${this.#region}.amazonaws.com${this.#region.startsWith('cn-') ? '.cn' : ''}`;
    // S3's certificate does not cover a bucket name with dots as a host.
    return new URL(
      this.#bucket.includes('.')
        ? `https://${host}/${this.#bucket}/${path}`
        : `https://${this.#bucket}.${host}/${path}`,
    );
  }

  async #signedHeaders(
    { method, headers = {}, body }: ObjectRequest,
    url: URL,
  ): Promise<Record<string, string>> {
    const { accessKeyId, secretAccessKey, sessionToken } = this.#options;
    if (!accessKeyId || !secretAccessKey) return headers;
    // S3 wants its own headers signed. A proxy may rewrite the others.
    const own = Object.entries(headers).filter(([name]) => name.startsWith('x-amz-'));
    const signer = new AwsV4Signer({
      method,
      url: url.href,
      headers: { ...Object.fromEntries(own), 'x-amz-content-sha256': hash('sha256', body ?? '', 'hex') },
      service: 's3',
      region: this.#region,
      accessKeyId,
      secretAccessKey,
      sessionToken,
    });
    return { ...headers, ...Object.fromEntries((await signer.sign()).headers) };
  }
}

/** S3 takes a value outside ASCII as an encoded word of RFC 2047. */
function metadataHeaders(metadata: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(metadata).map(([name, value]) => [
      `x-amz-meta-${name}`,
      /^[ -~]*$/.test(value) ? value : `=?UTF-8?B?${Buffer.from(value).toString('base64')}?=`,
    ]),
  );
}

/** Signature Version 4 leaves only RFC 3986's unreserved characters as they are. */
function escape(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

async function readDocument(reply: HttpReply): Promise<S3Document> {
  const bytes = await reply.bytes(MAX_DOCUMENT_BYTES);
  try {
    return parser.parse(bytes, true) as S3Document;
  } catch {
    return {};
  }
}
