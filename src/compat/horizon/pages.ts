// Horizon's paging, over any of our lists.
import type { Page, PageArguments } from '../../resolvers/paging.ts';
import { latestLedger } from '../../store/head.ts';
import { endOfLedger } from '../../subjects/key.ts';
import type { HorizonCall } from './endpoint.ts';
import { invalidField } from './problems.ts';

const DEFAULT_LIMIT = 10;

export interface Paging {
  /** Empty for the start of the list. */
  cursor: string;
  order: 'asc' | 'desc';
  limit: number;
}

export interface PagedRecord {
  paging_token: string;
}

/** Gives null for an item of ours that Horizon's list does not have. */
export type Translate<Item> = (item: Item) => PagedRecord | null | Promise<PagedRecord | null>;

export function givenCursor({ request, params }: HorizonCall): string {
  return request.headers.get('last-event-id') || (params.text('cursor') ?? '');
}

export function pagingOf(call: HorizonCall): Paging {
  const { params, session } = call;
  const given = givenCursor(call);
  if (/^-\d+$/.test(given)) throw invalidField('cursor', 'It cannot be negative.');
  const cursor = given === 'now' ? String(endOfLedger(latestLedger(session.reader.head) ?? 0).toid) : given;
  return {
    cursor,
    limit: params.limit(DEFAULT_LIMIT),
    order: params.oneOf('order', ['asc', 'desc']) ?? 'asc',
  };
}

export async function translateAll<Item>(items: Item[], translate: Translate<Item>): Promise<PagedRecord[]> {
  return (await Promise.all(items.map(async (item) => translate(item)))).filter((record) => record !== null);
}

/** A short page tells a client that the list has ended, so this reads on past the items that are left out. */
export async function readRecords<Item>(
  { cursor, order, limit }: Paging,
  read: (page: PageArguments) => Promise<Page<Item>>,
  translate: Translate<Item>,
): Promise<PagedRecord[]> {
  const records: PagedRecord[] = [];
  for (let after = cursor, first = limit; ; first = Math.min(2 * first, 200)) {
    const page = await read({ first, after, order: order === 'asc' ? 'ASC' : 'DESC' });
    records.push(...(await translateAll(page.nodes, translate)));
    if (records.length >= limit || page.nodes.length < first) return records.slice(0, limit);
    after = page.cursorOf(page.nodes.at(-1)!);
  }
}

/** The request's own URL, with some parameters changed. */
export function linkWith(
  { base, path, params, request }: HorizonCall,
  changes: Record<string, string>,
): { href: string } {
  const query = new URLSearchParams(params.query);
  for (const [name, value] of Object.entries(changes)) query.set(name, value);
  query.sort();
  const slash = /^[^?]*\/(\?|$)/.test(request.url) ? '/' : '';
  return { href: `${base}${path}${slash}?${query.toString()}` };
}

export function halPage(call: HorizonCall, { cursor, order, limit }: Paging, records: PagedRecord[]): object {
  const link = (from: string, direction: string): object =>
    linkWith(call, { cursor: from, order: direction, limit: String(limit) });
  return {
    _links: {
      self: link(cursor, order),
      next: link(records.at(-1)?.paging_token ?? cursor, order),
      prev: link(records[0]?.paging_token ?? cursor, order === 'asc' ? 'desc' : 'asc'),
    },
    _embedded: { records },
  };
}
