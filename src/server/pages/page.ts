import type { Readable } from 'node:stream';

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | Buffer | null;
}

/** Answers a GET from anyone, with no key and no rate limit. */
export type Page = (header: (name: string) => string | null) => Reply | Promise<Reply>;

export function jsonReply(status: number, value: object): Reply {
  const headers = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' };
  return { status, headers, body: JSON.stringify(value) };
}

/** Yoga's `Response` takes Node's buffers and streams too, which its type does not say. */
export function asBody(body: Reply['body'] | Readable): BodyInit | null {
  return body as BodyInit | null;
}
