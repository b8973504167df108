import { unescape } from 'node:querystring';
import { OperatorError } from '../../runtime/operator-error.ts';

/** Shorter parts of a URL, such as `v1` or `rpc`, are no secrets, and hiding them would garble messages. */
const MIN_SECRET_LENGTH = 6;
const MAX_QUOTE_LENGTH = 300;

/** An http(s) URL with its headers. Any part of either may be a credential, so only the origin is ever shown. */
export class HttpAddress {
  readonly description: string;
  readonly #url: URL;
  readonly #headers = new Headers();
  readonly #secrets: string[];

  constructor(location: string, headers: Record<string, string> = {}) {
    const url = URL.parse(location.trim());
    if (!url || !/^https?:$/.test(url.protocol)) {
      throw new OperatorError(
        'an address is not a valid http:// or https:// URL (not shown, as it may hold a key)',
      );
    }
    const login = [url.username, url.password].map((part) => unescape(part));
    if (login.some(Boolean))
      this.#headers.set('authorization', `Basic ${Buffer.from(login.join(':')).toString('base64')}`);
    for (const [name, value] of Object.entries(headers)) {
      try {
        this.#headers.set(name, value);
      } catch {
        throw new OperatorError(
          'a header has a character that HTTP does not allow (not shown, as it may be a key)',
        );
      }
    }
    const parts = [url.username, url.password, ...url.pathname.split('/'), ...url.search.split(/[?&=]/)];
    const headerWords = [...this.#headers.values()].flatMap((value) => value.split(' ').at(-1) ?? []);
    this.#secrets = [...parts, ...parts.map((part) => unescape(part)), ...headerWords]
      .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
      .sort((a, b) => b.length - a.length);
    url.username = url.password = url.hash = '';
    this.#url = url;
    this.description = url.pathname === '/' ? url.origin : `${url.origin}/…`;
  }

  /** The URL itself, or that of a file below it, with the same query. */
  url(key?: string): URL {
    const url = new URL(this.#url);
    if (key !== undefined) url.pathname = `${url.pathname.replace(/\/+$/, '')}/${key}`;
    return url;
  }

  headers(): Record<string, string> {
    return Object.fromEntries(this.#headers);
  }

  /** A server's error text with the credentials hidden, since some servers echo the request. */
  quote(text: string): string {
    const hidden = this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, '…'), text);
    return hidden.replace(/\p{Cc}+/gu, ' ').slice(0, MAX_QUOTE_LENGTH);
  }
}
