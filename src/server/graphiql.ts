import { hash } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { acceptedEncoding, compress, type Encoding } from './replies.ts';
import { ICON } from './landing.ts';
import type { Route } from './probes.ts';

/** The page carries its own scripts, workers, fonts and pictures, and talks to this server alone. */
const POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:";

/** GraphiQL shifts a tab as it takes the focus, which makes the first click on each one miss. */
const STILL_TABS = '<style>.graphiql-tab { transform: none !important; }</style>';

async function render(networkName: string): Promise<{ html: string; etag: string }> {
  const [{ renderGraphiQL }, { exampleTabs }] = await Promise.all([
    import('./generated/graphiql/index.js'),
    import('./examples.ts'),
  ]);
  const options = {
    title: 'Sextant',
    favicon: ICON,
    defaultTabs: exampleTabs(networkName),
    subscriptionsProtocol: 'SSE',
  };
  const html = renderGraphiQL(options as never).replace('</head>', `${STILL_TABS}</head>`);
  return { html, etag: `W/"${hash('sha256', html, 'base64url').slice(0, 22)}"` };
}

/** The page is 9 MB, so it is made on first use, compressed once, and not sent to a browser that has it. */
export function graphiqlRoute(networkName: string): Route {
  let page: ReturnType<typeof render> | undefined;
  const bodies = new Map<Encoding | null, Buffer | Promise<Buffer>>();
  return async (response: ServerResponse) => {
    const { html, etag } = await (page ??= render(networkName));
    const headers = {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': POLICY,
      'cache-control': 'no-cache',
      vary: 'Accept, Accept-Encoding',
      etag,
    };
    if (response.req.headers['if-none-match']?.includes(etag))
      return void response.writeHead(304, headers).end();
    const encoding = acceptedEncoding(response.req);
    if (!bodies.has(encoding)) bodies.set(encoding, encoding ? compress(html, encoding) : Buffer.from(html));
    const body = await bodies.get(encoding)!;
    if (encoding) response.setHeader('content-encoding', encoding);
    response.writeHead(200, { ...headers, 'content-length': body.length }).end(body);
  };
}
