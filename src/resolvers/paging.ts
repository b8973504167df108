import { RequestError } from '../runtime/request-error.ts';

export const DEFAULT_PAGE_SIZE = 20;
export const MAX_PAGE_SIZE = 200;
/** Counting reads the records, so it stops here. */
export const MOST_COUNTED = 1000;

export type Order = 'ASC' | 'DESC';

export interface PageArguments {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
  order?: Order | null;
}

/** A run of a list to read: cursors are exclusive bounds in ascending order, whichever the direction. */
export interface Slice {
  above: string | null;
  below: string | null;
  descending: boolean;
  limit: number;
}

export interface Page<Item> {
  nodes: Item[];
  cursorOf(item: Item): string;
  /** Each costs a read at most, and only if asked. */
  hasNextPage(): boolean | Promise<boolean>;
  hasPreviousPage(): boolean | Promise<boolean>;
  /** The records of the whole list, whatever the cursors, or one more than `MOST_COUNTED`. */
  count(): Promise<number>;
}

/** Relay's paging over any list that can be read in slices. `order` is `DESC` unless given. */
export async function paginate<Item>(
  { first, after, last, before, order }: PageArguments,
  cursorOf: (item: Item) => string,
  read: (slice: Slice) => Promise<Item[]>,
): Promise<Page<Item>> {
  const backwards = last !== null && last !== undefined;
  if (backwards && first !== null && first !== undefined) {
    throw new RequestError('BAD_USER_INPUT', 'Give either `first` or `last`, not both.');
  }
  const size = last ?? first ?? DEFAULT_PAGE_SIZE;
  if (size < 0) throw new RequestError('BAD_USER_INPUT', '`first` and `last` cannot be negative.');
  if (size > MAX_PAGE_SIZE) {
    throw new RequestError('LIMIT_EXCEEDED', `A page holds at most ${MAX_PAGE_SIZE} records.`, {
      limit: MAX_PAGE_SIZE,
    });
  }

  const ascending = order === 'ASC';
  const descending = ascending === backwards;
  // An empty cursor is what a form or a first request often sends for none.
  const [start, end] = [after || null, before || null];
  const [above, below] = ascending ? [start, end] : [end, start];
  const ahead = await read({ above, below, descending, limit: size + 1 });
  const items = ahead.slice(0, size);

  /** Whether the list has a record on one side of the page, be it beyond a cursor. */
  async function continues(downwards: boolean): Promise<boolean> {
    const outwards = downwards === descending;
    if (outwards && ahead.length > size) return true;
    const cursor = downwards ? above : below;
    if (cursor === null) return false;
    const edge = outwards ? items.at(-1) : ahead[0];
    // With nothing between the cursors, the opposite cursor bounds the search just as well.
    const bound = edge === undefined ? (downwards ? below : above) : cursorOf(edge);
    const slice = downwards ? { above: null, below: bound } : { above: bound, below: null };
    return (await read({ ...slice, descending: downwards, limit: 1 })).length > 0;
  }

  async function countAll(): Promise<number> {
    if (above === null && below === null && ahead.length <= size) return ahead.length;
    return (await read({ above: null, below: null, descending, limit: MOST_COUNTED + 1 })).length;
  }
  let counted: Promise<number> | undefined;

  return {
    nodes: backwards ? items.toReversed() : items,
    cursorOf,
    hasNextPage: () => continues(!ascending),
    hasPreviousPage: () => continues(ascending),
    count: () => (counted ??= countAll()),
  };
}

/** Reads slices of a list that is already in memory, in ascending order. */
export function sliceOf<Item>(
  items: readonly Item[],
  { above, below, descending, limit }: Slice,
  compare: (item: Item, cursor: string) => number,
): Item[] {
  const within = items.filter(
    (item) => (above === null || compare(item, above) > 0) && (below === null || compare(item, below) < 0),
  );
  return (descending ? within.reverse() : within).slice(0, limit);
}
