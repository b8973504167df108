// A cache keeps each page under its own arguments, and joins them when it is read. Only pages that meet at a
// cursor are joined, so a first page that is fetched again never leaves a gap before the second.

export type Arguments = Readonly<Record<string, unknown>>;

export interface CachedPage<Item> {
  args: Arguments;
  nodes?: readonly Item[];
  edges?: readonly Item[];
  pageInfo?: Arguments;
}

const PAGING = ['first', 'after', 'last', 'before'];

/** The names of the arguments that choose a list, and not a page of it. */
export function listArguments(args: Arguments | null): string[] {
  return Object.keys(args ?? {})
    .filter((name) => !PAGING.includes(name) && args![name] != null)
    .sort();
}

function isBackward({ args }: CachedPage<unknown>): boolean {
  return args.last != null;
}

/** Reads a field of a node or an edge. */
type ReadField<Item> = (item: Item, name: string) => unknown;

/** Whether `next` was asked for with the cursor at the far end of `page`. */
export function continues<Item>(
  page: CachedPage<Item>,
  next: CachedPage<Item>,
  read: ReadField<Item>,
): boolean {
  const backward = isBackward(page);
  const [from, bound, end] = backward
    ? (['before', 'after', 0] as const)
    : (['after', 'before', -1] as const);
  if (
    isBackward(next) !== backward ||
    !next.args[from] ||
    (next.args[bound] || null) !== (page.args[bound] || null)
  )
    return false;
  const [edge, node] = [page.edges?.at(end), page.nodes?.at(end)];
  const cursor =
    page.pageInfo?.[backward ? 'startCursor' : 'endCursor'] ??
    (edge && read(edge, 'cursor')) ??
    (node && read(node, 'id'));
  return next.args[from] === cursor;
}

/** `start`, and each page that is linked to the one before it. The latest wins where several are. */
export function chain<Page>(
  start: Page,
  pages: readonly Page[],
  linked: (from: Page, to: Page) => boolean,
): Page[] {
  const found = [start];
  for (;;) {
    const next = pages.findLast((page) => !found.includes(page) && linked(found.at(-1)!, page));
    if (!next) return found;
    found.push(next);
  }
}

/** Pages in the order in which they were asked for, as one. It has only the lists that all of them have. */
export function join<Item>(asked: readonly CachedPage<Item>[]): Omit<CachedPage<Item>, 'args'> {
  const pages = isBackward(asked[0]!) ? asked.toReversed() : asked;
  const all = (list: 'nodes' | 'edges'): Item[] | undefined =>
    pages.every((page) => page[list]) ? pages.flatMap((page) => page[list]!) : undefined;
  const filled = pages.filter(
    ({ pageInfo }) => pageInfo?.startCursor !== null && pageInfo?.endCursor !== null,
  );
  return {
    nodes: all('nodes'),
    edges: all('edges'),
    pageInfo: {
      __typename: 'PageInfo',
      hasPreviousPage: pages[0]!.pageInfo?.hasPreviousPage,
      hasNextPage: pages.at(-1)!.pageInfo?.hasNextPage,
      startCursor: (filled[0] ?? pages[0]!).pageInfo?.startCursor,
      endCursor: (filled.at(-1) ?? pages[0]!).pageInfo?.endCursor,
    },
  };
}
