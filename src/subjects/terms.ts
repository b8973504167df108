// A term is a 32-bit hash of an index's name and one value for each of its facets. Two things may share a
// term, which costs a wasted read and no wrong answer: every candidate is checked against the filter itself.
// The hash is part of the stored format.
import type { Condition } from './selection.ts';
import type { Facets, Index } from './subject.ts';

export type Term = number;

/** A filter with more combinations than this for an index is looked up through narrower indexes instead. */
const MOST_COMBINATIONS = 256;

const STRKEY_LENGTH = 56;
/** Of a strkey, this many last characters hold its checksum and 44 bits of its key. */
const STRKEY_TAIL = 12;

/** FNV-1a. Most values end in an address, of which the last few characters will do. */
function hashValue(value: string): number {
  const { length } = value;
  const keyAt = length - STRKEY_LENGTH;
  const kind = keyAt < 0 ? '' : value[keyAt];
  const head = kind === 'G' || kind === 'C' ? keyAt : length;
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < head; i++) hash = Math.imul(hash ^ value.charCodeAt(i), 0x01000193);
  if (head === length) return hash;
  for (let i = length - STRKEY_TAIL; i < length; i++)
    hash = Math.imul(hash ^ value.charCodeAt(i), 0x01000193);
  return hash;
}

function combine(term: Term, hash: number): Term {
  const mixed = Math.imul(term ^ (term >>> 15), 0x85ebca6b) ^ hash;
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
}

export type TermLister = (facets: Facets, visit: (term: Term) => void) => void;

/** Lists a record's terms: for each index, one for each combination of its facets' values. Each value is hashed once. */
export function termLister(indexes: readonly Index[]): TermLister {
  const names = [...new Set(indexes.flatMap(({ facets }) => facets))];
  const plans = indexes.map(({ name, facets }) => ({
    seed: hashValue(name),
    places: facets.map((facet) => names.indexOf(facet)),
  }));
  const hashes: number[] = [];
  /** The hashes of the nth facet lie from `starts[n]` up to `starts[n + 1]`. */
  const starts = new Int32Array(names.length + 1);

  function expand(term: Term, places: number[], depth: number, visit: (term: Term) => void): void {
    if (depth === places.length) return visit(term);
    const place = places[depth]!;
    for (let i = starts[place]!; i < starts[place + 1]!; i++)
      expand(combine(term, hashes[i]!), places, depth + 1, visit);
  }

  return (facets, visit) => {
    let count = 0;
    for (let place = 0; place < names.length; place++) {
      const values = facets[names[place]!];
      if (typeof values === 'string') hashes[count++] = hashValue(values);
      else if (values) for (let i = 0; i < values.length; i++) hashes[count++] = hashValue(values[i]!);
      starts[place + 1] = count;
    }
    for (const { seed, places } of plans) expand(seed, places, 0, visit);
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
      const terms = new Set<Term>();
      const facets = Object.fromEntries(chosen.map(({ facet, values }) => [facet, [...values]]));
      termLister([index])(facets, (term) => terms.add(term));
      plan.push([...terms]);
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
