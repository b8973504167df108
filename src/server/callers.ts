import ipaddr from 'ipaddr.js';

export interface Caller {
  /** What limits count by: an IPv4 address, or the /64 of an IPv6 one, since a single host may own all of that. */
  address: string;
  /** Its bearer token, unchecked. */
  apiKey: string | null;
  /** The W3C `traceparent` header. */
  traceParent: string | null;
}

export function bearerToken(header: unknown): string | null {
  return typeof header === 'string' ? (/^Bearer +(\S+)/i.exec(header)?.[1] ?? null) : null;
}

/** Each trusted proxy appends its peer to `X-Forwarded-For`. Whatever stands before that is the client's claim. */
export function addressOf(peer: string, forwardedFor: string, trustedProxies: number): string {
  const forwarded = trustedProxies > 0 ? forwardedFor.split(',') : [];
  const claimed = forwarded[Math.max(0, forwarded.length - trustedProxies)];
  return (claimed && networkOf(claimed)) || (peer.includes(':') && networkOf(peer)) || peer;
}

function networkOf(text: string): string | null {
  // Some proxies add the port.
  const bare = text.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.isValid(bare)) return null;
  const address = ipaddr.process(bare);
  if (!(address instanceof ipaddr.IPv6)) return address.toString();
  return `${address.parts
    .slice(0, 4)
    .map((part) => part.toString(16))
    .join(':')}::/64`;
}
