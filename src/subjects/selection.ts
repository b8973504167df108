import type { Network } from '../stellar/network.ts';

/** A record's values for one thing that it can be found by. */
export type FacetValues = string | readonly string[] | null;

export type Facets = Readonly<Record<string, FacetValues>>;

/** A list that may be left out. An empty one matches nothing. */
export type AnyOf<T> = readonly T[] | null | undefined;

/** The part of a filter that every subject has. Times are Unix seconds. */
export interface RangeFilter {
  fromLedger?: number | null;
  toLedger?: number | null;
  fromTime?: number | null;
  /** Exclusive, unlike the others. */
  toTime?: number | null;
}

/** Holds for a record that has any of these values for the facet. */
export interface Condition {
  facet: string;
  values: ReadonlySet<string>;
}

/** Conditions that one of some subject's indexes serves together. */
export interface IndexSearch {
  indexes: readonly { name: string; facets: readonly string[] }[];
  conditions: readonly Condition[];
}

/** A filter, ready to be looked up in the postings or tried on a record. */
export interface Selection<Item> {
  /** All must hold. The one likeliest to be rare comes first. */
  conditions: readonly Condition[];
  range: RangeFilter;
  /** Confines the selection to these transactions. */
  transactionHashes?: AnyOf<string>;
  /** Set where no one index covers the records. Each is then found by one of these, in place of `conditions`. */
  searches?: readonly IndexSearch[];
  /** What the conditions cannot express. */
  accepts?(item: Item): boolean;
  /** Set where `accepts` looks into a record's transaction, so that stored rows will not do. */
  needsBody?: boolean;
  /** Parts that take a read and can change with the chain, such as what an event's name stands for. */
  refinements?: readonly ((following: boolean) => Promise<Refinement<Item>>)[];
  /** Turns a matching record the way that the filter asked for it. */
  present?(item: Item): Item;
}

export type Refinement<Item> = Pick<Selection<Item>, 'conditions' | 'accepts' | 'needsBody'>;

/** The selection as it stands now. A stream asks before each step, once it knows how far that step goes. */
export async function refined<Item>(
  selection: Selection<Item>,
  following: boolean,
): Promise<Selection<Item>> {
  if (!selection.refinements?.length) return selection;
  const parts = [...(await Promise.all(selection.refinements.map((refine) => refine(following)))), selection];
  return {
    ...selection,
    refinements: [],
    needsBody: parts.some((part) => part.needsBody),
    conditions: parts.flatMap((part) => part.conditions),
    accepts: (item) => parts.every((part) => part.accepts?.(item) ?? true),
  };
}

/** Conditions for the lists that were given. */
export function conditions(...lists: [facet: string, values: AnyOf<string>][]): Condition[] {
  return lists.flatMap(([facet, values]) => (values ? { facet, values: new Set(values) } : []));
}

/** Narrows a filter by a parent's fields. Where the filter gives one of those fields too, both must hold. */
export function selectUnder<Item, Filter extends RangeFilter>(
  subject: { select(filter: Filter, network: Network): Selection<Item> },
  filter: Filter,
  narrowing: Partial<Filter>,
  network: Network,
): Selection<Item> {
  const narrowed = subject.select({ ...filter, ...narrowing }, network);
  if (Object.keys(narrowing).every((field) => (filter[field as keyof Filter] ?? null) === null))
    return narrowed;
  const own = subject.select(filter, network);
  return {
    ...narrowed,
    conditions: [...narrowed.conditions, ...own.conditions],
    range: {
      ...narrowed.range,
      fromLedger:
        (narrowing.fromLedger ?? 0) > (filter.fromLedger ?? 0) ? narrowing.fromLedger : filter.fromLedger,
      toLedger:
        (narrowing.toLedger ?? Infinity) < (filter.toLedger ?? Infinity)
          ? narrowing.toLedger
          : filter.toLedger,
    },
    needsBody: narrowed.needsBody || own.needsBody,
    refinements: [...(narrowed.refinements ?? []), ...(own.refinements ?? [])],
    accepts: (item) => (narrowed.accepts?.(item) ?? true) && (own.accepts?.(item) ?? true),
  };
}

/** The records that a selection takes, leaving its range and its transactions aside. */
export function pick<Item>(
  subject: { facetsOf(item: Item): Facets },
  selection: Selection<Item>,
  items: readonly Item[],
): Item[] {
  const picked: Item[] = [];
  for (const item of items) {
    const facets = subject.facetsOf(item);
    if (!selection.conditions.every(({ facet, values }) => hasAny(facets[facet] ?? null, values))) continue;
    if (selection.accepts && !selection.accepts(item)) continue;
    picked.push(selection.present ? selection.present(item) : item);
  }
  return picked;
}

function hasAny(held: FacetValues, wanted: ReadonlySet<string>): boolean {
  if (held === null) return false;
  return typeof held === 'string' ? wanted.has(held) : held.some((value) => wanted.has(value));
}

export function inRange(
  range: RangeFilter,
  { sequence, closedAt }: { sequence: number; closedAt: number },
): boolean {
  return (
    sequence >= (range.fromLedger ?? 0) &&
    sequence <= (range.toLedger ?? Infinity) &&
    closedAt >= (range.fromTime ?? -Infinity) &&
    closedAt < (range.toTime ?? Infinity)
  );
}
