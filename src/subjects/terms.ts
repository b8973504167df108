// A term stands for an index and one value for each of its facets. It is made of hashes, so two things may
// share one; that costs a wasted read and no wrong answer, as every candidate is checked against the filter.
// These hashes are part of the stored format.
import type { Condition, Facets } from './selection.ts';
import type { Index } from './subject.ts';

export interface Term {
  /** The 32 bits that its rows of postings are found by. */
  key: number;
  /** The 16 bits that tell its entries from the others in those rows. */
  tag: number;
  /**
   * Whether its key is that of an address. All the terms that name an address share its rows: an account has
   * some seven in a ledger, and one row costs little more than each of seven would.
   */
  shared: boolean;
}

/** A filter with more combinations than this for an index is looked up through narrower indexes instead. */
const MOST_COMBINATIONS = 256;

const STRKEY_LENGTH = 56;
/** Of a strkey, this many last characters hold its checksum and 44 bits of its key. */
const STRKEY_TAIL = 12;
const NO_ADDRESS = 0;
const [B, C, G, L] = Buffer.from('BCGL');

/** FNV-1a. */
function hashText(text: string, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

function combine(first: number, second: number): number {
  const mixed = Math.imul(first ^ (first >>> 15), 0x85ebca6b) ^ second;
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
}

/** A value names an address by ending in it, as an asset ends in its issuer. A claimable balance's is two longer. */
function addressHash(value: string): number {
  const start = value.length - STRKEY_LENGTH;
  if (start < 0) return NO_ADDRESS;
  const kind = value.charCodeAt(start);
  const names = kind === G || kind === C || kind === L || (start >= 2 && value.charCodeAt(start - 2) === B);
  return names ? hashText(value, value.length - STRKEY_TAIL, value.length) : NO_ADDRESS;
}

export type TermVisitor = (key: number, tag: number, shared: boolean) => void;
export type TermLister = (facets: Facets, visit: TermVisitor) => void;

/** Lists a record's terms: for each index, one for each combination of its facets' values. Each value is hashed once. */
export function termLister(indexes: readonly Index[]): TermLister {
  const names = [...new Set(indexes.flatMap(({ facets }) => facets))];
  const plans = indexes.map(({ name, facets }) => ({
    seed: hashText(name, 0, name.length),
    places: facets.map((facet) => names.indexOf(facet)),
  }));
  /** For each value, its hash and its address's. Those of the nth facet lie from `starts[n]` to `starts[n + 1]`. */
  const hashes: number[] = [];
  const starts = new Int32Array(names.length + 1);
  let count = 0;

  function add(value: string): void {
    const address = addressHash(value);
    hashes[count++] =
      hashText(value, 0, value.length - (address === NO_ADDRESS ? 0 : STRKEY_LENGTH)) ^ address;
    hashes[count++] = address;
  }

  function expand(hash: number, address: number, places: number[], depth: number, visit: TermVisitor): void {
    if (places.length === 0) return visit(hash, hash >>> 16, false);
    const place = places[depth]!;
    const isLast = depth === places.length - 1;
    for (let i = starts[place]!; i < starts[place + 1]!; i += 2) {
      const combined = combine(hash, hashes[i]!);
      const named = address || hashes[i + 1]!;
      if (isLast) visit(named || combined, combined >>> 16, named !== NO_ADDRESS);
      else expand(combined, named, places, depth + 1, visit);
    }
  }

  return (facets, visit) => {
    count = 0;
    for (let place = 0; place < names.length; place++) {
      const values = facets[names[place]!];
      if (typeof values === 'string') add(values);
      else if (values) for (let i = 0; i < values.length; i++) add(values[i]!);
      starts[place + 1] = count;
    }
    for (const plan of plans) expand(plan.seed, NO_ADDRESS, plan.places, 0, visit);
  };
}

/**
 * Lists of terms such that every record that meets the conditions has a term from each list. The widest
 * indexes are used first, as a combination can be rare where each of its parts is common.
 */
export function planTerms(indexes: readonly Index[], conditions: readonly Condition[]): Term[][] {
  const unused = new Set(conditions);
  const plan: Term[][] = [];
  for (const index of indexes.toSorted((a, b) => b.facets.length - a.facets.length)) {
    for (;;) {
      const chosen = index.facets.flatMap((name) => {
        const ofFacet = conditions.filter(({ facet }) => facet === name);
        return ofFacet.find((condition) => unused.has(condition)) ?? ofFacet[0] ?? [];
      });
      const adds = plan.length === 0 || chosen.some((condition) => unused.has(condition));
      if (chosen.length < index.facets.length || !adds || isTooWide(chosen)) break;
      const terms: Term[] = [];
      const facets = Object.fromEntries(chosen.map(({ facet, values }) => [facet, [...values]]));
      termLister([index])(facets, (key, tag, shared) => terms.push({ key, tag, shared }));
      plan.push(terms);
      for (const condition of chosen) unused.delete(condition);
    }
  }
  if (plan.length === 0) throw new Error(`No index of ${indexes[0]?.name} serves this filter`);
  return plan;
}

function isTooWide(chosen: Condition[]): boolean {
  const lists = chosen.map(({ values }) => values.size).filter((size) => size > 2);
  return lists.length > 1 && lists.reduce((product, size) => product * size) > MOST_COMBINATIONS;
}
