// How this process reaches other machines.
import http from 'node:http';
import { setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';

/** Node abandons each of a host's addresses after 250 ms, which a distant host on a slow link never meets. */
const ADDRESS_PATIENCE_MS = 2000;

function variable(name: string): string {
  return (process.env[name.toLowerCase()] || process.env[name] || '').trim();
}

/** As for curl, the scheme may be left out. */
function proxyUrl(name: string): string {
  const text = variable(name);
  if (!text) return '';
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (url && /^https?:$/.test(url.protocol)) return url.href;
  throw new OperatorError(`${name} must look like http://host:port (not shown, as it may hold a password).`);
}

export function configureOutbound(log: Logger): void {
  setDefaultAutoSelectFamilyAttemptTimeout(ADDRESS_PATIENCE_MS);
  const proxies = { HTTP_PROXY: proxyUrl('HTTP_PROXY'), HTTPS_PROXY: proxyUrl('HTTPS_PROXY') };
  if (!proxies.HTTP_PROXY && !proxies.HTTPS_PROXY) return;
  if ('setGlobalProxyFromEnv' in http && typeof http.setGlobalProxyFromEnv === 'function')
    http.setGlobalProxyFromEnv({ ...proxies, NO_PROXY: variable('NO_PROXY') });
  else
    log.warn('This Node is too old for HTTPS_PROXY and HTTP_PROXY: update it, or set NODE_USE_ENV_PROXY=1.');
}
