// Plain requests to `/horizon` and `/rpc`, and the comparison of two replies as they are.
import type { Loose } from '../support/graphql-client.ts';

export function compatClient(url: string) {
  const { origin } = new URL(url);
  const horizon = `${origin}/horizon`;

  async function get(path: string): Promise<Loose> {
    const response = await fetch(path.startsWith('/') ? horizon + path : path, {
      headers: { 'accept-encoding': 'identity' },
    });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }

  /** Follows the `next` links to the end of a list. */
  async function all(path: string) {
    const records: Loose[] = [];
    for (let next = `${path}${path.includes('?') ? '&' : '?'}limit=200`; ;) {
      const page = await get(next);
      records.push(...page._embedded.records);
      if (page._embedded.records.length < 200) return records;
      next = page._links.next.href;
    }
  }

  async function rpc(method: string, params?: object): Promise<Loose> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    return (await fetch(`${origin}/rpc`, { method: 'POST', body })).json();
  }

  return { origin, horizon, get, all, rpc };
}

/** Says whether a value that differs is meant to. `within` is the reference's object that has it. */
export type Excuse = (name: string, theirs: Loose, ours: Loose, within: Loose) => boolean;

/** Unlike in GraphQL's comparison, a type matters here, and so does null against nothing. */
export function exactDifferences(theirs: Loose, ours: Loose, excuse?: Excuse, path = ''): string[] {
  const isObject = (value: unknown) => typeof value === 'object' && value !== null;
  if (!isObject(theirs) || !isObject(ours) || Array.isArray(theirs) !== Array.isArray(ours))
    return theirs === ours ? [] : [`${path} is ${JSON.stringify(ours)}, not ${JSON.stringify(theirs)}`];
  return [...new Set([...Object.keys(theirs), ...Object.keys(ours)])].flatMap((name) => {
    if (theirs[name] === ours[name]) return [];
    const found = exactDifferences(theirs[name], ours[name], excuse, `${path}.${name}`);
    return found.length > 0 && excuse?.(name, theirs[name], ours[name], theirs) ? [] : found;
  });
}

/** Which side of a trade Horizon calls the base depends on its own row ids. */
export function facing(theirs: Loose, ours: Loose) {
  if (!('base_is_seller' in ours) || theirs.base_is_seller === ours.base_is_seller) return ours;
  const swapped = (record: Loose) =>
    Object.fromEntries(
      Object.entries(record).map(([name, value]) => [
        name.replace(/^(base|counter)(?!_is_)/, (side) => (side === 'base' ? 'counter' : 'base')),
        value,
      ]),
    );
  const links = ours._links && { _links: swapped(ours._links) };
  return {
    ...swapped(ours),
    ...links,
    base_is_seller: !ours.base_is_seller,
    price: { n: ours.price.d, d: ours.price.n },
  };
}

export function assetParameters(side: string, asset: string) {
  const [code, issuer] = asset.split(':');
  if (!issuer) return `${side}_asset_type=native`;
  return `${side}_asset_type=credit_alphanum${code!.length > 4 ? 12 : 4}&${side}_asset_code=${code}&${side}_asset_issuer=${issuer}`;
}
