import { createHmac, hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join, relative } from 'node:path';
import { LoopbackServer, type ReceivedRequest } from './loopback-server.ts';

/** A static web server. A key is a path without its first slash. */
export class ObjectServer extends LoopbackServer {
  readonly objects = new Map<string, Buffer>();
  /** 403 imitates a CDN in front of a bucket that may not be listed. */
  absentStatus = 404;
  ranges = true;

  /** Serves the files that are now in a folder. */
  addFolder(folder: string, prefix: string): void {
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile()) this.objects.set(prefix + relative(folder, path), readFileSync(path));
    }
  }

  protected answer(request: ReceivedRequest, response: ServerResponse): void {
    if (request.method !== 'GET' && request.method !== 'HEAD') return void response.writeHead(405).end();
    const object = this.objects.get(decodeURIComponent(request.url.pathname.slice(1)));
    if (object) this.send(object, request, response);
    else response.writeHead(this.absentStatus).end();
  }

  protected send(object: Buffer, request: ReceivedRequest, response: ServerResponse): void {
    const start = this.ranges ? Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? '')?.[1] ?? 0) : 0;
    if (start > 0)
      response.setHeader('content-range', `bytes ${start}-${object.length - 1}/${object.length}`);
    response.writeHead(start > 0 ? 206 : 200, { 'content-length': object.length - start });
    response.end(object.subarray(start));
  }
}

export interface S3Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/**
 * One bucket of S3, addressed by path: objects, ListObjectsV2 and Signature Version 4. Without credentials
 * it is public and read-only, which is also how Google Cloud Storage's XML API serves a public bucket.
 */
export class BucketServer extends ObjectServer {
  readonly bucket: string;
  credentials: S3Credentials | null = null;
  region = 'us-east-1';
  listable = true;
  maxKeys = 1000;

  constructor(bucket: string) {
    super();
    this.bucket = bucket;
  }

  protected override answer(request: ReceivedRequest, response: ServerResponse): void {
    const refuse = (status: number, code: string): void =>
      void response
        .writeHead(status)
        .end(`<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>${code}</Code></Error>`);
    const [bucket, ...path] = request.url.pathname.slice(1).split('/').map(decodeURIComponent);
    const key = path.join('/');
    if (bucket !== this.bucket) return refuse(404, 'NoSuchBucket');
    const refusal = this.#authenticate(request);
    if (refusal === 'AuthorizationHeaderMalformed') {
      response.setHeader('x-amz-bucket-region', this.region);
      return refuse(400, refusal);
    }
    if (refusal) return refuse(403, refusal);
    if (request.method === 'PUT') {
      this.objects.set(key, request.body);
      return void response.end();
    }
    if (request.method === 'POST') return refuse(405, 'MethodNotAllowed');
    const object = this.objects.get(key);
    if (object) return this.send(object, request, response);
    if (!this.listable) return refuse(403, 'AccessDenied');
    if (key !== '' || request.url.searchParams.get('list-type') !== '2') return refuse(404, 'NoSuchKey');
    response.end(this.#list(request.url.searchParams));
  }

  #list(query: URLSearchParams): string {
    const prefix = query.get('prefix') ?? '';
    const delimiter = query.get('delimiter');
    const after = Buffer.from(query.get('continuation-token') ?? '', 'base64').toString();
    const folderOf = (key: string): string | null => {
      const end = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
      return end === -1 ? null : key.slice(0, end + 1);
    };
    const keys = [...this.objects.keys()].filter((key) => key.startsWith(prefix));
    const names = [...new Set(keys.map((key) => folderOf(key) ?? key))].sort().filter((name) => name > after);
    const page = names.slice(0, Math.min(this.maxKeys, Number(query.get('max-keys') ?? 1000)));
    const tag = (name: string, text: string): string =>
      `<${name}>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</${name}>`;
    const truncated = page.length < names.length;
    return [
      '<?xml version="1.0" encoding="UTF-8"?>\n<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">',
      tag('Name', this.bucket) + tag('Prefix', prefix) + tag('IsTruncated', `${truncated}`),
      truncated ? tag('NextContinuationToken', Buffer.from(page.at(-1)!).toString('base64')) : '',
      ...page.filter((name) => !folderOf(name)).map((name) => `<Contents>${tag('Key', name)}</Contents>`),
      ...page.filter(folderOf).map((name) => `<CommonPrefixes>${tag('Prefix', name)}</CommonPrefixes>`),
      '</ListBucketResult>',
    ].join('');
  }

  /** The code of S3's refusal, or null. It shares no code with the signer that it checks. */
  #authenticate({ method, url, headers, body }: ReceivedRequest): string | null {
    if (!headers.authorization) return this.credentials || method === 'PUT' ? 'AccessDenied' : null;
    const [, keyId, scope = '', signedHeaders = '', signature] =
      /^AWS4-HMAC-SHA256 Credential=([^/]+)\/(\S+), ?SignedHeaders=(\S+), ?Signature=(\w+)$/.exec(
        headers.authorization,
      ) ?? [];
    const time = String(headers['x-amz-date']);
    if (!this.credentials || keyId !== this.credentials.accessKeyId) return 'InvalidAccessKeyId';
    if (scope !== `${time.slice(0, 8)}/${this.region}/s3/aws4_request`) return 'AuthorizationHeaderMalformed';
    if (headers['x-amz-security-token'] !== this.credentials.sessionToken) return 'InvalidToken';
    const payload = headers['x-amz-content-sha256'];
    if (payload !== 'UNSIGNED-PAYLOAD' && payload !== hash('sha256', body))
      return 'XAmzContentSHA256Mismatch';
    const names = signedHeaders.split(';');
    const mustBeSigned = Object.keys(headers).filter((name) => name === 'host' || name.startsWith('x-amz-'));
    if (!mustBeSigned.every((name) => names.includes(name))) return 'AccessDenied';

    const encode = (text: string): string =>
      Buffer.from(text)
        .toString('latin1')
        .replace(/[^\w.~-]/g, (byte) => `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`);
    const canonicalRequest = [
      method,
      url.pathname
        .split('/')
        .map((part) => encode(decodeURIComponent(part)))
        .join('/'),
      [...url.searchParams]
        .map(([name, value]) => `${encode(name)}=${encode(value)}`)
        .sort()
        .join('&'),
      names.map((name) => `${name}:${String(headers[name]).replace(/ +/g, ' ')}\n`).join(''),
      signedHeaders,
      payload,
    ].join('\n');
    const stringToSign = ['AWS4-HMAC-SHA256', time, scope, hash('sha256', canonicalRequest)].join('\n');
    let digest = Buffer.from(`AWS4${this.credentials.secretAccessKey}`);
    for (const part of [...scope.split('/'), stringToSign])
      digest = createHmac('sha256', digest).update(part).digest();
    return digest.toString('hex') === signature ? null : 'SignatureDoesNotMatch';
  }
}

export function startObjectServer(): Promise<ObjectServer> {
  return new ObjectServer().start();
}

export function startBucketServer(bucket: string): Promise<BucketServer> {
  return new BucketServer(bucket).start();
}
