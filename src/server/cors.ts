import type { IncomingMessage, ServerResponse } from 'node:http';

export const METHODS = 'GET, POST, QUERY, OPTIONS';
const PREFLIGHT_SECONDS = '86400';

/** The pages that may call the API. No cookie is ever read, so without a list any may. */
export class Cors {
  readonly #origins: Set<string> | null;

  constructor(origins: string[] = ['*']) {
    this.#origins = origins.includes('*') ? null : new Set(origins);
  }

  /** Browsers do not apply CORS to websockets, so the server must. */
  admitsSocket({ headers: { origin, host } }: IncomingMessage): boolean {
    return !this.#origins || !origin || this.#origins.has(origin) || URL.parse(origin)?.host === host;
  }

  /** Returns true if the request was a preflight, which is then answered. */
  apply({ method, headers }: IncomingMessage, response: ServerResponse): boolean {
    if (headers.origin && (this.#origins?.has(headers.origin) ?? true)) {
      response.setHeader('access-control-allow-origin', this.#origins ? headers.origin : '*');
      response.setHeader('access-control-expose-headers', 'Retry-After');
    }
    if (method !== 'OPTIONS') return false;
    response.writeHead(204, {
      'access-control-allow-methods': METHODS,
      'access-control-allow-headers':
        headers['access-control-request-headers'] ?? 'Content-Type, Authorization',
      'access-control-max-age': PREFLIGHT_SECONDS,
      vary: 'Origin, Access-Control-Request-Headers',
    });
    response.end();
    return true;
  }
}
