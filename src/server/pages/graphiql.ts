import { hash } from 'node:crypto';
import { acceptedEncoding, compress, type Encoding } from '../plugins/compression.ts';
import { ICON } from './landing.ts';
import type { Page } from './page.ts';

/** The page carries its own scripts, workers, fonts and pictures, and talks to this server alone. */
const POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:";

/** GraphiQL shifts a tab as it takes the focus, which makes the first click on each one miss. */
const STILL_TABS = '<style>.graphiql-tab { transform: none !important; }</style>';

async function render(networkName: string): Promise<{ html: string; etag: string }> {
  const [{ renderGraphiQL }, { exampleTabs }] = await Promise.all([
    import('../generated/graphiql/index.js'),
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
export function graphiqlPage(networkName: string): Page {
  let page: ReturnType<typeof render> | undefined;
  const bodies = new Map<Encoding | null, Buffer | Promise<Buffer>>();
  return async (header) => {
    const { html, etag } = await (page ??= render(networkName));
    const headers = {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': POLICY,
      'cache-control': 'no-cache',
      vary: 'Accept, Accept-Encoding',
      etag,
    };
    if (header('if-none-match')?.includes(etag)) return { status: 304, headers, body: null };
    const encoding = acceptedEncoding(header('accept-encoding'));
    if (!bodies.has(encoding)) bodies.set(encoding, encoding ? compress(html, encoding) : Buffer.from(html));
    const body = await bodies.get(encoding)!;
    return { status: 200, headers: encoding ? { ...headers, 'content-encoding': encoding } : headers, body };
  };
}
