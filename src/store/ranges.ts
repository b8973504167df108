export interface LedgerRange {
  first: number;
  last: number;
}

/** A set of ledgers: ascending ranges, with a gap between any two. */
export type Ranges = readonly LedgerRange[];

export function span(first: number, last: number = Infinity): LedgerRange[] {
  return first <= last ? [{ first, last }] : [];
}

export function union(...sets: Ranges[]): LedgerRange[] {
  const joined: LedgerRange[] = [];
  for (const { first, last } of sets.flat().sort((a, b) => a.first - b.first)) {
    const previous = joined.at(-1);
    if (previous && first <= previous.last + 1) previous.last = Math.max(previous.last, last);
    else joined.push({ first, last });
  }
  return joined;
}

export function intersection(a: Ranges, b: Ranges): LedgerRange[] {
  return a.flatMap((x) => b.flatMap((y) => span(Math.max(x.first, y.first), Math.min(x.last, y.last))));
}

export function difference(from: Ranges, taken: Ranges): LedgerRange[] {
  const starts = [0, ...taken.map(({ last }) => last + 1)];
  const gaps = starts.flatMap((first, i) =>
    first === Infinity ? [] : span(first, (taken[i]?.first ?? Infinity) - 1),
  );
  return intersection(from, gaps);
}

export function holding(ranges: Ranges, ledger: number): LedgerRange | undefined {
  return ranges.find(({ first, last }) => first <= ledger && ledger <= last);
}

export function overlaps(ranges: Ranges, range: LedgerRange): boolean {
  return intersection(ranges, [range]).length > 0;
}

export function covers(ranges: Ranges, { first, last }: LedgerRange): boolean {
  return (holding(ranges, first)?.last ?? -1) >= last;
}

/** The first later ledger at which any of the sets begins or ends. */
export function nextEdge(sets: Ranges[], ledger: number): number {
  const edges = sets.flat().flatMap(({ first, last }) => [first, last + 1]);
  return Math.min(...edges.filter((edge) => edge > ledger));
}

export function countLedgers(ranges: Ranges): number {
  return ranges.reduce((count, { first, last }) => count + last - first + 1, 0);
}

export function describeRanges(ranges: Ranges): string {
  return ranges.map(({ first, last }) => `${first} to ${last}`).join(', ') || 'none';
}
